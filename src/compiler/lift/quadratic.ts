import type { Expression, Objective } from '../../dsl/syntax.js';
import { scalarOf } from '../flatten/expression.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { settle } from '../flatten/settle.js';
import { mentions } from '../mentions.js';
import { valueOf } from '../scalar/evaluate.js';
import { separate, termsOf } from '../structure/terms.js';
import { type Form, formOf } from '../structure/weights.js';

/** An objective that is `x'Wx + constant + rest`. */
export interface Quadratic {
  readonly objective: Objective;
  readonly form: Form;
  readonly constant: number;
  readonly rest?: Expression;
}

/** The objective as x'Wx, a constant, and summands without x; nothing where x enters in another way. */
export function quadraticIn(
  { declaration, sizes }: Unknown,
  objective: Objective,
  instance: Instance,
): Quadratic | undefined {
  const uses = (expression: Expression): boolean => mentions(instance.model, [expression]).has(declaration);
  const own = summands(objective.expression, uses, true);
  const terms = own && termsOf(settle(scalarOf(own, instance.scope)));
  if (!terms) return undefined;
  const { varying, constant } = separate(terms);
  const form = formOf(varying, declaration.name, sizes[0]);
  return (
    form && {
      objective,
      form,
      constant: valueOf(constant),
      rest: summands(objective.expression, uses, false),
    }
  );
}

/** The expression with only its summands that use x, or only those that do not. */
function summands(
  whole: Expression,
  uses: (part: Expression) => boolean,
  wanted: boolean,
): Expression | undefined {
  const within = (part: Expression): Expression | undefined => summands(part, uses, wanted);
  if (!uses(whole)) return wanted ? undefined : whole;
  if (whole.kind === 'negate') {
    const operand = within(whole.operand);
    return operand && retyped({ ...whole, operand }, operand);
  }
  if (whole.kind === 'binary' && whole.left.shape.kind === 'scalar' && whole.operator !== '^') {
    const { operator } = whole;
    if (operator === '+' || operator === '-') {
      const [left, right] = [within(whole.left), within(whole.right)];
      if (left && right) return retyped({ ...whole, left, right }, left, right);
      return right && operator === '-'
        ? retyped({ ...whole, kind: 'negate', operand: right }, right)
        : (left ?? right);
    }
    if (whole.right.curvature === 'constant' && uses(whole.left)) {
      const left = within(whole.left);
      return left && retyped({ ...whole, left }, left);
    }
    if (whole.left.curvature === 'constant' && operator === '*') {
      const right = within(whole.right);
      return right && retyped({ ...whole, right }, right);
    }
  }
  return wanted ? whole : undefined;
}

/** A linear combination that has lost summands no longer has the curvature and sign that it was given. */
function retyped(combination: Expression, ...parts: Expression[]): Expression {
  const curvatures = parts.map((part) => part.curvature).filter((curvature) => curvature !== 'constant');
  const isAffine = curvatures.every((curvature) => curvature === 'affine');
  const curvature = curvatures.length === 0 ? 'constant' : isAffine ? 'affine' : 'unknown';
  return { ...combination, curvature, sign: 'unknown' };
}
