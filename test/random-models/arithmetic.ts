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
