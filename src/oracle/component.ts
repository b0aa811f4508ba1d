import { leadingEigenpair, normalize } from '../linalg/lanczos.js';
import type { Operator } from '../linalg/operator.js';
import { dot, leadingEntry } from '../linalg/vectors.js';

/** A feasible point: unit loadings on an ascending support, and the variance that they explain. */
export interface Component {
  readonly support: Int32Array;
  readonly loadings: Float64Array;
  readonly value: number;
}

/** The error of an eigenvalue is about the square of the residual, so a search needs far less than a report. */
const SEARCH_RESIDUAL = 1e-9;
const REPORT_RESIDUAL = 1e-14;

/** Loadings closer than this are equal but for rounding. */
const NEGLIGIBLE = 1e-10;

/**
 * Fixed irregular numbers in [−½, ½): a start that no structured eigenvector is orthogonal to. They come from a hash,
 * because the multiples of an irrational number cancel, modulo 1, in sums with small whole coefficients.
 */
export function jitter(feature: number): number {
  let bits = Math.imul(feature + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) / 2 ** 32;
}

function solve(operator: Operator, support: Int32Array, start: Float64Array, residual: number): Component {
  const { value, vector } = leadingEigenpair(
    (input, result) => operator.multiply(support, support, input, result),
    start,
    residual * operator.largest,
  );
  return { support, loadings: vector, value };
}

/** The best component on these features, starting from the loadings of a similar one if there is one. */
export function componentOn(operator: Operator, features: ArrayLike<number>, near?: Component): Component {
  const support = Int32Array.from(features).sort();
  const start = new Float64Array(support.length);
  for (let i = 0, j = 0; i < support.length; i++) {
    while (near && j < near.support.length && near.support[j] < support[i]) j++;
    start[i] = 1e-3 * jitter(support[i]) + (near?.support[j] === support[i] ? near.loadings[j] : 0);
  }
  return solve(operator, support, start, SEARCH_RESIDUAL);
}

export function hasMixedSigns({ loadings }: Component): boolean {
  return loadings.some((loading) => loading > 0) && loadings.some((loading) => loading < 0);
}

/** A component with no negative loading. While the best one has both signs, it keeps the features of one sign. */
export function nonnegativeOn(operator: Operator, features: ArrayLike<number>, near?: Component): Component {
  let current = componentOn(operator, features, near);
  while (hasMixedSigns(current)) {
    const mixed = current;
    const [positive, negative] = [1, -1].map((sign) =>
      componentOn(
        operator,
        mixed.support.filter((_, i) => sign * mixed.loadings[i] > 0),
        mixed,
      ),
    );
    current = improves(negative, positive) ? negative : positive;
  }
  return { ...current, loadings: current.loadings.map(Math.abs) };
}

/** Better by more than rounding, so that searches end and ties go to the first found. */
export function improves(candidate: Component, incumbent: Component): boolean {
  return candidate.value > incumbent.value + 1e-14 * Math.abs(incumbent.value);
}

/** (Σx)_j for every feature j. */
export function gradientOf(operator: Operator, { support, loadings }: Component): Float64Array {
  const gradient = new Float64Array(operator.size);
  operator.multiply(operator.everything, support, loadings, gradient);
  return gradient;
}

/** The component as it is reported: converged, without zeros, and with its first largest loading positive. */
export function finalize(operator: Operator, component: Component, nonnegative = false): Component {
  const converged = solve(operator, component.support, component.loadings, REPORT_RESIDUAL);
  // Where eigenvalues nearly tie, converging can turn the vector out of the orthant.
  const hasStrayed = nonnegative && converged.loadings.some((loading) => loading < -NEGLIGIBLE);
  const exact = hasStrayed ? component : converged;
  const support = exact.support.filter((_, i) => Math.abs(exact.loadings[i]) > NEGLIGIBLE);
  const loadings = exact.loadings.filter((loading) => Math.abs(loading) > NEGLIGIBLE);
  normalize(loadings);
  const lead = leadingEntry(loadings, NEGLIGIBLE);
  if (lead < 0) loadings.forEach((loading, i) => (loadings[i] = -loading));
  const image = new Float64Array(support.length);
  operator.multiply(support, support, loadings, image);
  return { support, loadings, value: dot(loadings, image) };
}
