/**
 * A master can be unbounded only because its cuts are still missing. An artificial box then gives a point to cut off,
 * and widens when it gives none. No bound is taken from such a solve.
 */
import type { Box } from '../../problem/conic.js';

const GROWTH = 100;
const WIDEST = 1e12;

/** From this radius on, an objective that grows in step with the box is taken to follow a ray. */
const RAY_RADIUS = 1e8;

export class Horizon {
  private radius = GROWTH;
  private readonly objectives: number[] = [];

  around({ lower, upper }: Box): Box {
    const { radius } = this;
    return {
      lower: lower.map((low, column) => (low > -Infinity ? low : Math.min(0, upper[column]) - radius)),
      upper: upper.map((high, column) => (high < Infinity ? high : Math.max(0, lower[column]) + radius)),
    };
  }

  /** Takes the optimum within the box, or −Infinity if it holds no point. Returns a verdict once there is one. */
  widen(objective: number): 'unbounded' | 'failed' | undefined {
    const [last, middle, first] = [objective, ...this.objectives];
    this.objectives.unshift(objective);
    const isRay = middle > first && last - middle > 0.9 * GROWTH * (middle - first);
    if (isRay && this.radius >= RAY_RADIUS) return 'unbounded';
    this.radius *= GROWTH;
    return this.radius > WIDEST ? 'failed' : undefined;
  }
}
