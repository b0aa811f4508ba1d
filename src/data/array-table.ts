/** Tables from numbers that need no parsing, held to the same rules as a file of text. */
import { arrange, type Draft } from './arrange.js';
import { chooseColumns } from './column-choice.js';
import { DataError } from './data-error.js';
import type { ReadOptions } from './input-options.js';
import { checkColumns, checkHeldInMemory, checkRows } from './limits.js';
import type { Table } from './table.js';
import { counted, labelOf, quote } from './wording.js';

export interface CellArray {
  readonly origin: string;
  readonly rows: number;
  readonly width: number;
  readonly names?: readonly string[];
  readonly notes?: readonly string[];
  readonly rowAt: (row: number) => ArrayLike<unknown>;
  /** Memory to use for the entries. It may be that of the rows, since no entry moves to a later place. */
  readonly storage?: Float64Array;
}

/** The arrays may come from untyped code, and are never changed. */
export function tableFromRows(
  rows: unknown,
  names: unknown,
  origin: string,
  options: ReadOptions = {},
): Table {
  if (!Array.isArray(rows)) {
    throw new DataError(`${origin} must be a file path, an array of rows, or { rows, names }.`);
  }
  const rowAt = (row: number): ArrayLike<unknown> => {
    const cells: unknown = rows[row];
    if (Array.isArray(cells) || cells instanceof Float64Array || cells instanceof Float32Array) return cells;
    throw new DataError(`${origin}, row ${row + 1}: a row must be an array of numbers.`);
  };
  const width = rows.length > 0 ? rowAt(0).length : 0;
  checkRows(rows.length, origin);
  checkColumns(width, origin);
  const checked = names === undefined || width === 0 ? undefined : namesFor(names, width, origin);
  return tableFromArray({ origin, rows: rows.length, width, names: checked, rowAt }, options);
}

/** NaN, null and undefined are missing values. */
export function tableFromArray(
  { origin, rows, width, names, notes = [], rowAt, storage }: CellArray,
  options: ReadOptions,
): Table {
  if (rows * width === 0) throw new DataError(`${origin} is empty. Give at least one row of numbers.`);
  const copier = new RowCopier(origin, width, names, options);
  checkHeldInMemory(rows, copier.chosen.length, origin, options);
  const size = rows * copier.chosen.length;
  const entries = storage?.subarray(0, size) ?? new Float64Array(size);
  for (let row = 0; row < rows; row++) copier.copy(rowAt(row), entries, row * copier.chosen.length);
  return arrange({ ...copier.draft(), entries, notes }, options);
}

/** Checks the rows of an array in turn, and copies their chosen cells. */
export class RowCopier {
  readonly chosen: readonly number[];
  private rows = 0;
  private gap: Draft['gap'];

  constructor(
    private readonly origin: string,
    private readonly width: number,
    private readonly names: readonly string[] | undefined,
    options: ReadOptions,
  ) {
    this.chosen = chooseColumns(width, names, options, origin);
  }

  copy(cells: ArrayLike<unknown>, target: Float64Array, next: number): void {
    const { origin, width, names, chosen } = this;
    const row = ++this.rows;
    if (cells.length !== width) {
      throw new DataError(
        `${origin}, row ${row}: the row has ${counted(cells.length, 'cell')}, but row 1 has ${width}. Give every row the same number of cells.`,
      );
    }
    for (const column of chosen) {
      const cell = cells[column] ?? NaN;
      if (!Number.isFinite(cell) && !(this.gap && Number.isNaN(cell))) {
        const place = `${origin}, row ${row}, column ${labelOf(names?.[column] ?? column + 1)}`;
        const cause = `${typeof cell === 'string' ? quote(cell) : String(cells[column])} is not a finite number`;
        if (!Number.isNaN(cell)) throw new DataError(`${place}: ${cause}. Correct it, or remove the row.`);
        this.gap = { place, cause };
      }
      target[next++] = cell as number;
    }
  }

  /** Of the rows so far. */
  draft(): Omit<Draft, 'entries' | 'notes'> {
    const { origin, rows, width, names, chosen, gap } = this;
    const columnNames = names && chosen.map((column) => names[column]);
    const columnNumbers = chosen.map((column) => column + 1);
    const columns = chosen.length;
    return { origin, rows, columns, columnNames, columnNumbers, isNarrowed: columns < width, gap };
  }
}

function namesFor(names: unknown, width: number, origin: string): string[] {
  const list: unknown[] = Array.isArray(names) && names.length === width ? Array.from(names) : [];
  if (list.length !== width || !list.every((name) => typeof name === 'string')) {
    throw new DataError(`${origin}: names must be ${counted(width, 'string')}, one for each column.`);
  }
  return list;
}
