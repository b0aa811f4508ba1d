/**
 * A master can be unbounded only because its cuts are still missing. An artificial box then gives a point to cut off,
 * and widens when it gives none. No bound is taken from such a solve.
 */
import type { Box } from '../../problem/conic.js';

const GROWTH = 100;
const WIDEST = 1e12;

export class Horizon {
  private radius = GROWTH;

  around({ lower, upper }: Box): Box {
    const { radius } = this;
    return {
      lower: lower.map((low, column) => (low > -Infinity ? low : Math.min(0, upper[column]) - radius)),
      upper: upper.map((high, column) => (high < Infinity ? high : Math.max(0, lower[column]) + radius)),
    };
  }

  /** Returns whether there is still a box worth trying. */
  widen(): boolean {
    this.radius *= GROWTH;
    return this.radius <= WIDEST;
  }
}
