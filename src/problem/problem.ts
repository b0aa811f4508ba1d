import type { SymmetricMatrix } from '../linalg/symmetric.js';

/**
 * Maximise `scale × λmax(Σ_S) + offset` over the non-empty supports S of at most `cardinality` features.
 * Σ is any symmetric matrix, scale > 0, and 1 <= cardinality <= the size of Σ.
 */
export interface SparseEigenvalueProblem {
  readonly kind: 'sparse-eigenvalue';
  readonly matrix: SymmetricMatrix;
  readonly cardinality: number;
  readonly scale: number;
  readonly offset: number;
}

/** What a back end receives. Every problem is a maximisation; the compiler negates the others. */
export type Problem = SparseEigenvalueProblem;

/** A unit vector, by its non-zeros. Positions start at 0 and ascend; the first largest loading is positive. */
export interface SparseVector {
  readonly support: readonly number[];
  readonly loadings: readonly number[];
}
