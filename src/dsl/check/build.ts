/** Completes a node of the checked tree with its sign and curvature, from those of its operands. */
import { fail, quote } from '../fault.js';
import { MAX_HEIGHT } from '../limits.js';
import type { Condition, Expression, ExpressionForm, Shape, Sign, Span } from '../syntax.js';
import { concave, productTerms, squareTerms } from './composition.js';
import { factsOf, isConstant, record, type Terms } from './facts.js';
import { functions } from './functions.js';
import { binarySign, entrySign, opposite, sharedSign, signOfNumber, type SignReader } from './signs.js';
import { literalOf, numberOf, valueOfForm } from './sizes.js';
import { addTerms, allTerms, curvatureOf, negateTerms, NO_TERMS, scaleTerms, termsOf } from './terms.js';

/** Every node but a name, whose facts come from its declaration. */
type Operation = Exclude<ExpressionForm, { kind: 'name' }>;

/** The operands whose values make up the result. */
function operandsOf(form: Operation): readonly Expression[] {
  switch (form.kind) {
    case 'number':
      return [];
    case 'index':
      return [form.target];
    case 'negate':
    case 'transpose':
      return [form.operand];
    case 'binary':
      return [form.left, form.right];
    case 'call':
      return form.arguments;
    case 'reduction':
      return [form.body];
    case 'if':
      return [form.then, form.otherwise];
    case 'vector':
      return form.items;
    case 'blocks':
      return form.rows.flat();
  }
}

export function conditionHeight(condition: Condition): number {
  switch (condition.kind) {
    case 'not':
      return 1 + conditionHeight(condition.operand);
    case 'compare':
      return 1 + Math.max(factsOf(condition.left).height, factsOf(condition.right).height);
    case 'and':
    case 'or':
      return 1 + Math.max(conditionHeight(condition.left), conditionHeight(condition.right));
  }
}

/** The heights of the parts that only steer an operation: subscripts, ranges and conditions. */
function steeringHeights(form: Operation): number[] {
  const height = (part: Expression): number => factsOf(part).height;
  if (form.kind === 'if') return [conditionHeight(form.condition)];
  if (form.kind === 'reduction') {
    const { binders, where } = form.domain;
    return [where ? conditionHeight(where) : 0, ...binders.flatMap(({ from, to }) => [from, to]).map(height)];
  }
  if (form.kind !== 'index') return [];
  return form.subscripts.flatMap((subscript) => {
    if (subscript.kind === 'position') return [height(subscript.position)];
    return subscript.kind === 'range' ? [subscript.from, subscript.to].map(height) : [];
  });
}

export function requireHeight(height: number, span: Span): number {
  if (height <= MAX_HEIGHT) return height;
  fail(
    'too-deep',
    span,
    `this expression chains more than ${MAX_HEIGHT} operations, counting those of the \`let\`s it uses`,
    'write a long sum as `sum(... for i in 1..n)` or `dot(a, x)`, with the numbers in a parameter',
  );
}

function signOf(form: Operation, read: SignReader): Sign {
  switch (form.kind) {
    case 'number':
      return signOfNumber(form.value);
    case 'negate':
      return opposite(read(form.operand));
    case 'index':
      return entrySign(form, read);
    case 'binary':
      return binarySign(form, read);
    case 'call':
      return functions[form.name].sign(form.arguments, read);
    case 'transpose':
    case 'reduction':
    case 'if':
    case 'vector':
    case 'blocks':
      return sharedSign(operandsOf(form).map(read));
  }
}

function powerTerms(base: Expression, exponent: Expression, origin: Expression): Terms {
  const power = literalOf(exponent);
  if (power === 1) return termsOf(base);
  if (power === 2) return squareTerms([base], origin);
  if (power === 0.5) return concave('increasing')([base], origin);
  fail(
    'unsupported-power',
    origin.span,
    `${quote(origin)} raises a variable to a power other than 2, 1 or 0.5`,
    'write one of those numbers as the exponent; other powers apply only to constants',
  );
}

function binaryTerms({ operator, left, right }: Operation & { kind: 'binary' }, origin: Expression): Terms {
  switch (operator) {
    case '+':
      return allTerms([left, right]);
    case '-':
      return addTerms([termsOf(left), negateTerms(termsOf(right))]);
    case '*':
      return productTerms([left, right], origin);
    case '/':
      return scaleTerms(termsOf(left), right);
    case '^':
      return powerTerms(left, right, origin);
  }
}

function termsOfForm(form: Operation, origin: Expression): Terms {
  const operands = operandsOf(form);
  if (operands.every(isConstant)) return NO_TERMS;
  switch (form.kind) {
    case 'negate':
      return negateTerms(termsOf(form.operand));
    case 'binary':
      return binaryTerms(form, origin);
    case 'call':
    case 'reduction':
      return functions[form.name].terms(operands, origin);
    case 'number':
    case 'index':
    case 'transpose':
    case 'if':
    case 'vector':
    case 'blocks':
      return allTerms(operands);
  }
}

export function build(form: Operation, span: Span, shape: Shape): Expression {
  const heights = [...operandsOf(form).map((operand) => factsOf(operand).height), ...steeringHeights(form)];
  const height = requireHeight(1 + heights.reduce((a, b) => Math.max(a, b), 0), span);
  const value = valueOfForm(form);
  const number = numberOf(value);
  const sign = number === undefined ? signOf(form, (operand) => operand.sign) : signOfNumber(number);

  // The terms point back at the node, so it exists before its curvature is known.
  const node = { ...form, span, shape, sign, curvature: curvatureOf(NO_TERMS) };
  const terms = termsOfForm(form, node);
  node.curvature = curvatureOf(terms);

  let likelySign = sign === 'unknown' ? signOf(form, (operand) => factsOf(operand).likelySign) : sign;
  if (likelySign === 'unknown' && isConstant(node)) likelySign = 'nonnegative';
  return record(node, { terms, likelySign, value, height });
}
