/** Dense symmetric matrices of modest size, as rows. None of this is shared with the engine that it checks. */
import { createRequire } from 'node:module';
import type * as MlMatrix from 'ml-matrix';
import { rangeOf } from './table.js';

export type Rows = Float64Array[];

/** (A + A') / 2 on the given positions. */
export function symmetricBlock(
  members: readonly number[],
  at: (row: number, column: number) => number,
): Rows {
  const rows = members.map(() => new Float64Array(members.length));
  for (let i = 0; i < members.length; i++) {
    for (let j = 0; j <= i; j++) {
      rows[i][j] = rows[j][i] = at(members[i], members[j]) / 2 + at(members[j], members[i]) / 2;
    }
  }
  return rows;
}

function largestMagnitude(rows: Rows): number {
  return rows.map(rangeOf).reduce((largest, { low, high }) => Math.max(largest, -low, high), 0);
}

/** λmax, by bisection on the tridiagonal form: λI − T has positive pivots exactly where λ > λmax. */
export function largestEigenvalue(matrix: Rows): number {
  if (matrix.length <= 1) return matrix.length === 0 ? -Infinity : matrix[0][0];
  const unit = largestMagnitude(matrix);
  if (unit === 0) return 0;
  const rows = matrix.map((row) => row.map((entry) => entry / unit));
  const couplings = rows.map((_, step) => reflect(rows, step));
  const isAbove = (shift: number): boolean => {
    let pivot = shift - rows[0][0];
    for (let i = 1; i < rows.length && pivot > 0; i++) pivot = shift - rows[i][i] - couplings[i - 1] / pivot;
    return pivot > 0;
  };
  let [low, high] = [-1, rows.length];
  for (let halving = 0; halving < 100; halving++) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  return unit * low;
}

/** Householder's step on the rows after `step`. Returns the square of the entry that it leaves off the diagonal. */
function reflect(rows: Rows, step: number): number {
  const dot = (left: Float64Array, right: Float64Array): number => {
    let sum = 0;
    for (let j = step + 1; j < rows.length; j++) sum += left[j] * right[j];
    return sum;
  };
  const v = rows[step].slice();
  const coupling = dot(v, v);
  if (coupling < Number.EPSILON ** 4) return coupling;
  v[step + 1] += (v[step + 1] < 0 ? -1 : 1) * Math.sqrt(coupling);
  const weight = 2 / dot(v, v);
  const w = v.map((_, i) => (i > step ? weight * dot(rows[i], v) : 0));
  const overlap = (weight * dot(w, v)) / 2;
  for (let i = step + 1; i < rows.length; i++) w[i] -= overlap * v[i];
  for (let i = step + 1; i < rows.length; i++) {
    const row = rows[i];
    for (let j = step + 1; j < rows.length; j++) row[j] -= v[i] * w[j] + w[i] * v[j];
  }
  return coupling;
}

/**
 * B with B'B = A and as many rows as A's rank, by Cholesky's method with pivoting; nothing where A is not
 * positive semidefinite to within a share of its largest entry. Rank one takes a single sweep.
 */
export function semidefiniteFactor(matrix: Rows, tolerance: number): Rows | undefined {
  const unit = largestMagnitude(matrix);
  const rest = matrix.map((row) => row.slice());
  const factor: Rows = [];
  while (factor.length < rest.length) {
    const pivot = rest.reduce((best, row, i) => (row[i] > rest[best][best] ? i : best), 0);
    if (!(rest[pivot][pivot] > rest.length * Number.EPSILON * unit)) break;
    const root = Math.sqrt(rest[pivot][pivot]);
    const taken = rest[pivot].map((entry) => entry / root);
    rest.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) row[j] -= taken[i] * taken[j];
    });
    factor.push(taken);
  }
  return rest.every((row) => row.every((entry) => Math.abs(entry) <= tolerance * unit)) ? factor : undefined;
}

/**
 * The same by way of a unit diagonal, so that a column in small units is not taken for rounding error. It is the
 * stricter test: a column that really is rounding error may fail it.
 */
export function balancedFactor(matrix: Rows, tolerance: number): Rows | undefined {
  const scales = matrix.map((row, i) => Math.sqrt(row[i]));
  const unit = matrix.map((row, i) => row.map((entry, j) => entry && entry / scales[i] / scales[j]));
  if (!unit.every((row) => row.every(Number.isFinite))) return undefined;
  return semidefiniteFactor(unit, tolerance)?.map((row) => row.map((entry, j) => entry * scales[j]));
}

/** The upper-triangular R with R'R = B'B and no negative diagonal entry, row after row. */
export function triangularFactor(factor: Rows, size: number): Float64Array {
  // Loading ml-matrix takes longer than most solves, and only `chol` needs it.
  const { Matrix, QrDecomposition } = createRequire(import.meta.url)('ml-matrix') as typeof MlMatrix;
  const padded = Matrix.zeros(size, size);
  factor.forEach((row, i) => padded.setRow(i, Array.from(row)));
  const triangle = new QrDecomposition(padded).upperTriangularMatrix;
  for (let i = 0; i < size; i++) if (triangle.get(i, i) < 0) triangle.mulRow(i, -1);
  return Float64Array.from(triangle.to1DArray());
}
