/** What the LP and MPS readers share: columns known by name, and rows between two limits. */
import type { Affine } from '../problem/conic.js';
import { Draft } from './draft.js';
import { negated } from './program.js';

/** LP and MPS files write a missing limit as a number of this magnitude or more. */
export const NO_LIMIT = 1e30;

export const INFINITY_WORD = /^[+-]?inf(inity)?$/i;

export class LinearDraft extends Draft {
  readonly columns = new Map<string, number>();

  /** A new column is non-negative. */
  column(name: string): number {
    let column = this.columns.get(name);
    if (column === undefined) this.columns.set(name, (column = this.addColumn(name, 0)));
    return column;
  }

  /** A bound or a right-hand side, which may be infinite. */
  limit(word: string): number {
    if (INFINITY_WORD.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
    const value = this.source.number(word);
    return Math.abs(value) >= NO_LIMIT ? value * Infinity : value;
  }

  /** Sets the bounds that are given. */
  bound(column: number, lower = this.lower[column], upper = this.upper[column]): void {
    this.checkLimits(lower, upper);
    this.lower[column] = lower;
    this.upper[column] = upper;
  }

  /** lower <= row <= upper. */
  limitRow(name: string, row: Affine, lower: number, upper: number): void {
    this.checkLimits(lower, upper);
    const less = (limit: number): Affine => ({ ...row, constant: this.source.finite(row.constant - limit) });
    if (lower === upper) return this.constrain(name, 'zero', [less(lower)]);
    if (lower > -Infinity) this.constrain(name, 'nonnegative', [less(lower)]);
    if (upper < Infinity) this.constrain(name, 'nonnegative', [negated(less(upper))]);
  }

  private checkLimits(lower: number, upper: number): void {
    if (lower < Infinity && upper > -Infinity) return;
    this.source.fail('no number can meet this infinite limit. Change its sign, or make it finite.');
  }
}
