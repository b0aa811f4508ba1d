import type { Task } from '../../linalg/task.js';
import { Completion } from '../side/completion.js';
import type { Row, Side } from '../side/rows.js';

/**
 * The ones of `count` vectors z that each meet every row and mark a feature, with no feature marked twice; nothing if
 * there are none. Branching on values could show that only by trying every support.
 */
export function* disjointMarkings(side: Side, features: number, count: number): Task<number[][] | undefined> {
  const everyFeature = [...Array(features).keys()];
  const starts = Array.from({ length: count }, (_, copy) => copy * side.size);
  const own = [...side.rows, countRow(everyFeature, 1, Infinity)];
  const rows = [
    ...starts.flatMap((start) =>
      own.map((row) => ({ ...row, columns: row.columns.map((column) => start + column) })),
    ),
    ...everyFeature.map((feature) =>
      countRow(
        starts.map((start) => start + feature),
        -Infinity,
        1,
      ),
    ),
  ];
  const ones = yield* new Completion({ size: count * side.size, rows }).of([]);
  return (
    ones && starts.map((start) => ones.map((one) => one - start).filter((one) => one >= 0 && one < side.size))
  );
}

export function countRow(columns: readonly number[], lower: number, upper: number): Row {
  return { name: '', columns, values: columns.map(() => 1), lower, upper };
}
