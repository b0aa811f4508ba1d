/** Delimited text, arriving in chunks, as a sequence of records, each with its line in the file. */
import { createRequire } from 'node:module';
import type { ParseError } from 'papaparse';
import type { Cell } from './cells.js';
import { DataError } from './data-error.js';
import { separatorOf, type InputOptions } from './input-options.js';
import { checkColumns, inDigits, LIMITS, pastLimit } from './limits.js';
import { LineLimits } from './line-limits.js';
import { chooseSeparator } from './separator.js';

export interface TextRecord {
  /** The line on which the record starts, from 1. */
  readonly line: number;
  readonly cells: readonly Cell[];
}

/** Papa Parse's core. Its stream interface hides where a record ends, and so on which line the next begins. */
type Parser = new (config: {
  delimiter: string;
  newline: string;
  step: (result: { data: string[][]; errors: ParseError[]; meta: { cursor: number } }) => void;
}) => { parse(text: string, offset: number, holdLastRecord: boolean): unknown };

// To import a CommonJS package, Node first scans its source for exports, which takes longer than reading a small file.
const { Parser } = createRequire(import.meta.url)('papaparse') as { Parser: Parser };

const SAMPLE_CHARACTERS = 2 ** 17;
const SAMPLE_LINES = { fewest: 5, most: 200 };
const DECLARATION = /^\ufeff?"?sep=([^\n"])"?[,;\t ]*\n/i;

export class RecordSplitter {
  /** Known once the first record is out. */
  separator?: string;
  /** From Excel's `sep=;` line. */
  private declared?: string;
  private pending = '';
  private line = 1;
  /** Text that held no whole record is tried again only at twice the length, which keeps the time linear. */
  private awaited = SAMPLE_CHARACTERS;
  private readonly lines: LineLimits;

  constructor(
    private readonly origin: string,
    private readonly options: InputOptions,
    private readonly visit: (record: TextRecord) => void,
  ) {
    this.lines = new LineLimits(origin);
  }

  /** Every line of `text` must end in \n alone. */
  push(text: string): void {
    this.lines.check(text, this.separator ?? this.given);
    this.pending += text;
    if (this.pending.length < this.awaited) return;
    this.split(false);
    this.checkLength(this.pending.length);
    this.awaited = Math.min(2 * this.pending.length, LIMITS.lineCharacters + 1);
  }

  finish(): void {
    if (!/^$|\n/.test(this.pending.slice(-1))) this.lines.check('\n', this.separator ?? this.given);
    this.pending += '\n';
    this.split(true);
    if (this.pending !== '') throw this.badQuote();
  }

  /** The separator that the user or the file has named. */
  private get given(): string | undefined {
    const { separator } = this.options;
    return separator === undefined ? this.declared : separatorOf(separator);
  }

  private split(isLast: boolean): void {
    const separator = (this.separator ??= this.begin(isLast));
    if (separator === undefined) return;
    const end = this.pending.lastIndexOf('\n') + 1;
    const text = withoutPadding(this.pending.slice(0, end), separator);
    let consumed = 0;
    new Parser({
      delimiter: separator,
      newline: '\n',
      step: ({ data: [cells], errors, meta }) => {
        if (errors.length > 0) throw this.badQuote();
        const length = meta.cursor - consumed - 1;
        if (length >= Math.min(LIMITS.columns, LIMITS.cellCharacters)) this.checkRecord(cells, length);
        this.visit({ line: this.line, cells });
        for (; consumed < meta.cursor; this.line++) consumed = text.indexOf('\n', consumed) + 1;
      },
    }).parse(text, 0, true);
    this.pending = text.slice(consumed) + this.pending.slice(end);
  }

  /** Passes over the lines to skip, and returns the separator if there is enough text to tell it. */
  private begin(isLast: boolean): string | undefined {
    const { skip = 0 } = this.options;
    const declaration = this.line === 1 ? DECLARATION.exec(this.pending) : null;
    this.declared ??= declaration?.[1];
    for (const first = Math.max(skip, declaration ? 1 : 0) + 1; this.line < first; this.line++) {
      const end = this.pending.indexOf('\n');
      if (end < 0) return undefined;
      this.pending = this.pending.slice(end + 1);
    }
    this.pending = this.pending.replace(/^\ufeff+/, '');
    if (this.given !== undefined) return this.given;

    const whole = this.pending.slice(0, this.pending.lastIndexOf('\n') + 1);
    const lines = whole.trimStart().split('\n', SAMPLE_LINES.most);
    const isFull =
      this.pending.length > LIMITS.lineCharacters || this.lines.line - this.line > LIMITS.blankRows;
    const isEnough = isLast || isFull || lines.length > SAMPLE_LINES.fewest;
    return isEnough ? chooseSeparator(lines.join('\n')) : undefined;
  }

  /** With quotes, a record can pass a limit although none of its lines does. */
  private checkRecord(cells: readonly string[], length: number): void {
    const place = `${this.origin}, line ${this.line}`;
    this.checkLength(length);
    checkColumns(cells.length, place);
    const long = cells.findIndex((cell) => cell.length > LIMITS.cellCharacters);
    if (long < 0) return;
    throw pastLimit(
      `${place}, column ${long + 1}`,
      `the cell is longer than ${inDigits(LIMITS.cellCharacters)} characters`,
      'Shorten it, or look for a quote that is not closed.',
    );
  }

  private checkLength(length: number): void {
    if (length <= LIMITS.lineCharacters) return;
    throw pastLimit(
      `${this.origin}, line ${this.line}`,
      `the row runs on for more than ${inDigits(LIMITS.lineCharacters)} characters`,
      'Look for a quote that is not closed.',
    );
  }

  private badQuote(): DataError {
    return new DataError(
      `${this.origin}, line ${this.line}: a quoted cell is not closed properly. End it with a quote, and double any quote inside it.`,
    );
  }
}

/** Removes, outside quotes, the spaces that align columns, and those that would hide an opening quote. */
function withoutPadding(text: string, separator: string): string {
  if (separator === ' ') {
    return text
      .replaceAll('\t', ' ')
      .replace(/("[^"]*")|( ) +/g, '$1$2')
      .replace(/("[^"]*")|^ | $/gm, '$1');
  }
  if (!text.includes(`${separator} "`)) return text;
  const escaped = `\\u${separator.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(new RegExp(`("[^"]*")|(${escaped}) +(?=")`, 'g'), '$1$2');
}
