/** What a list of components explains. Their scores may be correlated, so their variances need not add up. */
import { imageOf, sparseDot } from '../../linalg/deflation.js';
import type { SparseVector } from '../../problem/problem.js';
import type { Sigma } from '../sigma.js';
import type { Component } from '../types.js';

/** A share may pass 1 by this much through rounding alone. */
const SHARE_ROUNDING = 1e-6;

/** A score with no more than this share of its variance left is a combination of the earlier ones. */
const DEPENDENT = 1e-12;

export function featuresAt(
  { names, numbers }: Pick<Sigma, 'names' | 'numbers'>,
  support: readonly number[],
): Component['features'] {
  return names ? support.map((at) => names[at]) : support.map((at) => numbers[at]);
}

/** `first` is the first component's variance, where the solver has it to the last digit. */
export function describeComponents(
  sigma: Sigma,
  vectors: readonly SparseVector[],
  first?: number,
): Component[] {
  const { matrix, trace } = sigma;
  const images = vectors.map((vector) => imageOf(matrix, vector));
  const covariances = vectors.map((vector) => images.map((image) => sparseDot(vector, image)));
  if (first !== undefined) covariances[0][0] = first;
  const adjusted = residualVariances(covariances);
  const shareOf = (variance: number): number | null => {
    const share = variance / trace;
    return trace > 0 && share >= 0 && share <= 1 + SHARE_ROUNDING ? Math.min(share, 1) : null;
  };
  let total = 0;
  return vectors.map(({ support, loadings }, at) => ({
    features: featuresAt(sigma, support),
    loadings: [...loadings],
    variance: covariances[at][at],
    adjustedVariance: adjusted[at],
    share: shareOf(adjusted[at]),
    cumulativeShare: shareOf((total += adjusted[at])),
  }));
}

/** Each score's variance after regression on the earlier ones: the pivots of Gaussian elimination. */
function residualVariances(covariances: readonly number[][]): number[] {
  const rest = covariances.map((row) => [...row]);
  return rest.map((row, at) => {
    const pivot = row[at];
    if (Math.abs(pivot) <= DEPENDENT * Math.abs(covariances[at][at])) return 0;
    for (const later of rest.slice(at + 1)) {
      const multiplier = later[at] / pivot;
      for (let j = at + 1; j < row.length; j++) later[j] -= multiplier * row[j];
    }
    return pivot;
  });
}
