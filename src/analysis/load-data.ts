import { separatorOf, type InputOptions, type ReadOptions } from '../data/input-options.js';
import { tableFromRows, type Table } from '../data/table.js';
import { checkChoice, checkSwitch, invalid, isRecord } from './options.js';
import type { Data } from './types.js';

/** `subject` is what messages call data that has no file name. Options other than those of reading are ignored. */
export async function loadTable(data: Data, subject: string, options: ReadOptions): Promise<Table> {
  checkInputOptions(options);
  if (data === '') throw invalid(subject, 'a file path or rows of numbers', data);
  if (typeof data === 'string') {
    const { readTable } = await import('../data/read-table.js');
    return readTable(data, options);
  }
  const given: unknown = data;
  return isRecord(given)
    ? tableFromRows(given.rows, given.names, subject, options)
    : tableFromRows(given, undefined, subject, options);
}

/** The options that need the rows themselves, and not only their moments. */
const HOLDERS = ['transpose', 'bootstrap', 'folds', 'report', 'shrink', 'certificate'] as const;

type ObservationOptions = ReadOptions & { readonly [Name in (typeof HOLDERS)[number]]?: unknown };

/** As `loadTable`, for the rows that Σ is computed from. A tall source is streamed, unless an option needs its rows. */
export function loadObservations(data: Data, subject: string, options: ObservationOptions): Promise<Table> {
  const flags = HOLDERS.filter((name) => options[name]).map((name) => `--${name}`);
  const holding = flags.length > 0 ? { holder: flags.join(' and ') } : { streams: true };
  return loadTable(data, subject, { ...options, observations: true, ...holding });
}

export function checkInputOptions(options: InputOptions): void {
  const { separator, decimal, encoding, sheet, skip } = options;
  checkSwitch('header', options.header);
  checkSwitch('transpose', options.transpose);
  checkChoice('--missing', options.missing, ['error', 'drop-rows']);
  if (decimal !== '.' && decimal !== ',') checkChoice('--decimal', decimal, ['point', 'comma']);
  if (separator !== undefined && !(isText(separator) && /^[^"\r\n\d.+-]$/.test(separatorOf(separator)))) {
    const expected = 'comma, semicolon, tab, pipe, space, or one character that is no part of a number';
    throw invalid('--separator', expected, separator);
  }
  if (encoding !== undefined && !isText(encoding))
    throw invalid('--encoding', 'a name such as windows-1252', encoding);
  if (sheet !== undefined && !isNameOrNumber(sheet))
    throw invalid('--sheet', 'a name or a number from 1', sheet);
  if (skip !== undefined && !(Number.isInteger(skip) && skip >= 0))
    throw invalid('--skip', 'a number of lines (0, 1, 2, ...)', skip);
  for (const name of ['columns', 'drop'] as const) {
    const list: unknown = options[name];
    if (list !== undefined && !(Array.isArray(list) && Array.from(list).every(isNameOrNumber)))
      throw invalid(`--${name}`, 'a list of names, column numbers from 1, or ranges such as 3..10', list);
  }
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '';
}

function isNameOrNumber(value: unknown): boolean {
  return isText(value) || (Number.isInteger(value) && Number(value) >= 1);
}
