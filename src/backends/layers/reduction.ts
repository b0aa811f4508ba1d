/** A request as an iterative solver wants it: without fixed columns or idle rows, and with its bounds as rows. */
import { isLinear, type Affine, type Box, type ConicConstraint } from '../../problem/conic.js';
import { largestValue } from '../../problem/propagation.js';
import { ACCEPTABLE_VIOLATION, violationOf } from '../cuts/violation.js';
import type { Iterate } from './continuous.js';

/** Bounds this close are equal but for outward rounding. */
const FIXED_WIDTH = 1e-11;

export class Reduction {
  readonly objective: Affine;
  readonly constraints: ConicConstraint[] = [];
  isInfeasible = false;
  /** Whether a column that no constraint uses can raise the objective without limit. */
  hasRay = false;
  /** The columns that remain, and for each column its place among them, or −1. */
  private readonly kept: number[] = [];
  private readonly places: Int32Array;
  /** The values of the others. */
  private readonly fixed: Float64Array;
  private readonly sources = new Map<ConicConstraint, ConicConstraint>();
  /** The rows that stand for bounds, as column and side. */
  private readonly bounds = new Map<ConicConstraint, [column: number, sign: number]>();
  private readonly costs: Float64Array;

  constructor(objective: Affine, constraints: readonly ConicConstraint[], box: Box) {
    const { lower, upper } = box;
    this.costs = new Float64Array(lower.length);
    objective.columns.forEach((column, t) => (this.costs[column] = objective.values[t]));
    this.fixed = lower.map((low, column) => Math.min(upper[column], Math.max(low, 0)));
    this.places = new Int32Array(lower.length).fill(-1);

    const isFree = (column: number): boolean => !(upper[column] - lower[column] <= FIXED_WIDTH);
    const needed = constraints.filter((constraint) => {
      if (constraint.rows.some(({ columns }) => columns.some(isFree))) return !isIdle(constraint, box);
      this.isInfeasible ||= violationOf(constraint, this.fixed) > ACCEPTABLE_VIOLATION;
      return false;
    });
    for (const { rows } of needed) {
      for (const column of rows.flatMap(({ columns }) => columns)) {
        if (this.places[column] < 0 && isFree(column)) this.places[column] = this.kept.push(column) - 1;
      }
    }
    this.costs.forEach((cost, column) => {
      if (cost === 0 || this.places[column] >= 0) return;
      const best = (cost > 0 ? upper : lower)[column];
      if (Number.isFinite(best)) this.fixed[column] = best;
      else this.hasRay = true;
    });

    this.objective = this.substituted(objective);
    for (const source of needed) {
      const reduced = { ...source, rows: source.rows.map((row) => this.substituted(row)) };
      this.constraints.push(reduced);
      this.sources.set(reduced, source);
    }
    for (const column of this.kept) {
      this.addBound(column, 1, lower[column]);
      this.addBound(column, -1, upper[column]);
    }
  }

  get size(): number {
    return this.kept.length;
  }

  /** An earlier iterate, as a start. A bound takes up what the other multipliers leave of its column's cost. */
  restrict({ point, duals }: Iterate): Iterate {
    const residuals = this.costs.slice();
    const reduced = new Map<ConicConstraint, Float64Array>();
    for (const [constraint, source] of this.sources) {
      const weights = duals.get(source) ?? new Float64Array(source.rows.length);
      reduced.set(constraint, weights);
      source.rows.forEach(({ columns, values }, at) =>
        columns.forEach((column, t) => (residuals[column] += weights[at] * values[t])),
      );
    }
    for (const [constraint, [column, sign]] of this.bounds) {
      reduced.set(constraint, Float64Array.of(Math.max(0, -sign * residuals[column])));
    }
    return { point: Float64Array.from(this.kept, (column) => point[column]), duals: reduced };
  }

  extend({ point, duals }: Iterate): Iterate {
    return {
      point: this.fixed.map((value, column) =>
        this.places[column] < 0 ? value : point[this.places[column]],
      ),
      duals: new Map(Array.from(this.sources, ([constraint, source]) => [source, duals.get(constraint)!])),
    };
  }

  private addBound(column: number, sign: number, bound: number): void {
    if (!Number.isFinite(bound)) return;
    const row = { columns: [this.places[column]], values: [sign], constant: -sign * bound };
    const constraint: ConicConstraint = { name: 'a bound', cone: 'nonnegative', rows: [row] };
    this.constraints.push(constraint);
    this.bounds.set(constraint, [column, sign]);
  }

  private substituted(row: Affine): Affine {
    const reduced = { columns: [] as number[], values: [] as number[], constant: row.constant };
    row.columns.forEach((column, t) => {
      if (this.places[column] < 0) reduced.constant += row.values[t] * this.fixed[column];
      else {
        reduced.columns.push(this.places[column]);
        reduced.values.push(row.values[t]);
      }
    });
    return reduced;
  }
}

/** Whether the whole box satisfies a constraint, but for rounding. */
function isIdle(constraint: ConicConstraint, box: Box): boolean {
  const { cone, rows } = constraint;
  const isNonnegative = (row: Affine): boolean => largestValue(row, box, -1) <= FIXED_WIDTH;
  const isZero = (row: Affine): boolean => isNonnegative(row) && largestValue(row, box) <= FIXED_WIDTH;
  if (isLinear(constraint)) return cone === 'zero' ? isZero(rows[0]) : isNonnegative(rows[0]);
  if (cone === 'semidefinite') return false;
  const heads = cone === 'rotated' ? 2 : 1;
  return rows.every((row, at) => (at < heads ? isNonnegative(row) : isZero(row)));
}
