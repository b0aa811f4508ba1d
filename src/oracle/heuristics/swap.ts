import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { gradientOf, improves, type Component } from '../component.js';
import { PLAIN, type Variant } from '../variant.js';
import { largerEigenvalue, largestPositions } from './ranking.js';

const WEAKEST_MEMBERS = 12;
const STRONGEST_OUTSIDERS = 48;
const SWAPS_SOLVED = 3;

/** Local search: exchanges one feature for another while that raises the variance. */
export function* swapSearch(operator: Operator, start: Component, variant: Variant = PLAIN): Task<Component> {
  for (let current = start; ;) {
    const next = yield* betterNeighbor(operator, current, variant);
    if (!next) return current;
    current = next;
    yield;
  }
}

/** Ranks swaps by the best vector in the plane of x without i and of e_j, then solves the first few exactly. */
function* betterNeighbor(
  operator: Operator,
  current: Component,
  variant: Variant,
): Task<Component | undefined> {
  const { support, loadings, value } = current;
  const { diagonal, size } = operator;
  if (support.length === size) return undefined;
  const gradient = gradientOf(operator, current);
  const members = largestPositions(
    loadings.map((loading) => -Math.abs(loading)),
    WEAKEST_MEMBERS,
  );
  const openings = members.map((member) => variant.openBeside(support.filter((_, i) => i !== member)));
  const promise = new Float64Array(size).fill(-Infinity);
  for (let j = 0; j < size; j++) {
    if ((variant.nonnegative && gradient[j] < 0) || !openings.some((isOpen) => isOpen(j))) continue;
    promise[j] = largerEigenvalue(value, diagonal[j], gradient[j]);
  }
  for (const feature of support) promise[feature] = -Infinity;
  const outsiders = Int32Array.from(largestPositions(promise, STRONGEST_OUTSIDERS)).filter(
    (j) => promise[j] > -Infinity,
  );

  const estimates = new Float64Array(members.length * outsiders.length).fill(-Infinity);
  const column = new Float64Array(outsiders.length);
  members.forEach((member, row) => {
    const share = loadings[member] ** 2;
    const rest = Math.max(1 - share, 1e-12);
    const remaining = (value - share * (2 * value - diagonal[support[member]])) / rest;
    operator.multiply(outsiders, support.subarray(member, member + 1), loadings.subarray(member), column);
    for (let at = 0; at < outsiders.length; at++) {
      const feature = outsiders[at];
      if (!openings[row](feature)) continue;
      const between = (gradient[feature] - column[at]) / Math.sqrt(rest);
      estimates[row * outsiders.length + at] = largerEigenvalue(remaining, diagonal[feature], between);
    }
  });

  for (const swap of largestPositions(estimates, SWAPS_SOLVED)) {
    const swapped = support.with(
      members[Math.floor(swap / outsiders.length)],
      outsiders[swap % outsiders.length],
    );
    if (!(yield* variant.allows(swapped))) continue;
    const candidate = variant.componentOn(operator, swapped, current);
    if (improves(candidate, current)) return candidate;
  }
  return undefined;
}
