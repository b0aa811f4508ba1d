import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { gradientOf, improves, type Component } from '../component.js';
import { PLAIN, type Variant } from '../variant.js';

/**
 * The truncated power method of Yuan and Zhang: multiply by Σ and keep the k largest entries. Between products we
 * move to the best vector on the support, so a few products with all of Σ do the work of many.
 */
export function* truncatedPower(
  operator: Operator,
  cardinality: number,
  start: Component,
  variant: Variant = PLAIN,
): Task<Component> {
  for (let current = start; ;) {
    const scores = scoresOf(operator, current, variant);
    const support = Int32Array.from(yield* variant.choose(scores, cardinality)).sort();
    const { length } = current.support;
    if (support.length === length && current.support.every((feature, i) => feature === support[i]))
      return current;
    const next = variant.componentOn(operator, support, current);
    if (!improves(next, current)) return current;
    current = next;
    yield;
  }
}

/** A feature that adds nothing is left out, so that on [[0, A], [A', 0]] a start keeps its own side to itself. */
function scoresOf(operator: Operator, current: Component, { nonnegative }: Variant): Float64Array {
  const scores = gradientOf(operator, current);
  for (let j = 0; j < scores.length; j++) {
    const score = nonnegative ? scores[j] : Math.abs(scores[j]);
    scores[j] = score > 0 ? score : -Infinity;
  }
  for (const feature of current.support) scores[feature] = Math.max(scores[feature], 0);
  return scores;
}
