/** Watches text on its way to the parser, which would make an array of a line however long or wide it is. */
import { SEPARATORS } from './input-options.js';
import { checkColumns, checkRows, inDigits, LIMITS, pastLimit } from './limits.js';

export class LineLimits {
  /** The line that has not ended yet, from 1. */
  line = 1;
  /** Its text so far. */
  private open = '';

  constructor(private readonly origin: string) {}

  /** Until the separator is known, a line must be narrow enough with each that it could be. */
  check(text: string, separator: string | undefined): void {
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      checkRows(this.line, this.origin);
      const length = this.open.length + end - start;
      this.checkLength(length);
      if (length >= LIMITS.columns) {
        const whole = this.open + text.slice(start, end);
        for (const candidate of separator ?? SEPARATORS.values())
          checkColumns(cellsIn(whole, candidate), `${this.origin}, line ${this.line}`);
      }
      this.open = '';
      this.line++;
      start = end + 1;
    }
    this.open += text.slice(start);
    this.checkLength(this.open.length);
  }

  private checkLength(length: number): void {
    if (length <= LIMITS.lineCharacters) return;
    throw pastLimit(
      `${this.origin}, line ${this.line}`,
      `the line is longer than ${inDigits(LIMITS.lineCharacters)} characters`,
      'Check that the file is a table with one row a line, or save it as npy.',
    );
  }
}

const [QUOTE, SPACE] = [...'" '].map((character) => character.charCodeAt(0));

/** Separators between quotes do not count, nor do spaces that only pad. A quote inside a cell opens nothing. */
function cellsIn(line: string, separator: string): number {
  const wanted = separator.charCodeAt(0);
  const text = wanted === SPACE ? line.trim() : line;
  let cells = 1;
  let isQuoted = false;
  for (let at = 0, last = wanted; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) isQuoted = !isQuoted && (last === wanted || last === SPACE || last === QUOTE);
    else if (code === wanted && !isQuoted && !(code === SPACE && last === SPACE)) cells++;
    last = code;
  }
  return cells;
}
