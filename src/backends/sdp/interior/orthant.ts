/** The non-negative rows, where G is the diagonal √(y / s). */
import type { Cone } from './cone.js';
import type { NormalMatrix } from './normal-matrix.js';

export class Orthant implements Cone {
  readonly degree: number;
  /** The diagonal of G'G, by row. */
  readonly weights: Float64Array;

  constructor(
    private readonly from: number,
    private readonly to: number,
  ) {
    this.degree = to - from;
    this.weights = new Float64Array(to);
  }

  addIdentity(target: Float64Array, weight: number): void {
    for (let row = this.from; row < this.to; row++) target[row] += weight;
  }

  rescale(slack: Float64Array, dual: Float64Array, lambda: Float64Array): boolean {
    for (let row = this.from; row < this.to; row++) {
      if (!(slack[row] > 0 && dual[row] > 0)) return false;
      this.weights[row] = dual[row] / slack[row];
      lambda[row] = Math.sqrt(dual[row] * slack[row]);
    }
    return true;
  }

  scale(source: Float64Array, target: Float64Array): void {
    for (let row = this.from; row < this.to; row++) target[row] = Math.sqrt(this.weights[row]) * source[row];
  }

  unscale(source: Float64Array, target: Float64Array): void {
    this.scale(source, target);
  }

  weigh(source: Float64Array, target: Float64Array): void {
    this.multiply(this.weights, source, target);
  }

  multiply(left: Float64Array, right: Float64Array, target: Float64Array): void {
    for (let row = this.from; row < this.to; row++) target[row] = left[row] * right[row];
  }

  divide(lambda: Float64Array, vector: Float64Array): void {
    for (let row = this.from; row < this.to; row++) vector[row] /= lambda[row];
  }

  approach(lambda: Float64Array, direction: Float64Array): number {
    let most = -Infinity;
    for (let row = this.from; row < this.to; row++) most = Math.max(most, -direction[row] / lambda[row]);
    return most;
  }

  addTo(normal: NormalMatrix): void {
    for (let row = this.from; row < this.to; row++) normal.addRow(row, this.weights[row]);
  }
}
