import type { Task } from '../../linalg/task.js';
import { dot } from '../../linalg/vectors.js';
import { solveByGmres } from './gmres.js';

/** A monotone map F on positive vectors, with its Jacobian J at the point last evaluated. */
export interface MonotoneMap {
  /** F(x). Where it knows better than Newton's method, it first moves an x_i and its slack, keeping x_i s_i. */
  evaluate(point: Float64Array, slacks: Float64Array): Float64Array;
  /** J × direction. */
  differentiate(direction: Float64Array): Float64Array;
  /** Roughly (J + diag(damping))⁻¹ × vector. */
  precondition(damping: Float64Array, vector: Float64Array): Float64Array;
}

interface Iterate {
  readonly point: Float64Array;
  readonly slacks: Float64Array;
  readonly values: Float64Array;
}

/** The part of the way to the boundary that a step may go. */
const REACH = 0.95;
const SHORTEST_STEP = 1e-8;

/** A step may multiply the distance from the path by this. Insisting on a fall makes the steps needlessly short. */
const LENIENCE = 2;

/** A slack within this factor of its F_i becomes F_i, which removes most of the error of the linear model. */
const SNAP = 3;

function longestStep(values: Float64Array, direction: Float64Array): number {
  let step = 1;
  for (let i = 0; i < values.length; i++) {
    if (direction[i] < 0) step = Math.min(step, (-REACH * values[i]) / direction[i]);
  }
  return step;
}

/** The length of the residual of both equations. F(x) − s is weighted to have the same unit as μ. */
function distance({ point, slacks, values }: Iterate, barrier: number, weights: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < point.length; i++) {
    squares += (point[i] * slacks[i] - barrier) ** 2 + (weights[i] * (values[i] - slacks[i])) ** 2;
  }
  return Math.sqrt(squares);
}

/**
 * An interior-point method for x >= 0, F(x) >= 0, x'F(x) = 0. It takes damped Newton steps on F(x) = s and
 * x_i s_i = μ, for slacks s > 0 and a falling μ. After a step, the map stands evaluated at the new point.
 */
export class CentralPath {
  private current: Iterate;
  private lastStep = 0;

  /** Starts where x's is `complementarity`. */
  constructor(
    private readonly map: MonotoneMap,
    start: Float64Array,
    complementarity: number,
  ) {
    const slacks = start.map((entry) => complementarity / start.length / entry);
    this.current = this.iterateAt(start, slacks);
  }

  /** Takes one step towards x's = `goal`. Returns false instead if it is there, or finds no step to take. */
  *advance(goal: number): Task<boolean> {
    const { point, slacks, values } = this.current;
    if (values.every((value) => value > 0) && dot(point, values) <= 2 * goal) return false;

    // μ falls tenfold after a full step and little after a short one, and it waits for the infeasibility.
    const infeasibility = point.reduce((sum, entry, i) => sum + entry * Math.abs(values[i] - slacks[i]), 0);
    const reduction = Math.max(0.1, 0.8 * (1 - this.lastStep));
    const barrier = Math.max(goal, reduction * Math.max(dot(point, slacks), infeasibility)) / point.length;
    const direction = yield* this.newtonDirection(barrier);
    const slackDirection = this.map
      .differentiate(direction)
      .map((change, i) => values[i] + change - slacks[i]);

    const allowed = LENIENCE * distance(this.current, barrier, point);
    const longest = Math.min(longestStep(point, direction), longestStep(slacks, slackDirection));
    for (let step = longest; step >= SHORTEST_STEP; step /= 2) {
      const next = this.iterateAt(
        point.map((entry, i) => entry + step * direction[i]),
        slacks.map((slack, i) => slack + step * slackDirection[i]),
      );
      if (distance(next, barrier, point) < allowed) {
        [this.current, this.lastStep] = [next, step];
        return true;
      }
      yield;
    }
    return false;
  }

  private iterateAt(point: Float64Array, slacks: Float64Array): Iterate {
    const values = this.map.evaluate(point, slacks);
    values.forEach((value, i) => {
      if (value > slacks[i] / SNAP && value < slacks[i] * SNAP) slacks[i] = value;
    });
    return { point, slacks, values };
  }

  /**
   * Solves (J + diag(s / x)) d = μ / x − F(x). With row i scaled by x_i, what the solve leaves over is an error
   * in x_i s_i, which is harmless while it is well below μ.
   */
  private *newtonDirection(barrier: number): Task<Float64Array> {
    const { map } = this;
    const { point, slacks, values } = this.current;
    const damping = slacks.map((slack, i) => slack / point[i]);
    const unscaled = new Float64Array(point.length);
    const directionOf = (scaled: Float64Array): Float64Array => {
      for (let i = 0; i < point.length; i++) unscaled[i] = scaled[i] / point[i];
      return map.precondition(damping, unscaled);
    };
    const multiply = (scaled: Float64Array): Float64Array => {
      const direction = directionOf(scaled);
      const image = map.differentiate(direction);
      for (let i = 0; i < point.length; i++) image[i] = point[i] * image[i] + slacks[i] * direction[i];
      return image;
    };
    const rightSide = point.map((entry, i) => barrier - entry * values[i]);
    return directionOf(yield* solveByGmres(multiply, rightSide, barrier / 10));
  }
}
