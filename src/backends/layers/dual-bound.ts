/**
 * A bound from any multipliers. With weights y in the dual cones, Σ y × row >= 0 at every feasible point, so the
 * objective is at most the largest value of objective + Σ y × row over the box. Exact multipliers make that function
 * constant; what inexact ones leave of it is charged against the bounds of the columns.
 */
import { UNIT_ROUNDOFF } from '../../linalg/rounding.js';
import type { Affine, Box, ConicConstraint } from '../../problem/conic.js';

/** The relative error allowed for in every coefficient: that of lowering, of forming cuts, and of the products here. */
const COEFFICIENT_ERROR = 2 ** -42;

/** How far from a converged point, in multiples of its size, an unbounded column is assumed to reach. */
const ASSUMED_REACH = 2;

export interface DualBound {
  /** Infinity where a residual falls on a column that has no bound on that side. */
  readonly proved: number;
  /** With such columns assumed to lie near the point. */
  readonly estimated: number;
}

export function dualBound(
  objective: Affine,
  duals: ReadonlyMap<ConicConstraint, Float64Array>,
  { lower, upper }: Box,
  point: Float64Array,
): DualBound {
  // The last place is the constant's.
  const last = lower.length;
  const sums = new Float64Array(last + 1);
  const sizes = new Float64Array(last + 1);
  let count = last;
  const add = ({ columns, values, constant }: Affine, weight: number): void => {
    count++;
    for (let t = 0; t <= columns.length; t++) {
      const [place, term] = t < columns.length ? [columns[t], weight * values[t]] : [last, weight * constant];
      sums[place] += term;
      sizes[place] += Math.abs(term);
    }
  };
  add(objective, 1);
  for (const [constraint, weights] of duals) {
    intoDualCone(constraint, weights).forEach(
      (weight, at) => weight !== 0 && add(constraint.rows[at], weight),
    );
  }

  const error = COEFFICIENT_ERROR + 2 * count * UNIT_ROUNDOFF;
  let proved = sums[last] + error * sizes[last];
  let estimated = proved;
  for (let column = 0; column < last; column++) {
    if (sizes[column] === 0) continue;
    const largestAt = (x: number): number => x * (sums[column] + Math.sign(x) * error * sizes[column]);
    const largestOn = (low: number, high: number): number => Math.max(largestAt(low), largestAt(high));
    const reach = ASSUMED_REACH * Math.max(1, Math.abs(point[column]));
    const [low, high] = [lower[column], upper[column]];
    proved += largestOn(low, high);
    estimated += largestOn(
      low > -Infinity ? low : point[column] - reach,
      high < Infinity ? high : point[column] + reach,
    );
  }
  return { proved: orInfinity(proved), estimated: orInfinity(estimated) };
}

function orInfinity(bound: number): number {
  return Number.isNaN(bound) ? Infinity : bound;
}

/** Weights near the given ones that lie in the dual cone, rounding included. These cones are their own duals. */
function intoDualCone({ cone }: ConicConstraint, weights: Float64Array): Float64Array {
  if (cone === 'zero') return weights;
  const heads = cone === 'rotated' ? 2 : 1;
  const result = weights.slice();
  let squares = 0;
  for (let at = heads; at < weights.length; at++) squares += weights[at] ** 2;
  squares *= 1 + 4 * (weights.length + 4) * UNIT_ROUNDOFF;
  if (cone !== 'rotated') {
    result[0] = Math.max(weights[0], Math.sqrt(squares));
    return result;
  }
  const [larger, smaller] = weights[0] >= weights[1] ? [0, 1] : [1, 0];
  result[larger] = Math.max(weights[larger], Math.sqrt(squares / 2));
  result[smaller] = Math.max(weights[smaller], squares > 0 ? squares / (2 * result[larger]) : 0);
  return result;
}
