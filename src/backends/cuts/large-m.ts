/**
 * Solvers count a column within 1e-5 or so of a whole number as whole, and a large M makes a whole unit of that.
 * Their presolve then loses solutions, and the simplex method its accuracy. So such a row is enforced by our own
 * branching, and a solver sees it in full only once its integers are fixed.
 */
import { isLinear, scaled } from '../../problem/conic.js';
import type { Affine, Box, ConicConstraint, ConicProblem } from '../../problem/conic.js';
import { largestValue } from '../../problem/propagation.js';
import { LARGE_M, normalized } from '../layers/scaling.js';
import { violationOf } from './violation.js';

export class LargeM {
  /** Of a scaled problem. */
  readonly constraints: ReadonlySet<ConicConstraint>;
  private readonly integers: ReadonlySet<number>;

  constructor({ constraints, integers }: ConicProblem) {
    this.integers = new Set(integers);
    this.constraints = new Set(
      integers.length === 0 ? [] : constraints.filter((constraint) => this.dwarfed(constraint) > 0),
    );
  }

  /** What a solver may be given of constraints and cuts within a box. */
  relaxedIn(box: Box, constraints: readonly ConicConstraint[]): readonly ConicConstraint[] {
    if (this.constraints.size === 0) return constraints;
    return constraints.flatMap((whole) => {
      if (this.dwarfed(whole) === 0) return [whole];
      const constraint = withoutFixed(whole, box);
      const { cone, rows } = constraint;
      const limit = isLinear(constraint) ? this.dwarfed(constraint) : 0;
      if (limit === 0) return [constraint];
      return (cone === 'zero' ? [rows[0], scaled(rows[0], -1)] : rows).flatMap((row) => {
        const isSmall = (t: number): boolean => Math.abs(row.values[t]) <= limit;
        const rest = {
          ...partOf(row, (t) => !isSmall(t)),
          constant: largestValue(partOf(row, isSmall), box),
        };
        return rest.constant < Infinity
          ? [normalized({ ...constraint, cone: 'nonnegative', rows: [rest] })]
          : [];
      });
    });
  }

  /** The point, with a fraction in each integer that must move for a constraint to hold, so that it is branched on. */
  withFractions(point: Float64Array, { lower, upper }: Box, tolerance: number): Float64Array {
    if (this.constraints.size === 0) return point;
    const isInteger = (column: number): boolean => this.integers.has(column);
    const rounded = point.map((value, column) => (isInteger(column) ? Math.round(value) : value));
    const moved = point.slice();
    for (const constraint of this.constraints) {
      const violation = violationOf(constraint, rounded, isInteger);
      if (violation <= tolerance) continue;
      const limit = this.dwarfed(constraint);
      for (const row of constraint.rows) {
        row.columns.forEach((column, t) => {
          if (!isInteger(column) || Math.abs(row.values[t]) <= limit || lower[column] === upper[column])
            return;
          const step = 0.1 + 0.3 * Math.min(1, violation);
          moved[column] = rounded[column] + (rounded[column] < upper[column] ? step : -step);
        });
      }
    }
    return moved;
  }

  /** The largest coefficient that is tiny beside all the larger ones, which are all of integers; 0 if there is none. */
  private dwarfed({ rows }: ConicConstraint): number {
    const columns = rows.flatMap((row) => row.columns);
    const sizes = rows.flatMap(({ values }) => values.map(Math.abs));
    const continuous = sizes.reduce(
      (most, size, t) => (this.integers.has(columns[t]) ? most : Math.max(most, size)),
      0,
    );
    const sorted = sizes.filter((size) => size > 0 && size >= continuous).sort((left, right) => right - left);
    return sorted.find((size, at) => sorted[at - 1] > LARGE_M * size) ?? 0;
  }
}

function partOf({ columns, values, constant }: Affine, isKept: (t: number) => boolean): Affine {
  return {
    columns: columns.filter((_, t) => isKept(t)),
    values: values.filter((_, t) => isKept(t)),
    constant,
  };
}

/** The terms of fixed columns join the constants. */
function withoutFixed(constraint: ConicConstraint, { lower, upper }: Box): ConicConstraint {
  const isFixed = (column: number): boolean => lower[column] === upper[column];
  if (!constraint.rows.some(({ columns }) => columns.some(isFixed))) return constraint;
  const rows = constraint.rows.map((row) => ({
    ...partOf(row, (t) => !isFixed(row.columns[t])),
    constant: row.columns.reduce(
      (sum, column, t) => (isFixed(column) ? sum + row.values[t] * lower[column] : sum),
      row.constant,
    ),
  }));
  // What rounding leaves of a row without columns is not to be magnified.
  return rows.some(({ columns }) => columns.length > 0) ? normalized({ ...constraint, rows }) : constraint;
}
