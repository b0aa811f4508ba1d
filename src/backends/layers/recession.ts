/**
 * The directions in which a problem's points can move for ever. A solver's word that a master is unbounded, or an
 * objective that keeps growing, may come from missing cuts or rounding. Only such a direction shows it of the problem.
 */
import { powerOfTwoBelow } from '../../linalg/rounding.js';
import { scaled, trianglePosition, triangleSide } from '../../problem/conic.js';
import type { Affine, ConicConstraint, ConicProblem } from '../../problem/conic.js';

/** Tolerances can lend a direction some slope, so a ray must gain this share of the largest cost. */
export const LEAST_SLOPE = 1e-3;

/** Maximises 1 + the slope, over directions in the unit box. The 1 makes a relative gap an absolute one. */
export function recessionOf(problem: ConicProblem): ConicProblem {
  const lower = problem.lower.map((bound) => (bound === -Infinity ? -1 : 0));
  const upper = problem.upper.map((bound) => (bound === Infinity ? 1 : 0));
  const moving = ({ columns, values }: Affine): Affine => {
    const isKept = (_: number, t: number): boolean =>
      values[t] !== 0 && lower[columns[t]] < upper[columns[t]];
    return { columns: columns.filter(isKept), values: values.filter(isKept), constant: 0 };
  };
  const slope = moving(problem.objective);
  const unit = powerOfTwoBelow(slope.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
  return {
    ...problem,
    lower,
    upper,
    integers: [],
    // Markers are bounded, and a level's bounds are all that limits its direction.
    blocks: [],
    objective: { ...scaled(slope, 1 / unit), constant: 1 },
    constraints: problem.constraints.flatMap(({ name, cone, rows }) =>
      onFace({ name, cone, rows: rows.map(moving) }),
    ),
  };
}

/** A head or a diagonal entry that is 0 forces other rows to 0. A solver would let them be the root of its tolerance. */
function onFace(constraint: ConicConstraint): ConicConstraint[] {
  const { name, cone, rows } = constraint;
  const isZero = ({ columns }: Affine): boolean => columns.length === 0;
  const linear = (part: readonly Affine[], kind: 'zero' | 'nonnegative'): ConicConstraint[] =>
    part.flatMap((row) => (isZero(row) ? [] : [{ name, cone: kind, rows: [row] }]));
  if (cone === 'zero' || cone === 'nonnegative') return linear(rows, cone);
  if (cone !== 'semidefinite') {
    const heads = rows.slice(0, cone === 'rotated' ? 2 : 1);
    if (!heads.some(isZero)) return [constraint];
    return linear(heads, 'nonnegative').concat(linear(rows.slice(heads.length), 'zero'));
  }
  const stays = Array.from(
    { length: triangleSide(rows.length) },
    (_, i) => !isZero(rows[trianglePosition(i, i)]),
  );
  const isKept = stays.flatMap((left, i) => stays.slice(0, i + 1).map((right) => left && right));
  const [kept, forced] = [true, false].map((wanted) => rows.filter((_, at) => isKept[at] === wanted));
  const rest = kept.length > 1 ? [{ name, cone, rows: kept }] : linear(kept, 'nonnegative');
  return rest.concat(linear(forced, 'zero'));
}
