/**
 * Deflation of a semidefinite Σ that is known only to within its radii.
 *
 * With the components as the columns of X, and any V, let P = I − XV'. Then P'ΣP is the covariance of the features less
 * some combinations of the scores. It is semidefinite, and at least the Schur complement, which it equals where V holds
 * the regression coefficients. So an error in V spoils no bound. Starting from the whole Σ each time keeps the radii
 * from being multiplied at every step.
 */
import { imageOf, sparseDot, type Sparse } from './deflation.js';
import { UNDERFLOW_RADIUS, UNIT_ROUNDOFF } from './rounding.js';
import type { DenseSymmetric } from './symmetric.js';
import { addMultiple } from './vectors.js';

/** The rows of P that differ from those of I, by feature. */
type Projection = Map<number, Float64Array>;

export function residualOf(whole: DenseSymmetric, components: readonly Sparse[]): DenseSymmetric {
  const { size } = whole;
  const coefficients = regressionOn(whole, components);
  const projection: Projection = new Map();
  components.forEach(({ support, loadings }, t) =>
    support.forEach((feature, at) => {
      if (!projection.has(feature))
        projection.set(
          feature,
          Float64Array.from({ length: size }, (_, j) => Number(j === feature)),
        );
      addMultiple(projection.get(feature)!, -loadings[at], coefficients[t]);
    }),
  );
  const entries = transposedTimes(transposedTimes(whole.entries, size, projection), size, projection);
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) entries[j * size + i] = entries[i * size + j];
  return { ...whole, entries, radii: radiiOf(whole, components, coefficients, projection) };
}

/** The columns of V, by Gram-Schmidt on the scores and then back substitution. */
function regressionOn(whole: DenseSymmetric, components: readonly Sparse[]): Float64Array[] {
  const images: Float64Array[] = [];
  const coefficients: Float64Array[] = [];
  for (const x of components) {
    const image = imageOf(whole, x);
    images.forEach((earlier, t) => addMultiple(image, -sparseDot(x, coefficients[t]), earlier));
    const variance = sparseDot(x, image);
    images.push(image);
    coefficients.push(image.map((entry) => (variance > 0 ? entry / variance : 0)));
  }
  for (let t = components.length - 2; t >= 0; t--) {
    const overlaps = components.map((x) => sparseDot(x, coefficients[t]));
    for (let later = t + 1; later < components.length; later++)
      addMultiple(coefficients[t], -overlaps[later], coefficients[later]);
  }
  return coefficients;
}

/** A'P. */
function transposedTimes(entries: Float64Array, size: number, projection: Projection): Float64Array {
  const result = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    const target = result.subarray(i * size, (i + 1) * size);
    for (let j = 0; j < size; j++) {
      const row = projection.get(j);
      if (row) addMultiple(target, entries[j * size + i], row);
      else target[j] += entries[j * size + i];
    }
  }
  return result;
}

/**
 * Let σ_i σ_j bound entry i, j, and a = |P|'σ. Σ's own radii r become |P|'r. The two products lose at most θ² a_i a_j.
 * P itself is rounded, by some D with |D|'σ <= b, which costs a_i b_j + b_i a_j + b_i b_j. That is at most the product
 * of the radii θa + b/θ, and since b is near uσ, a θ well above √u balances the two.
 */
function radiiOf(
  { size, entries, radii = new Float64Array(size) }: DenseSymmetric,
  components: readonly Sparse[],
  coefficients: readonly Float64Array[],
  projection: Projection,
): Float64Array {
  const theta = Math.sqrt((2 * projection.size + 8192) * UNIT_ROUNDOFF);
  const underflow = (projection.size + 1) * UNDERFLOW_RADIUS;
  const deviations = radii.map((radius, i) => Math.sqrt(Math.abs(entries[i * (size + 1)])) + radius);
  const weights = radii.map((radius, i) => radius + 2 * theta * deviations[i] + underflow);
  const result = weights.map((weight, j) => underflow + (projection.has(j) ? 0 : weight));
  for (const [feature, row] of projection) addMultiple(result, weights[feature], row.map(Math.abs));

  const share = ((components.length + 2) * UNIT_ROUNDOFF) / theta;
  addMultiple(result, share, deviations);
  components.forEach(({ support, loadings }, t) => {
    const spread = sparseDot({ support, loadings: loadings.map(Math.abs) }, deviations);
    addMultiple(result, share * spread, coefficients[t].map(Math.abs));
  });
  return result;
}
