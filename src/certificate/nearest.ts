import type { Matrix } from './matrix.js';

/** Some entries of a row, off the diagonal, and a cap on the magnitude of all its others. */
export interface Nearest {
  others: number[];
  entries: number[];
  cap: number;
}

/** So many rows share each column while it is in the cache. */
const BAND = 64;

/** One pass over Σ, which keeps between `length` and twice as many of each row's largest entries, short of ties. */
export function nearestEntries({ size, entry }: Matrix, length: number): Nearest[] {
  const rows = Array.from({ length: size }, (): Nearest => ({ others: [], entries: [], cap: 0 }));
  const keep = (row: Nearest, other: number, value: number): void => {
    if (Math.abs(value) <= row.cap) return;
    row.others.push(other);
    if (row.entries.push(value) < 2 * length) return;
    row.cap = new Float64Array(row.entries.map(Math.abs)).sort()[length - 1];
    row.others = row.others.filter((_, at) => Math.abs(row.entries[at]) > row.cap);
    row.entries = row.entries.filter((each) => Math.abs(each) > row.cap);
  };
  for (let top = 0; top < size; top += BAND) {
    for (let j = top; j < size; j++) {
      for (let i = top; i < Math.min(top + BAND, j); i++) {
        const value = entry(i, j);
        keep(rows[i], j, value);
        keep(rows[j], i, value);
      }
    }
  }
  return rows;
}
