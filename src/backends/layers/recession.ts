/**
 * The directions in which a problem's points can move for ever. A solver's word that a master is unbounded, or an
 * objective that keeps growing, may come from missing cuts or rounding. Only such a direction shows it of the problem.
 */
import { powerOfTwoBelow } from '../../linalg/rounding.js';
import { largestMagnitude } from '../../linalg/vectors.js';
import { combination, scaled, valueAt } from '../../problem/conic.js';
import type { Affine, ConicConstraint, ConicProblem } from '../../problem/conic.js';
import { forcedRows } from '../cuts/face.js';
import { exactRay } from './exact-ray.js';
import { diagonalOf } from './scaling.js';

/** Tolerances can lend a direction some slope, so a ray must gain this share of the largest cost. */
export const LEAST_SLOPE = 1e-3;

/** `doubtful`: a direction gains within the solver's tolerances, but no exact one lies near it. */
export type Escape = 'found' | 'doubtful' | 'none';

/** The best point that a solver finds, if any. */
type Maximise = (problem: ConicProblem) => Promise<Float64Array | undefined>;

/**
 * Whether the objective is unbounded, if the problem has a point. It may be so along a curve, as t is under t² <= x.
 * A direction that costs nothing, and raises x, makes room for any t. Such a cone limits nothing, so it is left out,
 * and the rest is asked again.
 */
export async function escapeOf(problem: ConicProblem, maximise: Maximise): Promise<Escape> {
  const { escape } = await bestRay(recessionOf(problem), maximise);
  const parabolas = problem.constraints.flatMap((constraint) => {
    const heads = constraint.cone === 'rotated' ? constraint.rows.slice(0, 2) : [];
    const fixed = heads.findIndex(({ columns, constant }) => columns.length === 0 && constant > 0);
    return fixed < 0 ? [] : [{ constraint, room: { ...heads[1 - fixed], constant: 0 } }];
  });
  if (escape !== 'none' || parabolas.length === 0) return escape;

  const rooms = parabolas.map(({ room }) => room);
  const free: ConicConstraint = { name: 'the objective', cone: 'nonnegative', rows: [problem.objective] };
  const widening = recessionOf({
    ...problem,
    objective: combination(rooms, new Float64Array(rooms.length).fill(1)),
    constraints: [...problem.constraints, free],
  });
  const { ray } = await bestRay(widening, maximise);
  const isWidened = ({ room }: (typeof parabolas)[number]): boolean =>
    ray !== undefined && valueAt(room, ray) > LEAST_SLOPE * largestMagnitude(Float64Array.from(room.values));
  const idle = new Set(parabolas.filter(isWidened).map(({ constraint }) => constraint));
  if (idle.size === 0) return 'none';
  return escapeOf(
    { ...problem, constraints: problem.constraints.filter((each) => !idle.has(each)) },
    maximise,
  );
}

async function bestRay(
  cone: ConicProblem,
  maximise: Maximise,
): Promise<{ escape: Escape; ray?: Float64Array }> {
  const slopeOf = (direction: Float64Array): number => valueAt(cone.objective, direction) - 1;
  const direction = cone.objective.columns.length > 0 ? await maximise(cone) : undefined;
  if (!direction || slopeOf(direction) <= LEAST_SLOPE) return { escape: 'none' };
  const ray = exactRay(cone, direction, (moved) => slopeOf(moved) > LEAST_SLOPE / 2);
  return { escape: ray ? 'found' : 'doubtful', ray };
}

/** Maximises 1 + the slope, over directions in the unit box. The 1 makes a relative gap an absolute one. */
function recessionOf(problem: ConicProblem): ConicProblem {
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

/** The constraint without what a head that cannot move forces to 0, which becomes equations. */
function onFace(constraint: ConicConstraint): ConicConstraint[] {
  const { name, cone, rows } = constraint;
  const isZero = ({ columns }: Affine): boolean => columns.length === 0;
  const linear = (part: readonly Affine[], kind: 'zero' | 'nonnegative'): ConicConstraint[] =>
    part.flatMap((row) => (isZero(row) ? [] : [{ name, cone: kind, rows: [row] }]));
  if (cone === 'zero' || cone === 'nonnegative') return linear(rows, cone);
  const forced = forcedRows(constraint, (row) => (isZero(row) ? 0 : NaN));
  const isForced = new Set(forced);
  // Of a matrix there remains the block of the diagonal entries that move.
  const gone = new Set(cone === 'semidefinite' ? diagonalOf(rows).filter(isZero) : []);
  const kept = rows.filter((row) => !isForced.has(row) && !gone.has(row));
  const isCone = cone === 'semidefinite' ? kept.length > 1 : forced.length === 0;
  return [
    ...(isCone ? [{ name, cone, rows: kept }] : linear(kept, 'nonnegative')),
    ...linear(forced, 'zero'),
  ];
}
