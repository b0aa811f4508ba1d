import { UNIT_ROUNDOFF } from '../../linalg/rounding.js';
import type { Workspace } from '../../linalg/workspace.js';
import type { Node } from '../node.js';
import { Basket } from './basket.js';
import type { Quotas } from './quotas.js';

/** Every multiplier gives a bound, so the search for the best may stop early. */
const MULTIPLIER_STEPS = 6;
const CLOSE_ENOUGH = 1.002;

/**
 * The row sums of a dense node over the choices that its quotas allow. With values v, costs c and the room B that
 * the row's own feature leaves, each μ >= 0 bounds a sum by μB plus the best basket of the v_j − μ c_j.
 */
export class Selection {
  private readonly basket: Basket;
  /** The positions that were ever in the row's basket, with their values. */
  private readonly candidates: Int32Array;
  private readonly worths: Float64Array;
  private candidateCount = 0;

  constructor(
    private readonly workspace: Workspace,
    readonly quotas: Quotas,
    private readonly positiveOnly: boolean,
  ) {
    this.basket = new Basket(quotas);
    this.candidates = new Int32Array(quotas.order.length);
    this.worths = new Float64Array(quotas.order.length);
  }

  /** Whether it can tell more than the plain sums of magnitudes. */
  helps(node: Node): boolean {
    return node.form === 'dense' && (this.quotas.bind || (this.positiveOnly && !node.clipped));
  }

  /** `leads` bounds each sum where one more feature must still fit, and `leads + lasts` the whole sum. */
  rowSums(
    node: Node,
    weights: Float64Array,
    squared: boolean,
    leads: Float64Array,
    lasts: Float64Array,
  ): void {
    const { basket, quotas } = this;
    const { size, stride, picks } = node;
    const matrix = new Float64Array(this.workspace.memory.buffer, node.address, size * stride);
    for (let i = 0; i < size; i++) {
      const room = Math.max(0, quotas.room - quotas.costs[i]);
      basket.reset(picks - 1, i);
      this.scan(matrix, i * stride, size, weights, squared, room);
      leads[i] = basket.lead;
      lasts[i] = basket.floor;
      if (basket.cost > room) this.price(i, picks - 1, room, leads, lasts);
    }
  }

  /** The cheapest come first, so one that never enters the basket is beaten at every multiplier. */
  private scan(
    matrix: Float64Array,
    start: number,
    size: number,
    weights: Float64Array,
    squared: boolean,
    room: number,
  ): void {
    const { basket, candidates, worths, positiveOnly } = this;
    const { order, groups, costs } = this.quotas;
    const { groupFloors } = basket;
    let count = 0;
    for (let t = 0, floor = 0; t < size; t++) {
      const j = order[t];
      const entry = matrix[start + j];
      const value = (squared ? entry * entry : Math.abs(entry)) * weights[j];
      if (value <= floor || value <= groupFloors[groups[j]] || (positiveOnly && entry < 0)) continue;
      if (costs[j] > room) break;
      basket.add(j, value);
      floor = basket.floor;
      candidates[count] = j;
      worths[count++] = value;
    }
    this.candidateCount = count;
  }

  /** The bound is convex in μ, and each basket is a tangent. The next μ is where a falling and a rising one meet. */
  private price(row: number, rank: number, room: number, leads: Float64Array, lasts: Float64Array): void {
    const { basket } = this;
    const { costs, order } = this.quotas;
    const cheapest = Math.min(room, costs[order[0]]);
    const roundedUp = 1 + 2 * (rank + 8) * UNIT_ROUNDOFF;
    let best = leads[row] + lasts[row];
    let overValue = best;
    let overCost = basket.cost;
    let underValue = 0;
    let underCost = 0;
    for (let step = 0; step < MULTIPLIER_STEPS; step++) {
      const multiplier = (overValue - underValue) / (overCost - underCost);
      const promise = underValue + multiplier * (room - underCost);
      if (!(multiplier > 0) || best <= CLOSE_ENOUGH * promise) return;
      this.refill(row, rank, multiplier);
      const { lead, floor, cost } = basket;
      const bound = lead + floor + multiplier * room;
      if (bound < best) {
        best = bound;
        leads[row] = roundedUp * (lead + multiplier * (room - cheapest));
        lasts[row] = roundedUp * (floor + multiplier * cheapest);
      }
      const value = lead + floor + multiplier * cost;
      if (cost > room) {
        overValue = value;
        overCost = cost;
      } else {
        underValue = value;
        underCost = cost;
      }
    }
  }

  private refill(row: number, rank: number, multiplier: number): void {
    const { basket, candidates, worths } = this;
    const { costs, groups } = this.quotas;
    basket.reset(rank, row);
    for (let t = this.candidateCount - 1; t >= 0; t--) {
      const j = candidates[t];
      const value = worths[t] - multiplier * costs[j];
      if (value > basket.floor && value > basket.groupFloors[groups[j]]) basket.add(j, value);
    }
  }
}
