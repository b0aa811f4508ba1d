/** The components of an answer to one of `fit`'s models. The general route has only the model's variables. */
import type { Recovered } from '../../compiler/index.js';
import { entryOf, type SymmetricMatrix } from '../../linalg/symmetric.js';
import { leadingEntry } from '../../linalg/vectors.js';
import type { SparseVector } from '../../problem/problem.js';
import type { Answer } from '../pipeline.js';
import type { FitOptions } from '../types.js';

export function nonZerosOf(entries: readonly number[]): SparseVector {
  const support = entries.flatMap((entry, at) => (entry === 0 ? [] : [at]));
  return { support, loadings: support.map((at) => entries[at]) };
}

/** A required feature is listed even where its best loading is zero. */
export function withFeatures({ support, loadings }: SparseVector, features: readonly number[]): SparseVector {
  const byFeature = new Map(support.map((feature, at) => [feature, loadings[at]]));
  const all = [...new Set([...support, ...features])].sort((left, right) => left - right);
  return { support: all, loadings: all.map((feature) => byFeature.get(feature) ?? 0) };
}

export async function vectorsOf(
  { vectors, recovered }: Answer,
  matrix: SymmetricMatrix,
  joint: FitOptions['joint'],
  count: number,
): Promise<readonly SparseVector[]> {
  if (vectors || !recovered) return vectors ?? [];
  if (joint === 'common') return leadingVectors(matrix, recovered, count);
  if (!joint) return [nonZerosOf(recovered.variables.x as number[])];
  const rows = recovered.variables.W as number[][];
  return rows[0].map((_, column) => nonZerosOf(rows.map((row) => row[column])));
}

/** The model's X is only the projection onto these. */
async function leadingVectors(
  matrix: SymmetricMatrix,
  { variables }: Recovered,
  count: number,
): Promise<SparseVector[]> {
  const { eigenpairsOf } = await import('../../linalg/eigenpairs.js');
  const { support } = nonZerosOf(variables.z as number[]);
  const pairs = eigenpairsOf(support.map((i) => support.map((j) => entryOf(matrix, i, j))));
  return pairs
    .reverse()
    .slice(0, count)
    .map(({ vector }) => {
      const lead = leadingEntry(vector, 1e-10);
      return { support, loadings: Array.from(vector, (entry) => (lead < 0 ? 0 - entry : entry)) };
    });
}
