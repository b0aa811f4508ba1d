/** The product of cones of a standard form: where each one lies among the rows, and the projection onto it. */
import { PositivePart } from '../../../linalg/positive-part.js';
import type { Workspace } from '../../../linalg/workspace.js';
import type { Cones } from '../standard-form.js';

/** The rows `from` to `to`, which belong to one cone. */
export interface Block {
  readonly from: number;
  readonly to: number;
}

export class ConeProduct {
  /** The equations come first, and with the inequalities they end at `linearEnd`. */
  readonly zeroEnd: number;
  readonly linearEnd: number;
  readonly secondOrder: readonly Block[];
  readonly semidefinite: readonly (Block & { readonly side: number })[];
  private readonly positivePart: PositivePart;

  constructor(workspace: Workspace, { zero, nonnegative, secondOrder, semidefinite }: Cones) {
    this.zeroEnd = zero;
    let end = (this.linearEnd = zero + nonnegative);
    const next = (length: number): Block => ({ from: end, to: (end += length) });
    this.secondOrder = secondOrder.map(next);
    this.semidefinite = semidefinite.map((side) => ({ ...next((side * (side + 1)) / 2), side }));
    this.positivePart = new PositivePart(
      workspace,
      semidefinite.reduce((largest, side) => Math.max(largest, side), 0),
    );
  }

  /** Writes the nearest point of the cones, or NaN where there is none. Both vectors are in the workspace. */
  project(source: Float64Array, target: Float64Array): void {
    target.fill(0, 0, this.zeroEnd);
    for (let row = this.zeroEnd, end = this.linearEnd; row < end; row++) {
      target[row] = 0.5 * (source[row] + Math.abs(source[row]));
    }
    for (const block of this.secondOrder) projectSecondOrder(block, source, target);
    for (const { from, to, side } of this.semidefinite) {
      const isDone = this.positivePart.write(
        source.byteOffset + 8 * from,
        side,
        target.byteOffset + 8 * from,
      );
      if (!isDone) target.fill(NaN, from, to);
    }
  }

  /**
   * Turns non-negative numbers on the rows into a scaling that maps the cones onto themselves. A second-order cone
   * takes the number of its head, and a matrix entry the geometric mean of those of its two diagonal entries.
   */
  spread(numbers: Float64Array): void {
    for (const { from, to } of this.secondOrder) numbers.fill(numbers[from], from, to);
    for (const { from, side } of this.semidefinite) {
      for (let i = 0, row = from; i < side; i++, row++) {
        const own = numbers[row + i];
        for (let j = 0; j < i; j++) numbers[row++] = Math.sqrt(own * numbers[from + (j * (j + 3)) / 2]);
      }
    }
  }

  /** Gives the head of a second-order cone the largest of its numbers, and a diagonal entry the largest of its line. */
  gather(numbers: Float64Array): void {
    for (const { from, to } of this.secondOrder) {
      for (let row = from + 1; row < to; row++) numbers[from] = Math.max(numbers[from], numbers[row]);
    }
    for (const { from, side } of this.semidefinite) {
      for (let i = 0, row = from; i < side; i++, row++) {
        const own = row + i;
        for (let j = 0; j < i; j++, row++) {
          const other = from + (j * (j + 3)) / 2;
          numbers[own] = Math.max(numbers[own], numbers[row]);
          numbers[other] = Math.max(numbers[other], numbers[row]);
        }
      }
    }
  }
}

function projectSecondOrder({ from, to }: Block, source: Float64Array, target: Float64Array): void {
  let squares = 0;
  for (let row = from + 1; row < to; row++) squares += source[row] * source[row];
  const length = Math.sqrt(squares);
  const isInside = length <= source[from];
  const head = isInside ? source[from] : Math.max(0, (source[from] + length) / 2);
  const factor = isInside ? 1 : head && head / length;
  target[from] = head;
  for (let row = from + 1; row < to; row++) target[row] = factor * source[row];
}
