/** A NumPy array as a table: held, or streamed where it is tall. */
import { arrangeStreamed } from './arrange.js';
import { RowCopier, tableFromArray } from './array-table.js';
import type { ByteSource } from './byte-source.js';
import type { ReadOptions } from './input-options.js';
import { checkColumns, checkHeldInMemory, checkRows } from './limits.js';
import { NpyValues } from './npy-values.js';
import { columnMajor, type Table } from './table.js';
import { CompleteRows, isTall } from './tall.js';

export function readNpy(source: ByteSource, origin: string, options: ReadOptions): Promise<Table> {
  const array = new NpyValues(source, origin);
  const { rows, width, isFortran } = array;
  checkRows(rows, origin);
  checkColumns(width, origin);
  if (!options.streams || rows * width === 0) return held(array, origin, options);
  if (isFortran && !source.readAt)
    return held(array, origin, { ...options, holder: 'its Fortran order, in a pipe or gzip' });
  const copier = new RowCopier(origin, width, undefined, options);
  return isTall(rows, isFortran ? width : copier.chosen.length, width)
    ? streamed(array, copier, origin, options)
    : held(array, origin, options);
}

async function held(array: NpyValues, origin: string, options: ReadOptions): Promise<Table> {
  const { rows, width, isFortran } = array;
  checkHeldInMemory(rows, width, origin, options);
  const values = new Float64Array(rows * width);
  let count = 0;
  for await (const part of array.stored()) {
    values.set(part, count);
    count += part.length;
  }
  const storage = isFortran ? columnMajor({ rows: width, columns: rows, entries: values }) : values;
  const rowAt = (row: number): Float64Array => storage.subarray(row * width, (row + 1) * width);
  return tableFromArray({ origin, rows, width, notes: notesOn(array, origin), rowAt, storage }, options);
}

async function streamed(
  array: NpyValues,
  copier: RowCopier,
  origin: string,
  options: ReadOptions,
): Promise<Table> {
  const columns = copier.chosen.length;
  const complete = new CompleteRows(columns);
  for await (const band of array.bands()) {
    // In place, since no entry moves to a later place.
    let next = 0;
    for (let start = 0; start < band.length; start += array.width, next += columns)
      copier.copy(band.subarray(start, start + array.width), band, next);
    complete.add(band.subarray(0, next));
  }
  return arrangeStreamed({ ...copier.draft(), notes: notesOn(array, origin) }, complete, options);
}

function notesOn({ isRounded }: NpyValues, origin: string): string[] {
  return isRounded ? [`${origin}: integers beyond 2^53 are rounded to 16 digits.`] : [];
}
