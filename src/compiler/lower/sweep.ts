/** Loops over indices that skip, by bisection, each stretch in which a formula shows there is nothing to do. */
import { type Range, reduce } from '../scalar/algebra.js';
import { type Cells, evaluator, fill, newCell, NO_POINT } from '../scalar/evaluate.js';
import { isZero } from '../scalar/interval.js';
import type { Scalar } from '../scalar/scalar.js';

export interface Sweep {
  /** The outer cells, and those that the loop fills. */
  readonly cells: Cells;
  readonly run: (visit: () => void, isDone?: () => boolean) => void;
}

/** A stretch this short is cheaper to visit than to enclose. */
const SHORT_STRETCH = 16;

/** Visits at least the points of the range where `activity` is not zero. */
export function sweep({ index, from, to }: Range, activity: Scalar, outer: Cells): Sweep {
  const cell = newCell();
  const cells = new Map(outer).set(index, cell);
  const [first, last] = [from, to].map((end) => evaluator(end, outer, NO_POINT).value);
  const enclose = activity.free.includes(index) ? evaluator(activity, cells, NO_POINT).range : undefined;

  const within = (low: number, high: number, visit: () => void, isDone?: () => boolean): void => {
    if (isDone?.()) return;
    if (enclose && high - low >= SHORT_STRETCH) {
      fill(cell, low, high);
      const range = enclose();
      if (isZero(range)) return;
      if (!(range.low > 0)) {
        const middle = Math.floor((low + high) / 2);
        within(low, middle, visit, isDone);
        return within(middle + 1, high, visit, isDone);
      }
    }
    for (let at = low; at <= high && !isDone?.(); at++) {
      fill(cell, at);
      visit();
    }
  };
  return { cells, run: (visit, isDone) => within(first(), last(), visit, isDone) };
}

/** Visits exactly the points of nested ranges where the guard holds. */
export function sweepDomain(ranges: readonly Range[], guard: Scalar, outer: Cells = new Map()): Sweep {
  if (ranges.length === 0) {
    const test = evaluator(guard, outer, NO_POINT).value;
    return { cells: outer, run: (visit) => (test() === 0 ? undefined : visit()) };
  }
  const rest = ranges.slice(1);
  const first = sweep(ranges[0], reduce('add', rest, guard), outer);
  const inner = sweepDomain(rest, guard, first.cells);
  return { cells: inner.cells, run: (visit) => first.run(() => inner.run(visit)) };
}
