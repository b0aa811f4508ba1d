import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { componentOn, gradientOf, improves, type Component } from '../component.js';
import { largestPositions } from './ranking.js';

/**
 * The truncated power method of Yuan and Zhang: multiply by Σ and keep the k largest entries. Between products we
 * move to the best vector on the support, so a few products with all of Σ do the work of many.
 */
export function* truncatedPower(operator: Operator, cardinality: number, start: Component): Task<Component> {
  for (let current = start; ;) {
    const scores = gradientOf(operator, current);
    for (let j = 0; j < scores.length; j++) scores[j] = Math.abs(scores[j]);
    const support = Int32Array.from(largestPositions(scores, cardinality)).sort();
    const { length } = current.support;
    if (support.length === length && current.support.every((feature, i) => feature === support[i]))
      return current;
    const next = componentOn(operator, support, current);
    if (!improves(next, current)) return current;
    current = next;
    yield;
  }
}
