/** Tables with so many rows that their moments are kept in place of them. */
import { MomentSums } from '../linalg/moments.js';
import type { Table } from './table.js';

/** Where a table becomes tall. Tests lower `cells`. */
export const TALL = { cells: 8e6, rowsPerColumn: 10, mostColumns: 10_000 };

/** A row's name and its place in lists take about as much memory as this many cells. */
const LEAST_ROW_CELLS = 16;

/** With more columns, the engine's own pass over a held table is the faster, and a time limit can stop it. */
const MOST_CONDENSED = 1000;

/** `width` is the number of cells in a row that would be held, if more than the columns that are used. */
export function isTall(rows: number, columns: number, width = columns): boolean {
  const isLarge = rows * Math.max(width, LEAST_ROW_CELLS) > TALL.cells;
  return isLarge && rows >= TALL.rowsPerColumn * columns && columns <= TALL.mostColumns;
}

/** A table that has its moments and no rows. To ask for its entries is a fault in the program. */
export function withoutRows(table: Omit<Table, 'entries'> & Required<Pick<Table, 'moments'>>): Table {
  return {
    ...table,
    get entries(): never {
      throw new Error(`the rows of ${table.origin} were not kept`);
    },
  };
}

/** A tall table that is held, with its moments too, so that no product with Σ costs a pass over the rows. */
export function condensed(table: Table): Table {
  const { rows, columns, moments } = table;
  if (moments || columns > MOST_CONDENSED || !isTall(rows, columns)) return table;
  const sums = new MomentSums(columns);
  sums.add(table.entries);
  return { ...table, moments: sums.finish() };
}

/** Sums the rows that have no missing value. */
export class CompleteRows {
  count = 0;
  readonly sums: MomentSums;

  constructor(private readonly columns: number) {
    this.sums = new MomentSums(columns);
  }

  /** Whole rows, one after another, with NaN for a missing value. */
  add(entries: Float64Array): void {
    const { columns } = this;
    let from = 0;
    const addUpTo = (end: number): void => {
      this.sums.add(entries.subarray(from, end));
      this.count += (end - from) / columns;
    };
    for (let at = 0; at < entries.length; at++) {
      if (!Number.isNaN(entries[at])) continue;
      const start = at - (at % columns);
      addUpTo(start);
      from = start + columns;
      at = from - 1;
    }
    addUpTo(entries.length);
  }
}
