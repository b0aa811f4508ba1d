/** Σx for a sparse x, and what is left of Σ once that component's score is accounted for. */
import type { GramSymmetric, SymmetricMatrix } from './symmetric.js';

export interface Sparse {
  readonly support: readonly number[];
  readonly loadings: readonly number[];
}

/** Σ weights[t] × (vector number support[t]), where the vectors lie one after another. */
function combined(vectors: Float64Array, length: number, { support, loadings }: Sparse): Float64Array {
  const sum = new Float64Array(length);
  support.forEach((which, t) => {
    for (let i = 0; i < length; i++) sum[i] += loadings[t] * vectors[which * length + i];
  });
  return sum;
}

function dotColumns({ size, depth, factor }: GramSymmetric, vector: Float64Array): Float64Array {
  const dots = new Float64Array(size);
  for (let j = 0; j < size; j++) for (let i = 0; i < depth; i++) dots[j] += factor[j * depth + i] * vector[i];
  return dots;
}

/** Σx: each feature's covariance with the score. */
export function imageOf(matrix: SymmetricMatrix, x: Sparse): Float64Array {
  if (matrix.kind === 'dense') return combined(matrix.entries, matrix.size, x);
  return dotColumns(matrix, combined(matrix.factor, matrix.depth, x));
}

export function sparseDot({ support, loadings }: Sparse, vector: ArrayLike<number>): number {
  return support.reduce((sum, feature, t) => sum + loadings[t] * vector[feature], 0);
}

/**
 * The Schur complement Σ − Σx x'Σ / x'Σx, for x'Σx > 0: the covariance of the residuals, after each feature is
 * regressed on the score. With observations it is one more factor, so it is no more stored than Σ was.
 * A matrix with radii needs `residualOf` instead.
 */
export function deflated(matrix: SymmetricMatrix, x: Sparse): SymmetricMatrix {
  const image = imageOf(matrix, x);
  const deviation = Math.sqrt(sparseDot(x, image));
  const shares = image.map((entry) => entry / deviation);
  if (matrix.kind === 'dense')
    return { ...matrix, entries: lessOuterProduct(matrix.entries, shares, shares) };
  const score = combined(matrix.factor, matrix.depth, x).map((entry) => entry / deviation);
  return { ...matrix, factor: lessOuterProduct(matrix.factor, shares, score) };
}

function lessOuterProduct(entries: Float64Array, outer: Float64Array, inner: Float64Array): Float64Array {
  const result = entries.slice();
  for (let i = 0, at = 0; i < outer.length; i++) {
    for (let j = 0; j < inner.length; j++) result[at++] -= outer[i] * inner[j];
  }
  return result;
}
