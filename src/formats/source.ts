/** A file being read: its lines, its numbers, and errors that point into it. */
import { FormatError } from './program.js';

/** An unsigned decimal number, less its exponent. No two parts can match the same digit, so it never backtracks far. */
export const MANTISSA = String.raw`(?:\d+(?:\.\d*)?|\.\d+)`;

const NUMBER = new RegExp(String.raw`^[+-]?${MANTISSA}(?:[ed][+-]?\d+)?$`, 'i');

export function isNumber(word: string): boolean {
  return NUMBER.test(word);
}

/** Text from a file, short and free of control characters, for a message. */
export function quoted(text: string): string {
  return `'${text.slice(0, 60).replace(/\p{C}/gu, '?')}${text.length > 60 ? '...' : ''}'`;
}

export function wordsOf(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

/** docs/limits.md lists the same figures. Near them, a file takes gigabytes to read. */
const LIMITS = { lines: 2e7, 'characters in a line': 6e7, variables: 4e6, rows: 4e6, 'words and signs': 3e7 };

/** In machine words: half a gigabyte. */
const LARGEST_ALLOWANCE = 2 ** 26;

const [LINE_FEED, RETURN] = [10, 13];

export class Source {
  readonly lines: readonly string[];

  /** The line that errors point to, from 1. */
  line = 0;

  /** Declared sizes cost memory but no text, so they draw on an allowance, counted in machine words. */
  private allowance: number;
  private readonly isCapped: boolean;

  constructor(
    text: string,
    private readonly file: string,
  ) {
    const trimmed = text.replace(/^\uFEFF/, '').trimEnd();
    if (trimmed.length > LIMITS.lines) this.measure(trimmed);
    this.lines = trimmed.split(/\r\n?|\n/);
    this.allowance = Math.min(2 ** 23 + 32 * text.length, LARGEST_ALLOWANCE);
    this.isCapped = this.allowance === LARGEST_ALLOWANCE;
  }

  /** Holds the lines to their limits before any is made. */
  private measure(text: string): void {
    let start = 0;
    this.line = 1;
    for (let at = 0; at <= text.length; at++) {
      const code = at < text.length ? text.charCodeAt(at) : LINE_FEED;
      if (code !== LINE_FEED && (code !== RETURN || text.charCodeAt(at + 1) === LINE_FEED)) continue;
      this.limit('lines', this.line);
      this.limit('characters in a line', at - start);
      start = at + 1;
      this.line++;
    }
    this.line = 0;
  }

  limit(unit: keyof typeof LIMITS, count: number): void {
    if (count <= LIMITS[unit]) return;
    const limit = `${LIMITS[unit].toLocaleString('en-US')} ${unit}`;
    this.fail(`the file passes the limit of ${limit}. Make the problem smaller, or use another solver.`);
  }

  /** Moves to the next line that is neither blank nor a comment. */
  next(comment?: RegExp): string | undefined {
    while (this.line < this.lines.length) {
      const text = this.lines[this.line++];
      if (/\S/.test(text) && !comment?.test(text)) return text;
    }
    return undefined;
  }

  fail(message: string, line = this.line): never {
    throw new FormatError(`${this.file}:${line}: ${message}`);
  }

  /** `found` is undefined at the end of the file. */
  expected(what: string, found: string | undefined): never {
    if (found === undefined) this.fail(`expected ${what}, but the file ends. Check that it is complete.`);
    this.fail(`expected ${what}, but found ${quoted(found.trim())}. Correct the line.`);
  }

  unsupported(what: string): never {
    this.fail(
      `spca does not support ${what}. Restate the problem with linear, second-order or semidefinite ` +
        'constraints and integer variables, or use another solver.',
    );
  }

  number(word: string): number {
    if (!isNumber(word)) this.expected('a number', word);
    // Fortran writes exponents with D.
    return this.finite(Number(word.replace(/d/i, 'e')));
  }

  finite(value: number): number {
    if (!Number.isFinite(value)) this.fail('a number is beyond double precision. Rescale the problem.');
    return value;
  }

  integer(word: string, what: string, least: number, most = Infinity): number {
    const value = /^[+-]?\d+$/.test(word) ? Number(word) : NaN;
    if (value >= least && value <= most) return value;
    if (most < least) this.fail(`${what} is given, but none is declared. Declare it before this line.`);
    this.expected(`${what} ${most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`}`, word);
  }

  /** Call before allocating variables or rows, each of which has a name. */
  reserveNamed(count: number): void {
    this.reserve(16 * count);
  }

  /** Call before allocating a symmetric matrix. Returns the size of its triangle. */
  reserveTriangle(side: number): number {
    const count = (side * (side + 1)) / 2;
    this.reserve(count);
    return count;
  }

  private reserve(words: number): void {
    this.allowance -= words;
    if (this.allowance >= 0) return;
    const what = this.isCapped ? 'to hold in memory' : 'for a file of this length';
    this.fail(`the declared sizes are too large ${what}. Check the sizes on this line.`);
  }
}
