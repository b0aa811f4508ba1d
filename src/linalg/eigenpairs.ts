import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Eigenpair } from './lanczos.js';

/** Every eigenpair of a small symmetric matrix, from the smallest value up. */
export function eigenpairsOf(rows: number[][]): Eigenpair[] {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(rows), {
    assumeSymmetric: true,
  });
  return realEigenvalues.map((value, at) => ({
    value,
    vector: Float64Array.from(eigenvectorMatrix.getColumn(at)),
  }));
}
