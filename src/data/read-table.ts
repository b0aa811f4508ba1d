/** A user's file as a table. The content tells the format, and each format's library loads only when it is met. */
import { openBytes, STANDARD_INPUT, type ByteSource } from './byte-source.js';
import { DataError, isOutOfMemory } from './data-error.js';
import { decode } from './decoding.js';
import type { ReadOptions } from './input-options.js';
import { RecordScanner } from './record-scan.js';
import { RecordSplitter } from './records.js';
import { ScanStream } from './scan-stream.js';
import { tableOfScan } from './scanned-table.js';
import type { Table } from './table.js';

/** Formats that people keep tables in and that are not read, by their first bytes. */
const FOREIGN_FORMATS: readonly (readonly [start: string, name: string])[] = [
  ['\xd0\xcf\x11\xe0', 'an old Excel workbook (.xls), or one with a password'],
  ['PAR1\x15', 'in the Parquet format'],
  ['\x89HDF', 'in the HDF5 format'],
  ['MATLAB 5.0 MAT', "in MATLAB's format"],
  ['BZh91AY', 'compressed with bzip2'],
  ['\xfd7zXZ', 'compressed with xz'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd'],
  ['%PDF-', 'a PDF document'],
];

/** `path` is `-` for standard input. */
export async function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  const origin = path === STANDARD_INPUT ? 'standard input' : path;
  const source = await openBytes(path, origin, options.signal);
  try {
    return await readSource(source, origin, options);
  } catch (cause) {
    if (!isOutOfMemory(cause)) throw cause;
    throw new DataError(`${origin}: the table does not fit in memory. Use fewer rows or columns.`, { cause });
  } finally {
    await source.close();
  }
}

async function readSource(source: ByteSource, origin: string, options: ReadOptions): Promise<Table> {
  const start = source.head.toString('latin1', 0, 16);
  if (start.startsWith('PK\x03\x04'))
    return (await import('./workbook.js')).readSheet(source, origin, options);
  if (start.startsWith('\x93NUMPY')) return (await import('./npy.js')).readNpy(source, origin, options);
  const foreign = FOREIGN_FORMATS.find(([signature]) => start.startsWith(signature));
  if (foreign)
    throw new DataError(`${origin}: the file is ${foreign[1]}. Save the table as CSV, xlsx or npy.`);

  const notes: string[] = [];
  if (options.sheet !== undefined)
    notes.push(`${origin} is not a workbook, so --sheet does not apply to it.`);
  const scanner = new RecordScanner(origin, options, notes, (): boolean => splitter.separator === ' ');
  const splitter: RecordSplitter = new RecordSplitter(origin, options, (record) => scanner.add(record));
  let stream: ScanStream | undefined;
  for await (const text of decode(source, origin, options.encoding, notes)) {
    splitter.push(text);
    stream ??= ScanStream.once(scanner.scan, options);
    await stream?.drain();
  }
  splitter.finish();
  const scan = scanner.finish();
  stream ??= ScanStream.once(scan, options);
  await stream?.drain();
  return tableOfScan(scan, options, splitter.separator, stream);
}
