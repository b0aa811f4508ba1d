/** How to read a table. Every operation that reads data takes these, and every such command has them as flags. */
export interface InputOptions {
  /** One character, or `comma`, `semicolon`, `tab`, `pipe` or `space` (runs of spaces). By default the file decides. */
  readonly separator?: string;
  /** The decimal mark. The other one may then group thousands. By default the file's numbers decide. */
  readonly decimal?: '.' | ',' | 'point' | 'comma';
  /** Such as `windows-1251` or `shift_jis`. UTF-8 and UTF-16 need no naming. */
  readonly encoding?: string;
  /** A workbook's sheet, by name or by number from 1. The default is the first with data. */
  readonly sheet?: string | number;
  /** How many lines to pass over at the top. By default titles and comments are found. */
  readonly skip?: number;
  /** Whether a file's first row holds column names. By default its cells decide. */
  readonly header?: boolean;
  /** The only columns to read: names, numbers from 1, or ranges such as `3..10`. They keep the file's order. */
  readonly columns?: readonly (string | number)[];
  /** Columns not to read, given in the same way. */
  readonly drop?: readonly (string | number)[];
  /** The features are in rows. `columns` and `drop` still refer to the columns as they stand in the source. */
  readonly transpose?: boolean;
  /** What to do about an observation that lacks a value. The default is `error`. */
  readonly missing?: 'error' | 'drop-rows';
}

export interface ReadOptions extends InputOptions {
  /** Whether the rows are observations. Their number is then free, so nothing else reveals a misread header. */
  readonly observations?: boolean;
  /** Whether the moments are all that is needed of the rows, so that a tall source need not be held. */
  readonly streams?: boolean;
  /** What an error says needs the rows, where a tall table would otherwise stream. */
  readonly holder?: string;
  /** What an error says asked for `columns`, where the user did not. */
  readonly asker?: string;
  /** Stops the reading between two chunks, with an error: a part of a table answers no question. */
  readonly signal?: AbortSignal;
}

export const INPUT_KEYS = [
  'separator',
  'decimal',
  'encoding',
  'sheet',
  'skip',
  'header',
  'columns',
  'drop',
  'transpose',
  'missing',
] as const satisfies readonly (keyof InputOptions)[];

/** The separators that are looked for, by name. */
export const SEPARATORS: ReadonlyMap<string, string> = new Map([
  ['tab', '\t'],
  ['semicolon', ';'],
  ['pipe', '|'],
  ['comma', ','],
  ['space', ' '],
]);

/** The character that the option `separator` stands for. A shell passes `\t` on as two characters. */
export function separatorOf(option: string): string {
  return SEPARATORS.get(option === '\\t' ? 'tab' : option) ?? option;
}
