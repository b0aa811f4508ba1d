import type { Expression, Objective, Variable } from '../../dsl/syntax.js';
import { scalarOf } from '../flatten/expression.js';
import type { Instance } from '../flatten/instance.js';
import { settle } from '../flatten/settle.js';
import type { Split } from '../flatten/split.js';
import { mentions } from '../mentions.js';
import { valueOf } from '../scalar/evaluate.js';
import { separate, type Term, termsOf } from '../structure/terms.js';

/** An objective that is `products + constant + rest`. */
export interface Quadratic {
  readonly objective: Objective;
  /** Each has two entries. */
  readonly products: readonly Term[];
  readonly constant: number;
  readonly rest?: Expression;
}

/** The objective as products, a constant, and summands without these variables; nothing where they enter otherwise. */
export function quadraticIn(
  variables: readonly Variable[],
  { model, scope }: Instance,
  formula: Split['formula'] = (scalar) => scalar,
): Quadratic | undefined {
  const { objective } = model;
  const uses = (expression: Expression): boolean => {
    const mentioned = mentions(model, [expression]);
    return variables.some((variable) => mentioned.has(variable));
  };
  const own = objective && summands(objective.expression, uses, true);
  const scalar = own && formula(settle(scalarOf(own, scope)));
  const terms = scalar && termsOf(scalar);
  if (!objective || !terms) return undefined;
  const { varying: products, constant } = separate(terms);
  const isProduct = ({ entries }: Term): boolean =>
    entries.length === 2 && entries.every(({ through }) => through === 'value');
  if (products.length === 0 || !products.every(isProduct)) return undefined;
  return {
    objective,
    products,
    constant: valueOf(constant),
    rest: summands(objective.expression, uses, false),
  };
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
