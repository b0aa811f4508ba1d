/** From the syntax tree to tensors of formulas, with the data in place and each `let` inlined. */
import { textOf } from '../../dsl/diagnostic.js';
import type { Comparison, Condition, Domain, Expression } from '../../dsl/syntax.js';
import { add, and, apply, atMost, choose, equal, less, multiply } from '../scalar/algebra.js';
import { negate, not, one, or, type Range, reduce, subtract } from '../scalar/algebra.js';
import { IDENTITY, indexed, isNumber, number, type Scalar } from '../scalar/scalar.js';
import { callFunction } from './functions.js';
import { modest } from './limits.js';
import { subscripted } from './subscript.js';
import { checked, finite, inPairs, mapEntries, matrixProduct, only, scalarTensor } from './tensor.js';
import { sharedLength, stacked, type Tensor, transposed, zip } from './tensor.js';
import { extent, listed, whole } from './values.js';
import { spend } from './work.js';

export interface Scope {
  /** Parameters, dimensions, variables and definitions. */
  readonly named: (name: string) => Tensor;
  /** The names of positions, by the dimension that they belong to. */
  readonly labels: ReadonlyMap<string, readonly string[]>;
  readonly indices: ReadonlyMap<string, Scalar>;
  /** The operations that one statement may take, with the data so far. */
  readonly allowance: () => number;
}

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** What it costs to build a node, in operations on numbers. A part that is read twice is built twice. */
const BUILDING = 200;

export function tensorOf(expression: Expression, scope: Scope): Tensor {
  spend(BUILDING);
  const { shape, span } = expression;
  const tensor = build(expression, scope);
  const isScalar = shape.kind === 'scalar';
  const at: Tensor['at'] = (row, column) => {
    spend(BUILDING);
    // A broadcast asks for every position, and a row times a vector has only one.
    return modest(isScalar ? tensor.at(one, one) : tensor.at(row, column), span);
  };
  if (isScalar) return { rows: one, columns: one, at, isScalar };
  return { ...tensor, rows: modest(tensor.rows, span), columns: modest(tensor.columns, span), at, isScalar };
}

export function scalarOf(expression: Expression, scope: Scope): Scalar {
  return only(tensorOf(expression, scope));
}

function build(expression: Expression, scope: Scope): Tensor {
  const inner = (operand: Expression): Tensor => tensorOf(operand, scope);
  const { span } = expression;
  const stack = (blocks: Tensor[]): Tensor =>
    listed(blocks) ?? inPairs(blocks, (top, bottom) => stacked(top, bottom, span));
  switch (expression.kind) {
    case 'number':
      return scalarTensor(number(expression.value));
    case 'name': {
      const index = scope.indices.get(expression.name);
      return index ? scalarTensor(index) : scope.named(expression.name);
    }
    case 'index':
      return subscripted(inner(expression.target), expression.target.shape, expression.subscripts, {
        labels: scope.labels,
        wholeOf: (position) => whole(scalarOf(position, scope), position.span),
      });
    case 'negate':
      return mapEntries(inner(expression.operand), negate);
    case 'transpose':
      return transposed(inner(expression.operand));
    case 'binary':
      return arithmetic(expression, scope);
    case 'call':
      return callFunction(expression, expression.arguments.map(inner));
    case 'reduction':
      return reduction(expression, scope);
    case 'if':
      return conditional(expression, scope);
    case 'vector':
      return stack(expression.items.map(inner));
    case 'blocks':
      return stack(expression.rows.map((row) => transposed(stack(row.map(inner).map(transposed)))));
  }
}

function arithmetic({ operator, left, right, span }: Of<'binary'>, scope: Scope): Tensor {
  const [a, b] = [left, right].map((operand) => finite(tensorOf(operand, scope), operand.span));
  const defined = (test: Scalar, value: Scalar, cause: string): Scalar =>
    checked(test, value, () => ({
      code: 'not-a-number',
      span,
      message: `with this data, \`${textOf(span)}\` ${cause}`,
      help: 'change the data, or leave such cases out with `where` or `if`',
    }));
  const power = (base: Scalar, exponent: Scalar): Scalar => {
    if (isNumber(exponent, 1)) return base;
    if (isNumber(exponent, 2)) return apply('square', base);
    const value = apply('power', base, exponent);
    if (base.hasVariables) return value;
    return defined(less(apply('abs', value), number(Infinity)), value, 'is not a finite real number');
  };
  switch (operator) {
    case '+':
      return zip(a, b, span, add);
    case '-':
      return zip(a, b, span, subtract);
    case '*':
      return a.isScalar || b.isScalar ? zip(a, b, span, multiply) : matrixProduct(a, b, span);
    case '/':
      return zip(a, b, span, (x, y) =>
        defined(apply('nonzero', y), apply('divide', x, y), 'divides by zero'),
      );
    case '^':
      return zip(a, b, span, power);
  }
}

function conditional({ condition, then, otherwise, span }: Of<'if'>, scope: Scope): Tensor {
  const test = testOf(condition, scope);
  if (test.kind === 'number') return tensorOf(test.value === 0 ? otherwise : then, scope);
  return zip(tensorOf(then, scope), tensorOf(otherwise, scope), span, (a, b) => choose(test, a, b));
}

function reduction({ name, body, domain, span }: Of<'reduction'>, scope: Scope): Tensor {
  const reducer = name === 'sum' ? 'add' : name;
  const over = (part: (term: Tensor) => Scalar, by: typeof reducer): Scalar => {
    const { ranges, guard, within } = enter(domain, scope);
    const term = tensorOf(body, within);
    const value = part(name === 'sum' ? finite(term, body.span) : term);
    return reduce(by, ranges, choose(guard, value, number(IDENTITY[by])));
  };
  const at = (row: Scalar, column: Scalar): Scalar => over((term) => term.at(row, column), reducer);
  if (body.shape.kind === 'scalar') return { rows: one, columns: one, at };

  // A length that is written with the sum's own indices must be the same in every term.
  const { ranges, within } = enter(domain, scope);
  const sample = tensorOf(body, within);
  const length = (axis: 'rows' | 'columns'): Scalar => {
    if (!ranges.some(({ index }) => sample[axis].free.includes(index))) return sample[axis];
    const [least, most] = (['min', 'max'] as const).map((by) => over((term) => term[axis], by));
    return sharedLength(least, most, span);
  };
  return { rows: length('rows'), columns: length('columns'), at };
}

/** New indices for a domain, and the scope that knows them. */
export function enter(domain: Domain, scope: Scope): { ranges: Range[]; guard: Scalar; within: Scope } {
  const indices = new Map(scope.indices);
  const within = { ...scope, indices };
  const ranges = domain.binders.map(({ name, from, to }) => {
    const range = { index: { name }, from: extentOf(from, within), to: extentOf(to, within) };
    indices.set(name, indexed(range.index));
    return range;
  });
  return { ranges, guard: domain.where ? testOf(domain.where, within) : one, within };
}

export function extentOf(expression: Expression, scope: Scope): Scalar {
  return extent(scalarOf(expression, scope), expression.span);
}

const comparisons: Record<Comparison, (left: Scalar, right: Scalar) => Scalar> = {
  '==': equal,
  '!=': (left, right) => not(equal(left, right)),
  '<': less,
  '<=': atMost,
  '>': (left, right) => less(right, left),
  '>=': (left, right) => atMost(right, left),
};

function testOf(condition: Condition, scope: Scope): Scalar {
  switch (condition.kind) {
    case 'compare':
      return comparisons[condition.operator](
        scalarOf(condition.left, scope),
        scalarOf(condition.right, scope),
      );
    case 'and':
      return and(testOf(condition.left, scope), testOf(condition.right, scope));
    case 'or':
      return or(testOf(condition.left, scope), testOf(condition.right, scope));
    case 'not':
      return not(testOf(condition.operand, scope));
  }
}
