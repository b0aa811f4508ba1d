/** The last steps for every format: features into columns, and incomplete observations out. */
import { DataError } from './data-error.js';
import type { ReadOptions } from './input-options.js';
import { withoutRows, type CompleteRows } from './tall.js';
import { checkNames, columnMajor, type Table } from './table.js';
import { counted } from './wording.js';

/** A table as the source has it, in which NaN stands for a missing value. */
export interface Draft extends Table {
  /** The first missing value: where it is, and what stands there. */
  readonly gap?: { readonly place: string; readonly cause: string };
}

export function arrange({ gap, ...table }: Draft, options: ReadOptions): Table {
  const { transpose } = options;
  checkGap(gap, options);
  const turned = transpose ? transposed(table) : table;
  if (turned.columnNames) {
    checkNames(turned.columnNames, turned.columnNumbers, table.origin, transpose ? 'row' : 'column');
  }
  return gap ? withoutIncomplete(turned, gap.place, transpose ? 'observation' : 'row') : turned;
}

/** The same for a table whose complete rows were summed as they arrived. */
export function arrangeStreamed(
  { gap, ...table }: Omit<Draft, 'entries'>,
  { count, sums }: CompleteRows,
  options: ReadOptions,
): Table {
  checkGap(gap, options);
  if (table.columnNames) checkNames(table.columnNames, table.columnNumbers, table.origin);
  const notes = gap ? [...table.notes, noteOnDropped(table, count, gap.place, 'row')] : table.notes;
  return withoutRows({ ...table, rows: count, moments: sums.finish(), notes });
}

function checkGap(gap: Draft['gap'], { transpose, missing, observations }: ReadOptions): void {
  if (!gap || (missing === 'drop-rows' && observations !== false)) return;
  const advice =
    observations === false
      ? 'Fill it in: a matrix needs every entry.'
      : `Fill it in, or pass --missing drop-rows to leave out such ${transpose ? 'observations' : 'rows'}.`;
  throw new DataError(`${gap.place}: ${gap.cause}. ${advice}`);
}

/** An error if no row is kept. */
function noteOnDropped(
  { origin, rows }: Pick<Table, 'origin' | 'rows'>,
  kept: number,
  place: string,
  noun: string,
): string {
  if (kept === 0) {
    throw new DataError(
      `${place}: a value is missing here, and in every other ${noun}, so none is left. Leave out the emptiest columns with --drop.`,
    );
  }
  return `${origin}: left out ${rows - kept} of ${counted(rows, noun)} for missing values. The first is at ${place.slice(origin.length + 2)}.`;
}

function transposed(table: Table): Table {
  return {
    ...table,
    rows: table.columns,
    columns: table.rows,
    entries: columnMajor(table),
    rowNames: table.columnNames,
    columnNames: table.rowNames,
    columnNumbers: Array.from({ length: table.rows }, (_, row) => row + 1),
  };
}

function withoutIncomplete(table: Table, place: string, noun: string): Table {
  const { rows, columns, entries, rowNames } = table;
  const rowNumbers: number[] = [];
  const droppedRows: { number: number; name?: string }[] = [];
  for (let row = 0; row < rows; row++) {
    const cells = entries.subarray(row * columns, (row + 1) * columns);
    if (cells.some(Number.isNaN)) droppedRows.push({ number: row + 1, name: rowNames?.[row] });
    else entries.set(cells, (rowNumbers.push(row + 1) - 1) * columns);
  }
  const note = noteOnDropped(table, rowNumbers.length, place, noun);
  return {
    ...table,
    rows: rowNumbers.length,
    entries: entries.subarray(0, rowNumbers.length * columns),
    rowNames: rowNames && rowNumbers.map((number) => rowNames[number - 1]),
    rowNumbers,
    droppedRows,
    notes: [...table.notes, note],
  };
}
