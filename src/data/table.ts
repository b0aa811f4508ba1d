import type { Moments } from '../linalg/moments.js';
import { DataError } from './data-error.js';
import { inDigits, LIMITS, pastLimit } from './limits.js';
import { quote } from './wording.js';

export { tableFromRows } from './array-table.js';

/** The numeric columns of a file or an array: at least one row and one column, all finite. */
export interface Table {
  /** For messages: the file's name, or what the array was passed as. */
  readonly origin: string;
  readonly rows: number;
  readonly columns: number;
  /** Row after row. A table that was streamed has none, nor any of the lists about its rows. */
  readonly entries: Float64Array;
  /** Of a tall table: what Σ needs of its rows. */
  readonly moments?: Moments;
  readonly rowNames?: readonly string[];
  /** Where rows were dropped: the place of each kept row among the source's rows of data, from 1. */
  readonly rowNumbers?: readonly number[];
  /** Where rows were dropped: each of them, by that place and by its name. */
  readonly droppedRows?: readonly { readonly number: number; readonly name?: string }[];
  readonly columnNames?: readonly string[];
  /** Where each column stood in the source, from 1. */
  readonly columnNumbers: readonly number[];
  /** Whether `columns` or `drop` left something out. */
  readonly isNarrowed?: boolean;
  readonly notes: readonly string[];
}

/** Each column's name, or its number in the source where there are no names. */
export function featuresOf(table: Table): readonly string[] | readonly number[] {
  return table.columnNames ?? table.columnNumbers;
}

/** The entries, one column after another. */
export function columnMajor({
  rows,
  columns,
  entries,
}: Pick<Table, 'rows' | 'columns' | 'entries'>): Float64Array {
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
  const orDrop = (at: number): string => (noun === 'column' ? `, or pass --drop ${numbers[at]}` : '');
  names.forEach((name, at) => {
    if (name === '')
      throw new DataError(`${origin}: ${noun} ${numbers[at]} has no name. Give it one${orDrop(at)}.`);
    if (name.length > LIMITS.nameCharacters) {
      const excess = `the name of ${noun} ${numbers[at]} is longer than ${inDigits(LIMITS.nameCharacters)} characters`;
      throw pastLimit(origin, excess, `Shorten it${orDrop(at)}.`);
    }
    if (seen.has(name)) {
      throw new DataError(
        `${origin}: ${noun}s ${seen.get(name)} and ${numbers[at]} are both named ${quote(name)}. Rename one of them${orDrop(at)}.`,
      );
    }
    seen.set(name, numbers[at]);
  });
}

/** Whether names merely count the rows, from 0 as pandas does or from 1 as R does. */
export function isCount(names: readonly string[]): boolean {
  return [0, 1].some((first) => names.every((name, at) => name === String(first + at)));
}
