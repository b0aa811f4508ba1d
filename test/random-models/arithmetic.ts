/** The little linear algebra that the truth needs, on plain arrays and ml-matrix. */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { subsets } from '../support/enumeration.js';

export const range = (size: number): number[] => Array.from({ length: size }, (_, at) => at);
export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
export const dot = (left: number[], right: number[]): number => sum(left.map((entry, i) => entry * right[i]));
export const norm1 = (values: number[]): number => sum(values.map(Math.abs));
export const times = (factor: number, values: number[]): number[] => values.map((value) => factor * value);
export const trace = (rows: number[][]): number => sum(rows.map((row, i) => row[i]));
export const column = (rows: number[][], at: number): number[] => rows.map((row) => row[at]);
export const bilinear = (x: number[], rows: number[][], y: number[]): number =>
  sum(rows.map((row, i) => x[i] * dot(row, y)));

/** Every list of this length over the values. */
export const tuples = (length: number, values = [0, 1]): number[][] =>
  length === 0 ? [[]] : tuples(length - 1, values).flatMap((head) => values.map((last) => [...head, last]));

/** Every non-empty subset of 0..size − 1. */
export const supports = (size: number): number[][] => range(size).flatMap((at) => [...subsets(size, at + 1)]);

/** The vector of this size with the entries on the support, and zeros elsewhere. */
export const spread = (entries: number[], support: number[], size: number): number[] =>
  range(size).map((i) => entries[support.indexOf(i)] ?? 0);

/** The unit vectors on a support, orthogonal to `normal`, at which a quadratic form is stationary. */
export function orthogonalEigenvectors(rows: number[][], support: number[], normal: number[]): number[][] {
  const own = support.map((i) => normal[i]);
  const directions = eigenpairs(own.map((entry) => times(entry, own))).filter(({ value }) => value < 1e-9);
  if (directions.length === 0) return [];
  const basis = directions.map(({ vector }) => spread(vector, support, rows.length));
  return eigenpairs(basis.map((left) => basis.map((right) => bilinear(left, rows, right)))).map(
    ({ vector }) => range(rows.length).map((i) => dot(vector, column(basis, i))),
  );
}

/** The eigenpairs of a principal submatrix, ascending, with the vectors at full size. */
export function eigenpairs(rows: number[][], support = range(rows.length)) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    new Matrix(rows).selection(support, support),
    { assumeSymmetric: true },
  );
  return realEigenvalues.map((value, at) => ({
    value,
    vector: spread(eigenvectorMatrix.getColumn(at), support, rows.length),
  }));
}
