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
  const isExact = (name: string): boolean =>
    ['integer', 'binary'].includes(source.unknowns.get(name)?.declaration.type.base ?? '');
  for (const row of source.rows) {
    const tolerance = row.relation === 'semidefinite' ? TOLERANCE : SOLVER_TOLERANCE;
    const violation = violationOf(forgiving(row, isExact), point, tolerance);
    if (violation === undefined) continue;
    throw new Error(`the solution violates ${describeRow(row)} (${placeOf(row.span)})${violation}`);
  }
  const { objective = zero } = source;
  const value = valueOf(softened(objective, clamped), point);
  if (Number.isFinite(value)) return recovered(source, point, value + 0);
  throw new Error('the objective has no finite value at the solution');
}

/** The row, as it applies to a point that is slightly off. An eigenvalue may miss by a share of the largest entry. */
function forgiving(row: Row, isExact: (name: string) => boolean): Row {
  if (!row.excess.hasVariables) return row;
  const excess = softened(row.excess, raised);
  if (row.relation !== 'semidefinite') {
    const { exact, loose } = partsOf(row.excess, isExact);
    return { ...row, excess, magnitude: add(sizeOfConstant(exact), loose) };
  }
  const axes = row.ranges.slice(-2);
  const shift = multiply(number(SOLVER_TOLERANCE), reduce('max', axes, sizeOf(row.excess)));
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

/** An exact term still rounds. At this share of its size, the solver's tolerance is some ulps. */
const EXACT_SHARE = 2e-9;

/** A sum as its constant and integer terms, and the size of the rest. */
interface Parts {
  readonly exact: Scalar;
  readonly loose: Scalar;
}

/** Integers have no error to forgive, so they count by their net sum, and the M of `M * (1 - z)` hides nothing. */
function partsOf(scalar: Scalar, isExact: (name: string) => boolean): Parts {
  const [first, second, third] = scalar.operands;
  const rounding = (term: Scalar): Scalar => multiply(number(EXACT_SHARE), sizeOfConstant(term));
  const parts = (operand: Scalar): Parts => partsOf(operand, isExact);
  if (!scalar.hasVariables || (scalar.kind === 'variable' && isExact(scalar.name)))
    return { exact: scalar, loose: rounding(scalar) };
  if (scalar.kind === 'choice') {
    const [then, otherwise] = [second, third].map(parts);
    return {
      exact: choose(first, then.exact, otherwise.exact),
      loose: choose(first, then.loose, otherwise.loose),
    };
  }
  if (scalar.kind === 'reduction' && scalar.reducer === 'add') {
    const { exact, loose } = parts(third);
    // Each addition rounds again.
    const errors = add(loose, multiply(abs(subtract(second, first)), rounding(exact)));
    return { exact: node(scalar, [first, second, exact]), loose: node(scalar, [first, second, errors]) };
  }
  if (scalar.kind === 'operation' && scalar.operator === 'add') {
    const [left, right] = [first, second].map(parts);
    return { exact: add(left.exact, right.exact), loose: add(left.loose, right.loose) };
  }
  const isScaling = scalar.kind === 'operation' && ['multiply', 'divide'].includes(scalar.operator);
  if (!isScaling || (first.hasVariables && second.hasVariables))
    return { exact: zero, loose: sizeOf(scalar) };
  const { exact, loose } = parts(first.hasVariables ? first : second);
  return {
    exact: mapOperands(scalar, (operand) => (operand.hasVariables ? exact : operand)),
    loose: mapOperands(scalar, (operand) => (operand.hasVariables ? loose : sizeOfConstant(operand))),
  };
}

function sizeOfConstant(scalar: Scalar): Scalar {
  return choose(less(abs(scalar), number(Infinity)), abs(scalar), zero);
}

/** What a formula would come to if nothing cancelled and no variable were smaller than 1. */
function sizeOf(scalar: Scalar): Scalar {
  const [first, second, third] = scalar.operands;
  if (scalar.kind === 'choice') return choose(first, sizeOf(second), sizeOf(third));
  if (!scalar.hasVariables) return sizeOfConstant(scalar);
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
