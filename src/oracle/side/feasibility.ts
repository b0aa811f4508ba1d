/** Whether side constraints allow any support, and which rows are to blame if not. */
import type { Task } from '../../linalg/task.js';
import { Completion } from './completion.js';
import type { Side } from './rows.js';

/** The ones of a z that meets every row and marks at least one of the features; nothing if there is none. */
export function anyMarking({ size, rows }: Side, features: number): Task<number[] | undefined> {
  const columns = Array.from({ length: features }, (_, feature) => feature);
  const nonEmpty = { name: '', columns, values: columns.map(() => 1), lower: 1, upper: Infinity };
  return new Completion({ size, rows: [...rows, nonEmpty] }).of([]);
}

/**
 * For constraints that allow no support: drops ever shorter runs of names while the rest still allow none.
 * `report` hears of each such set, and the last is minimal.
 */
export function* narrowConflict(
  { size, rows }: Side,
  features: number,
  report: (names: readonly string[]) => void,
): Task {
  let names = [...new Set(rows.map(({ name }) => name))];
  report(names);
  for (let length = names.length; length > 0; length = length > 1 ? Math.ceil(length / 2) : 0) {
    for (let from = 0; from < names.length;) {
      const rest = new Set(names.toSpliced(from, length));
      const part = { size, rows: rows.filter(({ name }) => rest.has(name)) };
      if (yield* anyMarking(part, features)) from += length;
      else report((names = [...rest]));
      yield;
    }
  }
}
