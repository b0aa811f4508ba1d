/** Σ from the data's numbers, with a bound on the error of every entry. Features are numbered from 0 here. */
import { columnMajor, type Table } from '../data/table.js';
import { demand, type MatrixKind } from './format.js';

/** u: each operation on doubles is exact to within this relative error. Underflow is far below every allowance. */
export const ROUNDOFF = 2 ** -53;

/** Σ / unit, where the unit is a power of two that brings the largest entries near 1. */
export interface Matrix {
  readonly size: number;
  readonly unit: number;
  /** s: at least every entry, exact or computed, in magnitude. */
  readonly largest: number;
  /** e: at least the distance of each computed entry from the exact one. */
  readonly error: number;
  /** For observations: vectors whose inner products are the entries. The exact Σ is then semidefinite. */
  readonly vectors?: readonly Float64Array[];
  readonly entry: (i: number, j: number) => number;
}

export function dot(left: readonly number[], right: readonly number[]): number {
  let sum = 0;
  for (let at = 0; at < left.length; at++) sum += left[at] * right[at];
  return sum;
}

/** The same for the long vectors. V8 runs it several times faster when it sees only one kind of array. */
function product(left: Float64Array, right: Float64Array): number {
  const { length } = left;
  let even = 0;
  let odd = 0;
  for (let at = 1; at < length; at += 2) {
    even += left[at - 1] * right[at - 1];
    odd += left[at] * right[at];
  }
  return length % 2 === 1 ? even + odd + left[length - 1] * right[length - 1] : even + odd;
}

export function largestOf(numbers: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < numbers.length; at++) largest = Math.max(largest, Math.abs(numbers[at]));
  return largest;
}

function unitFor(magnitude: number): number {
  return magnitude > 0 ? 2 ** Math.min(1022, Math.max(-1022, Math.floor(Math.log2(magnitude)))) : 1;
}

/** The matrix of the vectors' inner products, given their error as a function of the largest computed one. */
export function gramOf(vectors: Float64Array[], unit: number, errorAt: (largest: number) => number): Matrix {
  const longest = largestOf(Float64Array.from(vectors, (vector) => product(vector, vector)));
  const error = errorAt(longest);
  const entry = (i: number, j: number): number => product(vectors[i], vectors[j]);
  return { size: vectors.length, unit, largest: longest + 2 * error, error, vectors, entry };
}

/** Also gives the table's column for each feature, or for each feature after the rows of a rectangular matrix. */
export function matrixOf(table: Table, kind: MatrixKind): { matrix: Matrix; columns: number[] } {
  const { rows, columns, entries } = table;
  if (kind === 'correlation' || kind === 'covariance') return ofObservations(table, kind);
  const unit = unitFor(largestOf(entries));
  const largest = largestOf(entries) / unit;
  const at = (row: number, column: number): number => entries[row * columns + column] / unit;
  const all = [...table.columnNumbers.keys()];
  if (kind === 'symmetric') {
    // x'Ax sees only the symmetric part of A.
    const entry = (i: number, j: number): number => (at(i, j) + at(j, i)) / 2;
    return { matrix: { size: columns, unit, largest, error: ROUNDOFF * largest, entry }, columns: all };
  }
  // The eigenvalues of [[0, A], [A', 0]] are plus and minus the singular values of A, and zeros.
  const entry = (i: number, j: number): number =>
    i < rows === j < rows ? 0 : at(Math.min(i, j), Math.max(i, j) - rows);
  return { matrix: { size: rows + columns, unit, largest, error: 0, entry }, columns: all };
}

function ofObservations(table: Table, kind: MatrixKind): { matrix: Matrix; columns: number[] } {
  const { rows } = table;
  demand(rows >= 2, `a ${kind} needs two rows of data`);
  const transposed = columnMajor(table);
  const all = table.columnNumbers.map((_, at) => transposed.subarray(at * rows, (at + 1) * rows));
  const varies = all.map((column) => column.some((value) => value !== column[0]));
  const columns = [...all.keys()].filter((at) => varies[at] || kind === 'covariance');
  const vectors = columns.map((at) => all[at]);
  const units = vectors.map(center);
  const lengths = vectors.map((vector) => Math.sqrt(product(vector, vector)));
  const deviations = Float64Array.from(lengths, (length, at) => (length / Math.sqrt(rows - 1)) * units[at]);
  // A deviation that underflows must not pass for that of a constant column.
  const widest = Math.max(largestOf(deviations), varies.includes(true) ? Number.MIN_VALUE : 0);
  const root = kind === 'covariance' ? unitFor(widest) : 1;
  demand(root >= 2 ** -511 && root <= 2 ** 511, 'the variances are out of the range of doubles');
  vectors.forEach((vector, at) => {
    const factor = kind === 'covariance' ? units[at] / root / Math.sqrt(rows - 1) : 1 / lengths[at];
    if (lengths[at] > 0) for (let row = 0; row < rows; row++) vector[row] *= factor;
  });
  // Each vector is within (1.5n + √n + 8) u of its length, and a product adds n u.
  const matrix = gramOf(vectors, root * root, (largest) => (5 * rows + 32) * ROUNDOFF * largest);
  return { matrix, columns };
}

/**
 * Overwrites a column with (column − mean) / unit, to within (n + √n + 5) u of its length, and returns the unit.
 * Subtracting the first value leaves at most 1 + √n times that length, whatever the offset. Subtracting the mean
 * leaves a remainder of the mean, and the second time only the error of a sum of n terms.
 */
function center(column: Float64Array): number {
  const unit = unitFor(largestOf(column));
  for (let row = 0; row < column.length; row++) column[row] /= unit;
  for (let pass = 0; pass < 3; pass++) {
    let sum = 0;
    for (let row = 0; row < column.length; row++) sum += column[row];
    const shift = pass === 0 ? column[0] : sum / column.length;
    for (let row = 0; row < column.length; row++) column[row] -= shift;
  }
  return unit;
}
