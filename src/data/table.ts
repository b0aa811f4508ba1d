import { DataError } from './data-error.js';
import { counted, labelOf, quote } from './wording.js';

/** The numeric columns of a file or an array: at least one row and one column, all finite. */
export interface Table {
  /** For messages: the file's name, or what the array was passed as. */
  readonly origin: string;
  readonly rows: number;
  readonly columns: number;
  /** Row after row. */
  readonly entries: Float64Array;
  readonly rowNames?: readonly string[];
  /** Where rows were dropped: the place of each kept row among the source's rows of data, from 1. */
  readonly rowNumbers?: readonly number[];
  /** Where rows were dropped: each of them, by that place and by its name. */
  readonly droppedRows?: readonly { readonly number: number; readonly name?: string }[];
  readonly columnNames?: readonly string[];
  /** Where each column stood in the source, from 1. */
  readonly columnNumbers: readonly number[];
  readonly notes: readonly string[];
}

/** Each column's name, or its number in the source where there are no names. */
export function featuresOf(table: Table): readonly string[] | readonly number[] {
  return table.columnNames ?? table.columnNumbers;
}

/** The entries, one column after another. */
export function columnMajor({ rows, columns, entries }: Table): Float64Array {
  const transposed = new Float64Array(rows * columns);
  // A band of rows at a time keeps both the reads and the writes within a few cache lines.
  const band = 16;
  for (let top = 0; top < rows; top += band) {
    const bottom = Math.min(rows, top + band);
    for (let column = 0; column < columns; column++) {
      for (let row = top; row < bottom; row++)
        transposed[column * rows + row] = entries[row * columns + column];
    }
  }
  return transposed;
}

/** Names identify features in every answer, so each must be present and distinct. */
export function checkNames(
  names: readonly string[],
  numbers: readonly number[],
  origin: string,
  noun: 'column' | 'row' = 'column',
): void {
  const seen = new Map<string, number>();
  names.forEach((name, at) => {
    if (name === '') throw new DataError(`${origin}: ${noun} ${numbers[at]} has no name. Give it one.`);
    if (seen.has(name)) {
      throw new DataError(
        `${origin}: ${noun}s ${seen.get(name)} and ${numbers[at]} are both named ${quote(name)}. Rename one of them.`,
      );
    }
    seen.set(name, numbers[at]);
  });
}

/** A table from arrays that may come from untyped code, held to the same rules as a file. */
export function tableFromRows(rows: unknown, names: unknown, origin: string): Table {
  if (!Array.isArray(rows)) {
    throw new DataError(`${origin} must be a file path, an array of rows, or { rows, names }.`);
  }
  const rowAt = (row: number): ArrayLike<unknown> => {
    const cells: unknown = rows[row];
    if (Array.isArray(cells) || cells instanceof Float64Array || cells instanceof Float32Array) return cells;
    throw new DataError(`${origin}, row ${row + 1}: a row must be an array of numbers.`);
  };
  const columns = rows.length > 0 ? rowAt(0).length : 0;
  if (columns === 0) throw new DataError(`${origin} is empty. Give at least one row of numbers.`);

  const columnNumbers = Array.from({ length: columns }, (_, column) => column + 1);
  const columnNames = names === undefined ? undefined : namesFor(names, columnNumbers, origin);
  const entries = new Float64Array(rows.length * columns);
  for (let row = 0; row < rows.length; row++) {
    const cells = rowAt(row);
    if (cells.length !== columns) {
      throw new DataError(
        `${origin}, row ${row + 1}: the row has ${counted(cells.length, 'cell')}, but row 1 has ${columns}. Give every row the same number of cells.`,
      );
    }
    for (let column = 0; column < columns; column++) {
      const cell = cells[column];
      if (typeof cell !== 'number' || !Number.isFinite(cell)) {
        throw new DataError(
          `${origin}, row ${row + 1}, column ${labelOf(columnNames?.[column] ?? column + 1)}: ${typeof cell === 'string' ? quote(cell) : String(cell)} is not a finite number. Correct it, or remove the row.`,
        );
      }
      entries[row * columns + column] = cell;
    }
  }
  return { origin, rows: rows.length, columns, entries, columnNames, columnNumbers, notes: [] };
}

function namesFor(names: unknown, numbers: readonly number[], origin: string): string[] {
  const list: unknown[] = Array.isArray(names) ? Array.from(names) : [];
  if (list.length !== numbers.length || !list.every((name) => typeof name === 'string')) {
    throw new DataError(
      `${origin}: names must be ${counted(numbers.length, 'string')}, one for each column.`,
    );
  }
  checkNames(list, numbers, origin);
  return list;
}

/** Whether names merely count the rows, from 0 as pandas does or from 1 as R does. */
export function isCount(names: readonly string[]): boolean {
  return [0, 1].some((first) => names.every((name, at) => name === String(first + at)));
}
