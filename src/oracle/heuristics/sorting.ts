import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import type { Component } from '../component.js';
import { PLAIN, type Variant } from '../variant.js';

/**
 * The k features of largest variance, of those that the rows allow, which must be some. Variances that differ only
 * by rounding tie, and the first wins.
 */
export function* sorting(operator: Operator, cardinality: number, variant: Variant = PLAIN): Task<Component> {
  const variances = operator.entryError > 0 ? operator.diagonal.map(Math.fround) : operator.diagonal;
  return variant.componentOn(operator, yield* variant.choose(variances, cardinality));
}
