import type { ReadOptions } from '../data/read-table.js';
import { tableFromRows, type Table } from '../data/table.js';
import { invalid, isRecord } from './options.js';
import type { Data } from './types.js';

/** `subject` is what messages call data that has no file name. */
export async function loadTable(data: Data, subject: string, options: ReadOptions): Promise<Table> {
  if (data === '') throw invalid(subject, 'a file path or rows of numbers', data);
  if (typeof data === 'string') {
    const { readTable } = await import('../data/read-table.js');
    return readTable(data, options);
  }
  const given: unknown = data;
  return isRecord(given)
    ? tableFromRows(given.rows, given.names, subject)
    : tableFromRows(given, undefined, subject);
}
