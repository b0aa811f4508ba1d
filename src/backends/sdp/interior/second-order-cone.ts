/**
 * The cone r₀ >= ‖(r₁, …)‖. With J = diag(1, −1, …, −1), G is a number times the hyperbolic rotation that takes
 * e to a point w with w'Jw = 1. It is symmetric, and G'G is that number squared times 2ww' − J.
 */
import { dot } from '../../../linalg/vectors.js';
import type { Cone } from './cone.js';
import type { NormalMatrix } from './normal-matrix.js';

export class SecondOrderCone implements Cone {
  readonly degree = 1;
  private factor = 1;
  /** √(λ'Jλ). */
  private radius = 1;

  /** `point` spans all rows, and holds w in this cone's. */
  constructor(
    private readonly head: number,
    private readonly to: number,
    private readonly point: Float64Array,
  ) {}

  addIdentity(target: Float64Array, weight: number): void {
    target[this.head] += weight;
  }

  rescale(slack: Float64Array, dual: Float64Array, lambda: Float64Array): boolean {
    const { head, to, point } = this;
    const slackRadius = this.radiusOf(slack);
    const dualRadius = this.radiusOf(dual);
    if (!(slackRadius > 0 && dualRadius > 0)) return false;
    const gamma = Math.sqrt((1 + Math.max(1, dot(slack, dual, head, to) / (slackRadius * dualRadius))) / 2);
    const slackHead = slack[head] / slackRadius;
    const dualHead = dual[head] / dualRadius;
    this.factor = Math.sqrt(dualRadius / slackRadius);
    this.radius = Math.sqrt(dualRadius * slackRadius);
    const share = this.radius / (slackHead + dualHead + 2 * gamma);
    for (let row = head + 1; row < to; row++) {
      const s = slack[row] / slackRadius;
      const y = dual[row] / dualRadius;
      point[row] = (y - s) / (2 * gamma);
      lambda[row] = share * ((gamma + dualHead) * s + (gamma + slackHead) * y);
    }
    point[head] = Math.sqrt(1 + this.tailDot(point, point));
    lambda[head] = this.radius * gamma;
    return true;
  }

  scale(source: Float64Array, target: Float64Array): void {
    const { head, to, point, factor } = this;
    const tail = this.tailDot(point, source);
    const along = source[head] + tail / (1 + point[head]);
    target[head] = factor * (point[head] * source[head] + tail);
    for (let row = head + 1; row < to; row++) target[row] = factor * (source[row] + along * point[row]);
  }

  unscale(source: Float64Array, target: Float64Array): void {
    this.scale(source, target);
  }

  weigh(source: Float64Array, target: Float64Array): void {
    this.scale(source, target);
    this.scale(target, target);
  }

  multiply(left: Float64Array, right: Float64Array, target: Float64Array): void {
    const { head, to } = this;
    const product = dot(left, right, head, to);
    for (let row = head + 1; row < to; row++) target[row] = left[head] * right[row] + right[head] * left[row];
    target[head] = product;
  }

  divide(lambda: Float64Array, vector: Float64Array): void {
    const { head, to } = this;
    vector[head] = (lambda[head] * vector[head] - this.tailDot(lambda, vector)) / this.radius ** 2;
    for (let row = head + 1; row < to; row++) {
      vector[row] = (vector[row] - vector[head] * lambda[row]) / lambda[head];
    }
  }

  /** After the map that takes λ to e, this is the length of the direction's tail less its head. */
  approach(lambda: Float64Array, direction: Float64Array): number {
    const { head, to, radius } = this;
    const turnedHead = (lambda[head] * direction[head] - this.tailDot(lambda, direction)) / radius;
    const along = (turnedHead + direction[head]) / (lambda[head] + radius);
    let squares = 0;
    for (let row = head + 1; row < to; row++) squares += (direction[row] - along * lambda[row]) ** 2;
    return (Math.sqrt(squares) - turnedHead) / radius;
  }

  addTo(normal: NormalMatrix): void {
    const { head, to } = this;
    const weight = this.factor ** 2;
    for (let row = head; row < to; row++) {
      normal.addRow(row, row === head ? -weight : weight);
      normal.gather(row, this.point[row]);
    }
    normal.addGathered(2 * weight);
  }

  private tailDot(left: Float64Array, right: Float64Array): number {
    return dot(left, right, this.head + 1, this.to);
  }

  /** √(v'Jv), or NaN outside the cone. */
  private radiusOf(vector: Float64Array): number {
    const tail = Math.sqrt(this.tailDot(vector, vector));
    return Math.sqrt(vector[this.head] - tail) * Math.sqrt(vector[this.head] + tail);
  }
}
