/** One sheet of an xlsx workbook. A zip archive has its index at the end, so it is read whole. */
import { Readable } from 'node:stream';
import readWorkbook from 'read-excel-file/node';
import { nextTurn, stopped, type ByteSource } from './byte-source.js';
import { clean, kindOf, type Cell } from './cells.js';
import { DataError } from './data-error.js';
import type { ReadOptions } from './input-options.js';
import { RecordScanner } from './record-scan.js';
import { tableOfScan } from './scanned-table.js';
import type { Table } from './table.js';
import { labelOf, quote } from './wording.js';
import { checkExpandedBytes, checkWorkbookBytes, WorkbookLimits } from './workbook-limits.js';
import { expanded, partsOf, storedArchive, type ZipPart } from './zip.js';

interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

const ROWS_PER_TURN = 2000;
/** Less XML than this is parsed in a fraction of a second, and needs no thread. */
const THREAD_BYTES = 3e6;
const XML_PART = /\.xml(?:\.rels)?$/;
/** These hold no cells of a sheet, and may be large. */
const IDLE_PART = /^xl\/(?:calcChain|charts\/|drawings\/|externalLinks\/|pivot)/;

export async function readSheet(source: ByteSource, file: string, options: ReadOptions): Promise<Table> {
  const archive = await archiveOf(source, file);
  return expandedBytes(xmlPartsOf(archive, file)) < THREAD_BYTES
    ? tableOfArchive(archive, file, options)
    : (await import('./workbook-thread.js')).readOnThread(archive, file, options);
}

export async function tableOfArchive(archive: Buffer, file: string, options: ReadOptions): Promise<Table> {
  const parts = xmlPartsOf(archive, file);
  const limits = new WorkbookLimits(expandedBytes(parts), file);
  // The library parses nothing until it has the whole archive, and so until every part is measured.
  const measured = Readable.from(storedArchive(parts, (part) => limits.measured(expanded(part))));
  const sheets: readonly Sheet[] = await readWorkbook(measured).catch((cause: unknown) => {
    throw unreadable(file, cause);
  });
  const notes: string[] = [];
  const { sheet, data } = chooseSheet(sheets, options.sheet, file, notes);
  const origin = sheets.length > 1 ? `${file}, sheet ${quote(sheet)}` : file;
  const scanner = new RecordScanner(origin, options, notes);
  for (let row = options.skip ?? 0; row < data.length; row++) {
    scanner.add({ line: row + 1, cells: data[row].map(cellOf) });
    if ((row + 1) % ROWS_PER_TURN > 0) continue;
    await nextTurn();
    if (options.signal?.aborted) throw stopped(file, options.signal);
  }
  return tableOfScan(scanner.finish(), options);
}

async function archiveOf({ chunks, size = 0 }: ByteSource, file: string): Promise<Buffer> {
  checkWorkbookBytes(size, file);
  const pieces: Buffer[] = [];
  let count = 0;
  for await (const chunk of chunks) {
    checkWorkbookBytes((count += chunk.length), file);
    pieces.push(chunk);
  }
  return Buffer.concat(pieces);
}

function xmlPartsOf(archive: Buffer, file: string): ZipPart[] {
  try {
    const parts = partsOf(archive).filter(
      ({ name, size }) => size > 0 && XML_PART.test(name) && !IDLE_PART.test(name),
    );
    checkExpandedBytes(expandedBytes(parts), file);
    return parts;
  } catch (cause) {
    throw unreadable(file, cause);
  }
}

function expandedBytes(parts: readonly ZipPart[]): number {
  return parts.reduce((sum, { size }) => sum + size, 0);
}

function unreadable(file: string, cause: unknown): DataError {
  if (cause instanceof DataError) return cause;
  return new DataError(
    `${file}: the file is a zip archive, but no xlsx workbook that can be read. Unpack it, or save the table as xlsx or CSV.`,
    { cause },
  );
}

function chooseSheet(
  sheets: readonly Sheet[],
  wanted: string | number | undefined,
  file: string,
  notes: string[],
): Sheet {
  const list = (some: readonly Sheet[]): string => some.map(({ sheet }) => quote(sheet)).join(', ');
  if (wanted !== undefined) {
    const found = sheets.find(({ sheet }) => sheet === wanted) ?? sheets[Number(wanted) - 1];
    if (found) return found;
    throw new DataError(`--sheet: ${file} has no sheet ${labelOf(wanted)}. It has ${list(sheets)}.`);
  }
  const filled = sheets.filter(({ data }) => data.some((row) => row.some((cell) => cell !== null)));
  if (filled.length === 0)
    throw new DataError(`${file}: the workbook is empty. Check that it is the right file.`);
  const chosen = filled.find(hasData) ?? filled[0];
  const others = filled.filter((sheet) => sheet !== chosen);
  if (others.length > 0) {
    notes.push(
      `${file}: read the sheet ${quote(chosen.sheet)}, and not ${list(others)}. Choose with --sheet.`,
    );
  }
  return chosen;
}

/** A cover sheet may hold a year or a version, so one row with a number is not enough. */
function hasData({ data }: Sheet): boolean {
  const hasNumber = (row: readonly unknown[]): boolean =>
    row.some((cell) => kindOf(clean(cellOf(cell))) === 'number');
  return data.findIndex(hasNumber) < data.findLastIndex(hasNumber);
}

function cellOf(value: unknown): Cell {
  if (typeof value === 'string' || (typeof value === 'number' && Number.isFinite(value))) return value;
  if (value instanceof Date) return value.toJSON()?.replace('T00:00:00.000Z', '') ?? 'an invalid date';
  return typeof value === 'boolean' || typeof value === 'number' ? String(value) : '';
}
