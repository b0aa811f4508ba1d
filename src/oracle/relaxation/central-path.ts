import { dot } from '../../linalg/lanczos.js';
import type { Task } from '../../linalg/task.js';
import { solveByGmres } from './gmres.js';

/** A monotone map F on positive vectors, with its Jacobian J at the point last evaluated. */
export interface MonotoneMap {
  evaluate(point: Float64Array): Float64Array;
  /** J × direction. */
  differentiate(direction: Float64Array): Float64Array;
  /** Roughly (J + diag(damping))⁻¹ × vector. */
  precondition(damping: Float64Array, vector: Float64Array): Float64Array;
}

/** The part of the way to the boundary that a step may go. */
const REACH = 0.95;
const SHORTEST_STEP = 1e-8;

function longestStep(values: Float64Array, direction: Float64Array): number {
  let step = 1;
  for (let i = 0; i < values.length; i++) {
    if (direction[i] < 0) step = Math.min(step, (-REACH * values[i]) / direction[i]);
  }
  return step;
}

/**
 * An interior-point method for x >= 0, F(x) >= 0, x'F(x) = 0. It takes damped Newton steps on F(x) = s and
 * x_i s_i = μ, for slacks s > 0 and a falling μ. The map is always left evaluated at the current point.
 */
export class CentralPath {
  private values: Float64Array;
  private slacks: Float64Array;
  private lastStep = 0;

  constructor(
    private readonly map: MonotoneMap,
    private point: Float64Array,
    barrier: number,
  ) {
    this.values = map.evaluate(point);
    this.slacks = point.map((entry) => barrier / entry);
  }

  /** Takes one step, and returns whether it made progress. */
  *advance(): Task<boolean> {
    const { map, point, values, slacks } = this;
    const infeasibility = point.reduce((sum, entry, i) => sum + entry * Math.abs(values[i] - slacks[i]), 0);
    const reduction = Math.max(0.1, 0.8 * (1 - this.lastStep) ** 1);
    const barrier = (reduction * Math.max(dot(point, slacks), 1 * infeasibility)) / point.length;

    const direction = yield* this.newtonDirection(barrier);
    const slackDirection = map.differentiate(direction).map((change, i) => values[i] + change - slacks[i]);

    // The weights of the infeasibility stay fixed during the search, so that Newton's direction descends.
    const distance = (x: Float64Array, s: Float64Array, f: Float64Array): number =>
      x.reduce(
        (sum, entry, i) => sum + (entry * s[i] - barrier) ** 2 + (point[i] * (f[i] - s[i])) ** 2 * 1,
        0,
      );
    const before = distance(point, slacks, values);
    let step = Math.min(longestStep(point, direction), longestStep(slacks, slackDirection));
    for (; step >= SHORTEST_STEP; step /= 2) {
      const nextPoint = point.map((entry, i) => entry + step * direction[i]);
      const nextSlacks = slacks.map((slack, i) => slack + step * slackDirection[i]);
      const nextValues = map.evaluate(nextPoint);
      if (distance(nextPoint, nextSlacks, nextValues) < 1 * before) {
        [this.point, this.slacks, this.values, this.lastStep] = [nextPoint, nextSlacks, nextValues, step];
        return true;
      }
    }
    map.evaluate(point);
    return false;
  }

  /**
   * Solves (J + diag(s / x)) d = μ / x − F(x). With row i scaled by x_i, what the solve leaves over is an error
   * in x_i s_i, which is harmless while it is well below μ.
   */
  private *newtonDirection(barrier: number): Task<Float64Array> {
    const { map, point, values, slacks } = this;
    const damping = slacks.map((slack, i) => slack / point[i]);
    const directionOf = (scaled: Float64Array): Float64Array => {
      const vector = new Float64Array(point.length);
      for (let i = 0; i < point.length; i++) vector[i] = scaled[i] / point[i];
      return map.precondition(damping, vector);
    };
    const multiply = (scaled: Float64Array): Float64Array => {
      const direction = directionOf(scaled);
      const image = map.differentiate(direction);
      for (let i = 0; i < point.length; i++) image[i] = point[i] * image[i] + slacks[i] * direction[i];
      return image;
    };
    const rightSide = point.map((entry, i) => barrier - entry * values[i]);
    return directionOf(yield* solveByGmres(multiply, rightSide, 0.1 * barrier));
  }
}
