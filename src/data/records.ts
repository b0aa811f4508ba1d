/** Delimited text as a sequence of records, each with its line in the file. */
import Papa from 'papaparse';
import { DataError } from './data-error.js';

export interface TextRecord {
  /** The line on which the record starts, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** Whether a blank line comes just before it. */
  readonly afterBlank: boolean;
}

/** In order of precedence: a file of tabs or semicolons may have commas in every line, but not the reverse. */
const DELIMITERS = ['\t', ';', ','];
const SAMPLED_LINES = 10;

/** Calls `visit` on each record that has anything in it. */
export function forEachRecord(source: string, file: string, visit: (record: TextRecord) => void): void {
  const text = source.includes('\r') ? source.replace(/\r\n?/g, '\n') : source;
  let line = 1;
  let nextBreak = text.indexOf('\n');
  let afterBlank = false;
  Papa.parse<string[]>(text.endsWith('\n') ? text : `${text}\n`, {
    delimiter: chooseDelimiter(text),
    newline: '\n',
    step: ({ data: cells, errors, meta }) => {
      if (errors.length > 0) {
        throw new DataError(
          `${file}, line ${line}: a quoted cell is not closed properly. End it with a quote, and double any quote inside it.`,
        );
      }
      const blank = cells.every((cell) => cell.trim() === '');
      if (!blank) visit({ line, cells, afterBlank });
      afterBlank = blank;
      for (; nextBreak >= 0 && nextBreak < meta.cursor; line++) nextBreak = text.indexOf('\n', nextBreak + 1);
    },
  });
}

/** The delimiter found, outside quotes, on the most of the first lines. */
function chooseDelimiter(text: string): string {
  const lines = text
    .trimStart()
    .split('\n', SAMPLED_LINES)
    .join('\n')
    .replace(/"[^"]*"/g, 'quoted')
    // A tab after another delimiter, or at the end of a line, is padding.
    .replace(/([,;])[ \t]+/g, '$1')
    .split('\n')
    .map((line) => line.trim());
  const counts = DELIMITERS.map((delimiter) => lines.filter((line) => line.includes(delimiter)).length);
  const most = Math.max(...counts);
  return most === 0 ? ',' : DELIMITERS[counts.indexOf(most)];
}
