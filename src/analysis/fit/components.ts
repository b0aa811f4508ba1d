/** What a list of components explains. Their scores may be correlated, so their variances need not add up. */
import { imageOf, sparseDot } from '../../linalg/deflation.js';
import { entryOf } from '../../linalg/symmetric.js';
import { largestPositions } from '../../oracle/heuristics/ranking.js';
import type { SparseVector } from '../../problem/problem.js';
import type { Sigma } from '../sigma.js';
import type { Component } from '../types.js';

/** A share may pass 1 by this much through rounding alone. */
const SHARE_ROUNDING = 1e-6;

/** A vector with no more than this share of its square left is a combination of the earlier ones. */
const DEPENDENT = 1e-12;

const MOST_LEFT_OUT = 10;
const NEGLIGIBLE_CORRELATION = 1e-9;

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
  const { matrix, trace, shrinkage: { intensity, ridge } = { intensity: 0, ridge: 0 } } = sigma;
  const written = vectors.map(({ support, loadings }) => {
    const entries = new Float64Array(matrix.size);
    support.forEach((feature, at) => (entries[feature] = loadings[at]));
    return entries;
  });
  const images = vectors.map((vector, at) =>
    imageOf(matrix, vector).map((entry, j) => (1 - intensity) * entry + ridge * written[at][j]),
  );
  const covariances = vectors.map((vector) => images.map((image) => sparseDot(vector, image)));
  const dots = vectors.map((vector) => written.map((other) => sparseDot(vector, other)));
  if (first !== undefined) covariances[0][0] = first;
  const adjusted = addedVariances(covariances, covariances);
  const subspace = addedVariances(dots, covariances);

  const shareOf = (variance: number): number | null => {
    const share = variance / trace;
    return trace > 0 && share >= 0 && share <= 1 + SHARE_ROUNDING ? Math.min(share, 1) : null;
  };
  const variances = Array.from(
    { length: matrix.size },
    (_, j) => (1 - intensity) * entryOf(matrix, j, j) + ridge,
  );
  let total = 0;
  return vectors.map(({ support, loadings }, at) => {
    const variance = covariances[at][at];
    const correlations = variances.map((own, j) => correlationOf(images[at][j], variance, own));
    const strengths = Float64Array.from(correlations, (correlation) => Math.abs(correlation ?? 0));
    for (const feature of support) strengths[feature] = 0;
    const others = largestPositions(strengths, Math.min(MOST_LEFT_OUT, matrix.size)).filter(
      (j) => strengths[j] > NEGLIGIBLE_CORRELATION,
    );
    return {
      features: featuresAt(sigma, support),
      loadings: [...loadings],
      correlations: support.map((feature) => correlations[feature]),
      leftOut: featuresAt(sigma, others).map((feature, t) => ({
        feature,
        correlation: correlations[others[t]]!,
      })),
      variance,
      adjustedVariance: adjusted[at],
      subspaceVariance: subspace[at],
      share: shareOf(adjusted[at]),
      cumulativeShare: shareOf((total += adjusted[at])),
      dotProducts: dots[at].slice(0, at),
      scoreCorrelations: covariances[at]
        .slice(0, at)
        .map((entry, other) => correlationOf(entry, variance, covariances[other][other])),
    };
  });
}

/** Null where a variance is not positive. */
export function correlationOf(covariance: number, first: number, second: number): number | null {
  return first > 0 && second > 0 ? covariance / Math.sqrt(first) / Math.sqrt(second) + 0 : null;
}

/**
 * Gram-Schmidt on the components under the inner product `metric`, and the variance along what is left of each. Under
 * the covariances that is a score's residual variance. Under the dot products, with the remainder at unit length, it
 * is what the component adds to the variance within the span.
 */
function addedVariances(metric: readonly number[][], covariances: readonly number[][]): number[] {
  const form = (matrix: readonly number[][], left: number[], right: number[]): number =>
    left.reduce(
      (sum, weight, i) =>
        weight === 0
          ? sum
          : sum + weight * right.reduce((inner, other, j) => inner + other * matrix[i][j], 0),
      0,
    );
  const basis: { weights: number[]; square: number }[] = [];
  return metric.map((row, at) => {
    const weights = row.map((_, i) => Number(i === at));
    const own = [...weights];
    for (const earlier of basis) {
      const multiplier = form(metric, own, earlier.weights) / earlier.square;
      earlier.weights.forEach((weight, i) => (weights[i] -= multiplier * weight));
    }
    const square = form(metric, weights, weights);
    if (Math.abs(square) <= DEPENDENT * Math.abs(row[at])) return 0;
    basis.push({ weights, square });
    return metric === covariances ? square : form(covariances, weights, weights) / (at === 0 ? 1 : square);
  });
}
