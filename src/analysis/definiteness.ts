/** Telling a user that a matrix cannot be a covariance. The search itself holds for any symmetric matrix. */
import { labelOf } from '../data/wording.js';
import { hasCholesky } from '../linalg/definite.js';
import type { DenseSymmetric } from '../linalg/symmetric.js';
import { largestMagnitude } from '../linalg/vectors.js';
import { type Sigma } from './sigma.js';

/** Entries saved with six digits are off by this share of the largest, which moves an eigenvalue by p times it. */
const ENTRY_ROUNDING = 1e-6;

/** Above this size the p³/6 steps of a factorisation would rival the search. */
const LARGEST_FACTORED = 300;

/** A note if Σ is not positive semidefinite beyond rounding, as far as that is cheap to see. */
export async function definitenessNotes(sigma: Sigma<DenseSymmetric>): Promise<string[]> {
  const evidence = await findEvidence(sigma);
  if (evidence === undefined) return [];
  return [
    `${sigma.origin} is not positive semidefinite, so it is not a covariance or correlation matrix: ${evidence}. The answer holds for the matrix as it is.`,
  ];
}

async function findEvidence({ matrix, names, numbers }: Sigma<DenseSymmetric>): Promise<string | undefined> {
  const { size, entries } = matrix;
  const unit = largestMagnitude(matrix.entries);
  if (unit === 0) return undefined;

  const negative = numbers.findIndex((_, i) => entries[i * size + i] / unit < -ENTRY_ROUNDING);
  if (negative >= 0) {
    const column = labelOf((names ?? numbers)[negative]);
    return `the diagonal entry of column ${column} is ${entries[negative * size + negative]}`;
  }
  if (size > LARGEST_FACTORED) return undefined;

  const scaled = entries.map((entry) => entry / unit);
  if (hasCholesky(scaled, size, size * ENTRY_ROUNDING)) return undefined;
  const { EigenvalueDecomposition, Matrix } = await import('ml-matrix');
  const dense = Matrix.from1DArray(size, size, scaled);
  const { realEigenvalues } = new EigenvalueDecomposition(dense, { assumeSymmetric: true });
  return `its smallest eigenvalue is ${Number((unit * Math.min(...realEigenvalues)).toPrecision(3))}`;
}
