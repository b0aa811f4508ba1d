/**
 * How large data may be; docs/input.md lists the same figures. What may be read is kept apart from what may be held
 * in memory, since a reader that keeps no table is bound only by the first.
 */
import { DataError } from './data-error.js';
import type { ReadOptions } from './input-options.js';
import { isTall } from './tall.js';

export const LIMITS = {
  /** Of a file or a stream, both before and after gzip is undone. */
  bytes: 64e9,
  /** In text these are lines, whatever they hold. */
  rows: 100e6,
  columns: 2e6,
  /** In a run. Excel may pad a sheet to 1,048,576 rows. */
  blankRows: 2e6,
  lineCharacters: 64e6,
  cellCharacters: 10e6,
  nameCharacters: 10_000,

  heldRows: 20e6,
  /** At 8 bytes each, about what the engine can address. */
  heldCells: 500e6,
  /** Row names, and the cells that are kept for messages. */
  heldCharacters: 500e6,

  workbookBytes: 250e6,
  /** Each part becomes one string, and a string holds at most 2^29 characters. */
  workbookExpandedBytes: 500e6,
  /** From A1 to the last row and column with a value, summed over the sheets. */
  workbookCells: 12e6,
  workbookElements: 40e6,

  /** Of a file that is read whole as text, unless its reader chooses another. */
  textFileBytes: 300e6,
} as const;

/** A table is held twice while it is put together. */
const BYTES_PER_HELD_CELL = 16;
/** Below this much memory, nothing is looked up. */
const SLIGHT_BYTES = 2 ** 24;
/** The part of the heap that holds new objects and the program itself. */
const RESERVED_HEAP_BYTES = 100e6;

/** `1,000,000`. */
export function inDigits(count: number): string {
  return count.toLocaleString('en-US');
}

/** `250 MB`, `1.5 GB`. */
export function inBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['bytes', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** `excess` says what is too large, as in `the row has more than 5 cells`. */
export function pastLimit(place: string, excess: string, advice: string): DataError {
  return new DataError(`${place}: ${excess}, which is the limit. ${advice}`);
}

export function checkBytes(bytes: number, origin: string, subject = 'the data'): void {
  if (bytes <= LIMITS.bytes) return;
  const excess = `${subject} is larger than ${inBytes(LIMITS.bytes)}`;
  throw pastLimit(origin, excess, 'Use a sample of the rows, or fewer columns.');
}

export function checkRows(rows: number, place: string): void {
  if (rows <= LIMITS.rows) return;
  throw pastLimit(place, `there are more than ${inDigits(LIMITS.rows)} rows`, 'Use a sample of them.');
}

export function checkColumns(columns: number, place: string): void {
  if (columns <= LIMITS.columns) return;
  const excess = `there are more than ${inDigits(LIMITS.columns)} columns`;
  throw pastLimit(place, excess, 'Save fewer, or check that each row ends where it should.');
}

/** For a table that is kept whole. With `transpose`, its rows will be columns. */
export function checkHeldInMemory(
  rows: number,
  columns: number,
  origin: string,
  { transpose, holder }: ReadOptions,
): void {
  if (transpose && rows > LIMITS.columns) {
    const excess = `with --transpose, there are more than ${inDigits(LIMITS.columns)} features`;
    throw pastLimit(origin, excess, 'Save fewer, or leave out --transpose if the rows are observations.');
  }
  if (rows > LIMITS.heldRows) {
    const excess = `there are more than ${inDigits(LIMITS.heldRows)} rows to hold in memory`;
    throw pastLimit(origin, excess, `Use a sample of them.${blame(rows, columns, transpose, holder)}`);
  }
  const cells = rows * columns;
  const bytes = BYTES_PER_HELD_CELL * cells;
  if (cells <= LIMITS.heldCells && (bytes < SLIGHT_BYTES || bytes <= machineBytes())) return;
  const shape = `${inDigits(rows)} rows of ${inDigits(columns)} columns`;
  const excess =
    cells > LIMITS.heldCells
      ? `${shape} are more than ${inDigits(LIMITS.heldCells)} cells to hold in memory`
      : `${shape} need more than this machine's ${inBytes(machineBytes())} of memory`;
  throw pastLimit(origin, excess, `Use fewer rows or columns.${blame(rows, columns, transpose, holder)}`);
}

function blame(rows: number, columns: number, transpose = false, holder?: string): string {
  const wouldStream = holder !== undefined && (transpose ? isTall(columns, rows) : isTall(rows, columns));
  return wouldStream
    ? ` The table is held only because of ${holder}: without that, its rows are streamed.`
    : '';
}

export function checkHeldText(characters: number, origin: string): void {
  if (characters <= LIMITS.heldCharacters) return;
  const excess = `the row names and other text are more than ${inDigits(LIMITS.heldCharacters)} characters to hold in memory`;
  throw pastLimit(origin, excess, 'Save the table without its text, or with shorter row names.');
}

/**
 * Node ends the process when its heap is full, and sizes the heap by the machine. The limits above suit a heap of
 * 4 GB; this refuses what a smaller one cannot take. `bytes` is an estimate from above.
 */
export function checkHeap(bytes: number, origin: string, subject: string): void {
  if (bytes < SLIGHT_BYTES) return;
  const heap = (heapBytes ??= process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit);
  if (bytes + RESERVED_HEAP_BYTES <= heap) return;
  throw pastLimit(
    origin,
    `${subject} may need more than Node's heap of ${inBytes(heap)}`,
    `Use less data, or set NODE_OPTIONS=--max-old-space-size=${heap < 2 ** 32 ? 4096 : Math.ceil(heap / 2 ** 19)}.`,
  );
}

let heapBytes: number | undefined;
let memoryBytes: number | undefined;

function machineBytes(): number {
  return (memoryBytes ??= Math.min(
    process.getBuiltinModule('node:os').totalmem(),
    process.constrainedMemory() || Infinity,
  ));
}
