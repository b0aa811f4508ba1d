import type { StandardForm } from '../standard-form.js';
import { findLeaves } from './leaves.js';
import { PAIR_COST, transformCost } from './matrix-columns.js';

/** The scalings and eigenvalues of a semidefinite cone in one iteration, counted in dense transforms. */
const TRANSFORMS = 40;

/** What the passes over A in one iteration cost for each row and entry. */
const ENTRY_COST = 600;

/**
 * The floating-point operations of one iteration, with those of plain loops weighted by how much slower they are
 * than the kernels. It takes time linear in the entries of A.
 */
export function iterationCost(form: StandardForm): number {
  const { starts, b, c, cones } = form;
  const size = c.length - findLeaves(form).length;
  let cost = size ** 3 / 3 + ENTRY_COST * (b.length + starts[b.length]);
  const outerCost = (from: number, to: number): number =>
    (PAIR_COST * Math.min(size, starts[to] - starts[from]) ** 2) / 2;

  let from = cones.zero + cones.nonnegative;
  for (const length of cones.secondOrder) cost += outerCost(from, (from += length));
  for (let row = 0; row < from; row++) cost += outerCost(row, row + 1);
  for (const side of cones.semidefinite) {
    const entries = -starts[from] + starts[(from += (side * (side + 1)) / 2)];
    const byEntries = (PAIR_COST * entries ** 2) / 2;
    const byProducts = Math.min(size, entries) * (transformCost(side) + (PAIR_COST * entries) / 4);
    cost += Math.min(byEntries, byProducts) + TRANSFORMS * transformCost(side);
  }
  return cost;
}
