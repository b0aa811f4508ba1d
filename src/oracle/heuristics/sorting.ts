import type { Operator } from '../../linalg/operator.js';
import { componentOn, type Component } from '../component.js';
import { largestPositions } from './ranking.js';

/** The k features of largest variance. Variances that differ only by rounding tie, and the first wins. */
export function sorting(operator: Operator, cardinality: number): Component {
  const variances = operator.entryError > 0 ? operator.diagonal.map(Math.fround) : operator.diagonal;
  return componentOn(operator, largestPositions(variances, cardinality));
}
