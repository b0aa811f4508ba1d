import type { Operator } from '../linalg/operator.js';
import { componentOn, hasMixedSigns } from './component.js';
import { Tolerance } from './tolerance.js';

/**
 * Whether a search for non-negative loadings at this very τ may pass over all that contains the support.
 *
 * If some x >= 0 passes τ, take one of minimal support S. Any y within S that passes τ is then non-zero and of one
 * sign all over S, or else moving x along ±y would zero a loading and still pass. So mixed signs bar a support.
 */
export function isBarredBySigns(
  operator: Operator,
  cardinality: number,
  support: readonly number[],
  threshold: number,
): boolean {
  // The tree proves τ plus one allowance, and a second covers the rounding in this value.
  const margin = 2 * new Tolerance(operator, cardinality, 0, 0).allowance(threshold);
  const leading = componentOn(operator, support);
  return hasMixedSigns(leading) && leading.value > threshold + margin;
}
