/** A symmetric table that is mostly zero, in memory and time that follow its non-zeros. */
import type { RelaxedPoint } from '../../problem/problem.js';
import { exactly, hull, type Interval, ZERO } from './interval.js';
import { rangeOf, type Table } from './table.js';

/** From the non-zeros of the lower triangle, with positions from 0. An entry that is listed twice is their sum. */
export function sparseSymmetricTable(
  size: number,
  { rows, columns, values }: Omit<RelaxedPoint, 'z'>,
): Table {
  // An entry's key is its place when the rows are laid end to end, so a stretch of a row is a stretch of keys.
  const keyOf = (row: number, column: number): number => (row - 1) * size + column;
  const entries = new Map<number, number>();
  values.forEach((value, at) => {
    const [row, column] = [rows[at] + 1, columns[at] + 1];
    const sum = (entries.get(keyOf(row, column)) ?? 0) + value;
    entries.set(keyOf(row, column), sum).set(keyOf(column, row), sum);
  });
  const keys = Float64Array.from(entries.keys()).sort();
  const sorted = keys.map((key) => entries.get(key) ?? 0);
  const mixed = hull(rangeOf(sorted), ZERO);
  const starts = new Int32Array(size + 2);
  for (const key of keys) starts[Math.ceil(key / size) + 1]++;
  for (let row = 1; row <= size; row++) starts[row + 1] += starts[row];

  /** The place of the row's first non-zero in this column or a later one; failing that, the end of the row. */
  const seek = (row: number, column: number): number => {
    const key = keyOf(row, column);
    let low = starts[row];
    for (let high = starts[row + 1]; low < high;) {
      const middle = (low + high) >> 1;
      if (keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  const at = (row: number, column: number): number => {
    const place = seek(row, column);
    return keys[place] === keyOf(row, column) ? sorted[place] : 0;
  };
  const along = (row: number, { low, high }: Interval): Interval => {
    if (low === high) return exactly(at(row, low));
    return keys[seek(row, low)] <= keyOf(row, high) ? mixed : ZERO;
  };
  const isEmpty = ({ low, high }: Interval): boolean => starts[low] === starts[high + 1];
  const over = (down: Interval, across: Interval): Interval => {
    if (down.low === down.high) return along(down.low, across);
    if (across.low === across.high) return along(across.low, down);
    return isEmpty(down) || isEmpty(across) ? ZERO : mixed;
  };
  return { rows: size, columns: size, at, over };
}
