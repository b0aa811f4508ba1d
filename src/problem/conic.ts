/** The general problem: affine functions in cones, with integrality. All of it is plain data. */
import type { SymmetricMatrix } from '../linalg/symmetric.js';
import type { SideConstraints } from './problem.js';

/** constant + Σ values[t] × x[columns[t]]. Each column appears once, and every number is finite. */
export interface Affine {
  readonly columns: readonly number[];
  readonly values: readonly number[];
  readonly constant: number;
}

/**
 * For rows r:
 * - `zero`, `nonnegative`: a single row, r = 0 or r >= 0.
 * - `second-order`: r₀ >= ‖(r₁, r₂, …)‖.
 * - `rotated`: 2 r₀ r₁ >= ‖(r₂, r₃, …)‖², with r₀, r₁ >= 0.
 * - `semidefinite`: the rows are a matrix's lower triangle, row after row and unscaled; see `trianglePosition`.
 */
export type Cone = 'zero' | 'nonnegative' | 'second-order' | 'rotated' | 'semidefinite';

export interface ConicConstraint {
  /** In the user's terms, such as `link[2, 5]`. Constraints that come from one instance of a statement share it. */
  readonly name: string;
  readonly cone: Cone;
  readonly rows: readonly Affine[];
  /** Holds like any other, but a solver need see it only once a point violates it. */
  readonly lazy?: boolean;
}

/** x[level] <= λmax of the matrix on the support of the binary columns `markers`, which must not be empty. */
export interface EigenvalueBlock {
  readonly name: string;
  readonly level: number;
  readonly markers: readonly number[];
  readonly matrix: SymmetricMatrix;
  /** Rows that the problem's own constraints put on the support, so that cuts may rely on them. */
  readonly side?: SideConstraints;
}

/** A lower and an upper bound on each column, either of which may be infinite. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Maximise the objective. */
export interface ConicProblem extends Box {
  readonly kind: 'conic';
  /** Each column in the user's terms, such as `X[2, 1]`. */
  readonly names: readonly string[];
  /** The integer columns, ascending. */
  readonly integers: readonly number[];
  readonly objective: Affine;
  readonly constraints: readonly ConicConstraint[];
  readonly blocks: readonly EigenvalueBlock[];
  /** Set where the rows stand for the model only to a tolerance, so that no bound on them is a proof about it. */
  readonly isApproximate?: boolean;
}

export function isLinear({ cone }: ConicConstraint): boolean {
  return cone === 'zero' || cone === 'nonnegative';
}

/** Where entry (row, column) of a symmetric matrix stands in its triangle, all from 0. */
export function trianglePosition(row: number, column: number): number {
  return row >= column ? (row * (row + 1)) / 2 + column : (column * (column + 1)) / 2 + row;
}

/** The side of the matrix whose triangle has this many entries. */
export function triangleSide(count: number): number {
  return Math.round((Math.sqrt(8 * count + 1) - 1) / 2);
}

export function constantOf(constant: number): Affine {
  return { columns: [], values: [], constant };
}

export function columnOf(column: number): Affine {
  return { columns: [column], values: [1], constant: 0 };
}

export function valueAt({ columns, values, constant }: Affine, point: ArrayLike<number>): number {
  let sum = constant;
  for (let t = 0; t < columns.length; t++) sum += values[t] * point[columns[t]];
  return sum;
}

export function scaled({ columns, values, constant }: Affine, factor: number): Affine {
  return { columns, values: values.map((value) => factor * value), constant: factor * constant };
}

/** Σ weights[t] × rows[t], without the terms that cancel. */
export function combination(rows: readonly Affine[], weights: ArrayLike<number>): Affine {
  const sums = new Map<number, number>();
  let constant = 0;
  rows.forEach((row, at) => {
    const weight = weights[at];
    if (weight === 0) return;
    constant += weight * row.constant;
    row.columns.forEach((column, t) => sums.set(column, (sums.get(column) ?? 0) + weight * row.values[t]));
  });
  for (const [column, sum] of sums) if (sum === 0) sums.delete(column);
  return { columns: [...sums.keys()], values: [...sums.values()], constant };
}

/** The rows of the same constraint in the second-order cone: 2ab = ((a + b)² − (a − b)²) / 2. */
export function secondOrderRows({ cone, rows }: ConicConstraint): readonly Affine[] {
  if (cone !== 'rotated') return rows;
  const pair = rows.slice(0, 2);
  const half = Math.SQRT1_2;
  return [combination(pair, [half, half]), combination(pair, [half, -half]), ...rows.slice(2)];
}
