/** Which features the relaxation is solved on. These choices decide its speed, and no bound depends on them. */
import type { Operator } from '../../linalg/operator.js';
import { listedRow, type RowLists } from '../../linalg/row-lists.js';
import { descendingOrder, sumOfLargest } from './dual.js';

/** The right end of each row's Gershgorin disc over its k − 1 largest entries: a first guess at which rows matter. */
export function discs(operator: Operator, lists: RowLists, cardinality: number): Float64Array {
  const magnitudes = new Float64Array(lists.length);
  return operator.diagonal.map((variance, i) => {
    const { values, floor } = listedRow(operator, lists, i);
    for (let at = 0; at < values.length; at++) magnitudes[at] = Math.abs(values[at]);
    const listed = Math.min(cardinality - 1, values.length);
    const radius = sumOfLargest(magnitudes.subarray(0, values.length), listed);
    return variance + radius + (cardinality - 1 - listed) * floor;
  });
}

/**
 * The features to add: none if no outsider's φ_i spoils the sum of the k largest. Each entrant passes its entries on
 * to neighbours outside, which may spoil the sum next, so the set grows by at least half, and at most doubles.
 */
export function entrantsOf(members: ReadonlySet<number>, gains: Float64Array, cardinality: number): number[] {
  const level = Float64Array.from(members, (feature) => gains[feature]).sort()[members.size - cardinality];
  const outsiders = descendingOrder(gains).filter((feature) => !members.has(feature));
  const spoilers = outsiders.filter((feature) => gains[feature] > level).length;
  if (spoilers === 0) return [];
  return outsiders.slice(0, Math.min(members.size, Math.max(2 * spoilers, Math.ceil(members.size / 2))));
}
