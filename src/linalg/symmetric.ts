/** Σ as plain data: either its entries, or a factor from which any entry can be computed. */
import { roundUp } from './rounding.js';
import { largestMagnitude } from './vectors.js';

export interface DenseSymmetric {
  readonly kind: 'dense';
  readonly size: number;
  /** All size² entries: finite, and exactly symmetric. */
  readonly entries: Float64Array;
  /** Where the entries were computed: entry i, j is within radii[i] × radii[j] of the exact one. */
  readonly radii?: Float64Array;
  /** Whether the exact matrix is known to be positive semidefinite. */
  readonly semidefinite?: boolean;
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

/** At least the error of any entry. */
export function entryErrorOf({ radii }: DenseSymmetric): number {
  return radii ? roundUp(largestMagnitude(radii) ** 2) + Number.MIN_VALUE : 0;
}

export function traceOf(matrix: SymmetricMatrix): number {
  let sum = 0;
  for (let i = 0; i < matrix.size; i++) sum += entryOf(matrix, i, i);
  return sum;
}
