/** Σ as plain data: either its entries, or a factor from which any entry can be computed. */

export interface DenseSymmetric {
  readonly kind: 'dense';
  readonly size: number;
  /** All size² entries: finite, and exactly symmetric. */
  readonly entries: Float64Array;
}

/** Σ = B'B, never stored. */
export interface GramSymmetric {
  readonly kind: 'gram';
  readonly size: number;
  /** The number of rows of B. */
  readonly depth: number;
  /** B, one column after another. */
  readonly factor: Float64Array;
}

export type SymmetricMatrix = DenseSymmetric | GramSymmetric;

/** Σ_ij, with positions from 0. */
export function entryOf(matrix: SymmetricMatrix, row: number, column: number): number {
  if (matrix.kind === 'dense') return matrix.entries[row * matrix.size + column];
  const { depth, factor } = matrix;
  let sum = 0;
  for (let t = 0; t < depth; t++) sum += factor[row * depth + t] * factor[column * depth + t];
  return sum;
}

export function traceOf(matrix: SymmetricMatrix): number {
  let sum = 0;
  for (let i = 0; i < matrix.size; i++) sum += entryOf(matrix, i, i);
  return sum;
}
