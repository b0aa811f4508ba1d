/** The columns of A within one semidefinite cone, as sparse matrices A_j, and their products ⟨A_k, P A_j P⟩. */
import type { StandardForm } from '../standard-form.js';
import type { NormalMatrix } from './normal-matrix.js';
import type { Squares } from './squares.js';

/** What a pair of entries costs in a plain loop, in operations of the kernels. */
export const PAIR_COST = 32;

/** The operations of PA_jP as dense products. */
export function transformCost(side: number): number {
  return 4 * side ** 3;
}

export class MatrixColumns {
  /** By ascending column: A_column is the sum of value × (e_high e_low' + e_low e_high') over its entries. */
  private readonly columns: Int32Array;
  private readonly highs: Int32Array;
  private readonly lows: Int32Array;
  private readonly values: Float64Array;

  constructor(
    { starts, columns, values }: StandardForm,
    from: number,
    private readonly squares: Squares,
  ) {
    const entries: { column: number; high: number; low: number; value: number }[] = [];
    for (let high = 0, row = from; high < squares.side; high++) {
      for (let low = 0; low <= high; low++, row++) {
        const factor = low === high ? 0.5 : Math.SQRT1_2;
        for (let at = starts[row]; at < starts[row + 1]; at++) {
          entries.push({ column: columns[at], high, low, value: factor * values[at] });
        }
      }
    }
    entries.sort((left, right) => left.column - right.column);
    this.columns = new Int32Array(entries.map(({ column }) => column));
    this.highs = new Int32Array(entries.map(({ high }) => high));
    this.lows = new Int32Array(entries.map(({ low }) => low));
    this.values = new Float64Array(entries.map(({ value }) => value));
  }

  /** Each column meets those up to itself, by whichever way is cheaper for it. */
  addTo(normal: NormalMatrix, weight: Float64Array): void {
    const { columns } = this;
    for (let from = 0, to = 0; from < columns.length; from = to) {
      while (to < columns.length && columns[to] === columns[from]) to++;
      const isSparse = PAIR_COST * (to - from - 1) * to <= transformCost(this.squares.side);
      if (isSparse) this.addByEntries(normal, weight, from, to);
      else this.addByProducts(normal, weight, from, to);
    }
  }

  private addByEntries(
    { entries, stride }: NormalMatrix,
    weight: Float64Array,
    from: number,
    to: number,
  ): void {
    const { columns, highs, lows, values } = this;
    const row = columns[from] * stride;
    for (let own = from; own < to; own++) {
      const high = highs[own] * this.squares.stride;
      const low = lows[own] * this.squares.stride;
      const value = 2 * values[own];
      for (let other = 0; other < to; other++) {
        const i = highs[other];
        const j = lows[other];
        const product = weight[high + i] * weight[low + j] + weight[high + j] * weight[low + i];
        entries[row + columns[other]] += value * values[other] * product;
      }
    }
  }

  private addByProducts(
    { entries, stride }: NormalMatrix,
    weight: Float64Array,
    from: number,
    to: number,
  ): void {
    const { columns, highs, lows, values, squares } = this;
    const matrix = squares.first.fill(0);
    for (let own = from; own < to; own++) {
      matrix[highs[own] * squares.stride + lows[own]] += values[own];
      matrix[lows[own] * squares.stride + highs[own]] += values[own];
    }
    squares.transform(weight, matrix);
    const row = columns[from] * stride;
    for (let other = 0; other < to; other++) {
      entries[row + columns[other]] +=
        2 * values[other] * matrix[highs[other] * squares.stride + lows[other]];
    }
  }
}
