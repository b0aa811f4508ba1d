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

/**
 * The relaxation of Table 5: maximise `scale × ⟨Σ, X⟩ + offset` over symmetric X and z in [0, 1], with trace X = 1,
 * Σ z_i <= cardinality, ‖X‖₁ <= cardinality, and Σ_j X_ij² <= X_ii z_i for each i.
 */
export interface RowRelaxationProblem extends Omit<SparseEigenvalueProblem, 'kind'> {
  readonly kind: 'row-relaxation';
}

/** A point of that relaxation. X is listed by the non-zeros of its lower triangle, with positions from 0. */
export interface RelaxedPoint {
  readonly z: Float64Array;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** A unit vector, by its non-zeros. Positions start at 0 and ascend; the first largest loading is positive. */
export interface SparseVector {
  readonly support: readonly number[];
  readonly loadings: readonly number[];
}
