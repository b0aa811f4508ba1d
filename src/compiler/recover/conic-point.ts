/** The last word on a general solver's point: it is checked against the model as the user wrote it. */
import { placeOf } from '../../dsl/diagnostic.js';
import type { Recovered } from '../contract.js';
import type { Instance } from '../flatten/instance.js';
import { describeRow, type Row, violationOf } from '../flatten/rows.js';
import { abs, add, apply, choose, equal, less, multiply, one, reduce } from '../scalar/algebra.js';
import { subtract, zero } from '../scalar/algebra.js';
import { valueOf } from '../scalar/evaluate.js';
import { SOLVER_TOLERANCE, TOLERANCE } from '../scalar/magnitude.js';
import { indexed, mapOperands, node, number, type Scalar } from '../scalar/scalar.js';
import type { Point } from '../scalar/table.js';
import { recovered } from './variables.js';

export function recoverPoint(source: Instance, point: Point): Recovered {
  for (const row of source.rows) {
    const tolerance = row.relation === 'semidefinite' ? TOLERANCE : SOLVER_TOLERANCE;
    const violation = violationOf(forgiving(row), point, tolerance);
    if (violation === undefined) continue;
    throw new Error(`the solution violates ${describeRow(row)} (${placeOf(row.span)})${violation}`);
  }
  const { objective = zero } = source;
  const value = valueOf(softened(objective, clamped), point);
  if (Number.isFinite(value)) return recovered(source, point, value + 0);
  throw new Error('the objective has no finite value at the solution');
}

/** The row, as it applies to a point that is slightly off. An eigenvalue may miss by a share of the largest entry. */
function forgiving(row: Row): Row {
  if (!row.excess.hasVariables) return row;
  const [excess, magnitude] = [softened(row.excess, raised), sizeOf(row.excess)];
  if (row.relation !== 'semidefinite') return { ...row, excess, magnitude };
  const axes = row.ranges.slice(-2);
  const shift = multiply(number(SOLVER_TOLERANCE), reduce('max', axes, magnitude));
  const isDiagonal = equal(indexed(axes[0].index), indexed(axes[1].index));
  return { ...row, excess: subtract(excess, choose(isDiagonal, shift, zero)) };
}

/** What a root is taken of, given its operand and how far that may be off. Beyond that, the root is NaN. */
type Radicand = (operand: Scalar, slack: Scalar) => Scalar;

/** Near 0 a root magnifies an error, so a row is allowed its tolerance under the root. */
const raised: Radicand = add;
const clamped: Radicand = (operand, slack) =>
  choose(less(add(operand, slack), zero), operand, apply('max', operand, zero));

/** Roots forgive an operand just below 0, and `card` a combination that nearly cancels. A lone entry is exact. */
function softened(scalar: Scalar, radicand: Radicand): Scalar {
  if (!scalar.hasVariables) return scalar;
  const inner = mapOperands(scalar, (operand) => softened(operand, radicand));
  if (scalar.kind !== 'operation') return inner;
  const [[written], [operand]] = [scalar.operands, inner.operands];
  const slack = (): Scalar => multiply(number(SOLVER_TOLERANCE), sizeOf(written));
  if (scalar.operator === 'nonzero') return written.kind === 'variable' ? inner : less(slack(), abs(operand));
  const isRoot = scalar.operator === 'power' || (scalar.operator === 'sqrt' && !isNormSquared(written));
  return isRoot ? apply('sqrt', radicand(operand, slack())) : inner;
}

function isNormSquared(scalar: Scalar): boolean {
  if (scalar.kind === 'reduction') return scalar.reducer === 'add' && isNormSquared(scalar.operands[2]);
  return scalar.kind === 'operation' && scalar.operator === 'square';
}

/** What a formula would come to if nothing cancelled and no variable were smaller than 1. */
function sizeOf(scalar: Scalar): Scalar {
  const [first, second, third] = scalar.operands;
  if (scalar.kind === 'choice') return choose(first, sizeOf(second), sizeOf(third));
  if (!scalar.hasVariables) return choose(less(abs(scalar), number(Infinity)), abs(scalar), zero);
  switch (scalar.kind) {
    case 'reduction': {
      const reducer = scalar.reducer === 'add' ? 'add' : 'max';
      return apply('max', zero, node({ ...scalar, reducer }, [first, second, sizeOf(third)]));
    }
    case 'eigenvalue':
      return apply('max', one, node(scalar, [first, second, sizeOf(third)]));
    case 'operation':
      if (scalar.operator === 'nonzero') return zero;
      if (scalar.operator === 'min') return apply('max', sizeOf(first), sizeOf(second));
      return mapOperands(scalar, sizeOf);
    default:
      return apply('max', one, abs(scalar));
  }
}
