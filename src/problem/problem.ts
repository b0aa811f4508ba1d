import type { SymmetricMatrix } from '../linalg/symmetric.js';

/** lower <= Σ values[t] × z[columns[t]] <= upper, where either side may be infinite. Each column appears once. */
export interface SideRow {
  /** In the user's terms, such as `group[2]`. */
  readonly name: string;
  readonly columns: readonly number[];
  readonly values: readonly number[];
  readonly lower: number;
  readonly upper: number;
}

/**
 * Linear constraints on a binary vector z. Its first entries mark the features, and any others are the model's own
 * switches. A support is allowed if it lies within the marked features of some z that meets every row.
 */
export interface SideConstraints {
  /** The length of z, at least the number of features. */
  readonly size: number;
  readonly rows: readonly SideRow[];
}

/**
 * Maximise `scale × λmax(Σ_S) + offset` over the non-empty, allowed supports S of at most `cardinality` features.
 * Σ is any symmetric matrix, scale > 0, and 1 <= cardinality <= the size of Σ.
 */
export interface SparseEigenvalueProblem {
  readonly kind: 'sparse-eigenvalue';
  readonly matrix: SymmetricMatrix;
  readonly cardinality: number;
  readonly scale: number;
  readonly offset: number;
  /** A budget that the model puts on z, rather than on the support itself, is one of the rows too. */
  readonly side?: SideConstraints;
  /** In place of λmax, the largest x'Σx over the unit vectors x >= 0 on S. */
  readonly nonnegative?: boolean;
}

/**
 * Maximise `scale × Σ x_t'Σx_t + offset` over orthonormal components x_t, one for each entry of `cardinalities`.
 * With `common` they lie on one support, whose size every entry repeats; with `disjoint`, each on its own.
 */
export interface JointProblem extends Pick<SparseEigenvalueProblem, 'matrix' | 'scale' | 'offset'> {
  readonly kind: 'joint';
  readonly supports: 'common' | 'disjoint';
  readonly cardinalities: readonly number[];
  /** They hold for the common support, or for each of the disjoint ones, whose z then mark no feature twice. */
  readonly side?: SideConstraints;
  /** Only with disjoint supports. */
  readonly nonnegative?: boolean;
}

/**
 * The relaxation of Table 5: maximise `scale × ⟨Σ, X⟩ + offset` over symmetric X and z in [0, 1], with trace X = 1,
 * Σ z_i <= cardinality, ‖X‖₁ <= cardinality, and Σ_j X_ij² <= X_ii z_i for each i.
 */
export interface RowRelaxationProblem extends Omit<SparseEigenvalueProblem, 'kind' | 'side' | 'nonnegative'> {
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
  /** Under side constraints: the ascending entries that are 1 in a z which allows the support. */
  readonly marked?: readonly number[];
}
