/**
 * A bound from any multipliers. With weights y in the dual cones, Σ y × row >= 0 at every feasible point, so the
 * objective is at most the largest value of objective + Σ y × row over the box. Exact multipliers make that function
 * constant; what inexact ones leave of it, the residual, is charged against the bounds of the columns.
 */
import { UNIT_ROUNDOFF } from '../../linalg/rounding.js';
import { isLinear, type Affine, type Box, type ConicConstraint } from '../../problem/conic.js';
import { absorbing, bestStep, intoDualCone } from './dual-repair.js';

/** The relative error allowed for in every coefficient: that of lowering, of forming cuts, and of the products here. */
const COEFFICIENT_ERROR = 2 ** -42;

/** How far from a converged point, in multiples of its size, an unbounded column is assumed to reach. */
const ASSUMED_REACH = 2;

/** The weight of a linear row this long is worth choosing again, since it moves many residuals at one price. */
const LONG_ROW = 4;

/** A column this near a bound is taken to be on it. */
const RESTING_DISTANCE = 1e-6;

export interface DualBound {
  /** Infinity where a residual falls on a column that has no bound on that side. */
  readonly proved: number;
  /** With such columns assumed to lie near the point. */
  readonly estimated: number;
}

/** objective + Σ y × row, with the sizes of the terms for its rounding error. The last place is the constant's. */
class Lagrangian {
  readonly sums: Float64Array;
  private readonly sizes: Float64Array;
  private count: number;

  constructor(private readonly last: number) {
    this.sums = new Float64Array(last + 1);
    this.sizes = new Float64Array(last + 1);
    this.count = last;
  }

  add({ columns, values, constant }: Affine, weight: number): void {
    if (weight === 0) return;
    this.count++;
    for (let t = 0; t < columns.length; t++) this.addTerm(columns[t], weight * values[t]);
    this.addTerm(this.last, weight * constant);
  }

  /** At least its value anywhere in the box. */
  largestOn({ lower, upper }: Box): number {
    const { sums, sizes, last } = this;
    const error = COEFFICIENT_ERROR + 2 * this.count * UNIT_ROUNDOFF;
    const largestAt = (place: number, x: number): number =>
      x * (sums[place] + Math.sign(x) * error * sizes[place]);
    let total = largestAt(last, 1);
    for (let column = 0; column < last; column++) {
      if (sizes[column] !== 0)
        total += Math.max(largestAt(column, lower[column]), largestAt(column, upper[column]));
    }
    return Number.isNaN(total) ? Infinity : total;
  }

  private addTerm(place: number, term: number): void {
    this.sums[place] += term;
    this.sizes[place] += Math.abs(term);
  }
}

export function dualBound(
  objective: Affine,
  duals: ReadonlyMap<ConicConstraint, Float64Array>,
  box: Box,
  point: Float64Array,
): DualBound {
  const reachOf = (column: number): number => ASSUMED_REACH * Math.max(1, Math.abs(point[column]));
  const near: Box = {
    lower: box.lower.map((low, column) => (low > -Infinity ? low : point[column] - reachOf(column))),
    upper: box.upper.map((high, column) => (high < Infinity ? high : point[column] + reachOf(column))),
  };
  const lagrangian = new Lagrangian(point.length);
  lagrangian.add(objective, 1);
  const long: [ConicConstraint, weight: number][] = [];
  const matrices: [ConicConstraint, weights: Float64Array][] = [];
  for (const [constraint, given] of duals) {
    const { cone, rows } = constraint;
    const weights = intoDualCone(cone, given);
    for (let at = 0; at < rows.length; at++) lagrangian.add(rows[at], weights[at]);
    if (cone === 'semidefinite') matrices.push([constraint, weights]);
    else if (isLinear(constraint) && rows[0].columns.length >= LONG_ROW) long.push([constraint, weights[0]]);
  }
  // Each stage gives a valid bound. A later one is mostly tighter, but can put a residual on an unbounded column.
  let best: DualBound = { proved: Infinity, estimated: Infinity };
  const record = (): void => {
    best = {
      proved: Math.min(best.proved, lagrangian.largestOn(box)),
      estimated: Math.min(best.estimated, lagrangian.largestOn(near)),
    };
  };
  record();
  // A column that rests on the bound which its residual is charged against costs nothing.
  const costly = (column: number): number => {
    const residual = lagrangian.sums[column];
    const distance = Math.abs((residual > 0 ? near.upper : near.lower)[column] - point[column]);
    return distance > RESTING_DISTANCE ? residual : 0;
  };
  for (const [{ cone, rows }, before] of matrices) {
    const after = intoDualCone(cone, absorbing(rows, before, costly));
    rows.forEach((row, at) => lagrangian.add(row, after[at] - before[at]));
  }
  for (const [{ cone, rows }, weight] of long) {
    const least = cone === 'zero' ? -Infinity : -weight;
    lagrangian.add(rows[0], Math.max(least, bestStep(rows[0], lagrangian.sums, near)));
  }
  record();
  return best;
}
