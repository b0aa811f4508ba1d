/** Where the table begins, below any titles, export details and comments. */
import { kindOf } from './cells.js';
import { DataError } from './data-error.js';
import { extentOf, isTextBelow, type SampledRecord } from './layout.js';
import { counted, quote } from './wording.js';

const COMMENT = /^(?:#(?!n\/a$)|\/\/|%\s|!)/i;

/** The records from the header on, or from the first row of data where there is none. */
export function withoutPreamble(
  sample: readonly SampledRecord[],
  origin: string,
  notes: string[],
): readonly SampledRecord[] {
  const filled = sample.filter(({ cells }) => extentOf(cells) > 0);
  if (filled.length < 2) return sample;
  const below = filled.slice(Math.max(1, Math.floor(filled.length / 2), filled.length - 10));
  const extents = below.map(({ cells }) => extentOf(cells)).sort((left, right) => left - right);
  const extent = extents[Math.floor(extents.length / 2)];
  const width = Math.max(...below.map(({ cells }) => cells.length));
  const numeric = Array.from({ length: extent }, (_, column) => column).filter((column) =>
    below.some(({ cells }) => kindOf(cells[column] ?? '') === 'number'),
  );
  if (numeric.length === 0) return sample;

  // The first column may hold row names, which need no name, nor in R's files even a cell.
  const covers = ({ cells }: SampledRecord, shift: number): boolean =>
    numeric.every((column) => (column === numeric[0] && numeric.length > 1) || cells[column - shift]);
  const isFull = (record: SampledRecord): boolean => extentOf(record.cells) <= width + 1 && covers(record, 0);
  const isShort = (record: SampledRecord): boolean =>
    extent > 2 && record.cells.length === extent - 1 && covers(record, 1);
  const isHeader = (record: SampledRecord): boolean => {
    const shift = isFull(record) ? 0 : 1;
    if (shift === 1 && !isShort(record)) return false;
    const kinds = numeric.map((column) => kindOf(record.cells[column - shift] ?? ''));
    return 2 * kinds.filter((kind) => kind === 'text').length > kinds.length - Number(kinds[0] === 'missing');
  };
  const isComment = ({ cells }: SampledRecord): boolean => COMMENT.test(cells[0]);
  const isTitle = ({ cells }: SampledRecord): boolean => {
    const texts = cells.filter((cell) => cell !== '');
    return extent > 1 && texts.length === 1 && kindOf(texts[0]) === 'text';
  };

  // Anything may stand above a line of names. Above bare numbers, only what cannot be a damaged row or header.
  let start = filled.findIndex((record, at) => {
    const next = filled.at(at + 1);
    if (isFull(record)) return !(isComment(record) && next && (isHeader(next) || isComment(next)));
    return isShort(record) && !(next && (isHeader(next) || !isFull(next))) && !isComment(record);
  });
  if (start < 0 || !isHeader(filled[start])) {
    const limit = start < 0 ? filled.length - 1 : start;
    start = 0;
    while (start < limit && (isComment(filled[start]) || isTitle(filled[start]))) start++;
    const [above, first] = [filled[start - 1], filled[start]];
    if (above?.cells.length === 1 && extent === 2 && above.line + 1 === first.line && !isComment(above)) {
      if (!isTextBelow(filled.slice(start), 0)) throw oneColumnOrTwo(origin, above, first);
    }
  }
  if (start === 0) return sample;

  const { line } = filled[start];
  const title = filled[0].cells.filter((cell) => cell !== '').join(' ');
  notes.push(
    `${origin}: passed over ${counted(line - 1, 'line')} above the table, from ${quote(title)}. Pass --skip ${line - 1} to confirm, or another number.`,
  );
  return sample.filter((record) => record.line >= line);
}

function oneColumnOrTwo(origin: string, above: SampledRecord, first: SampledRecord): DataError {
  return new DataError(
    `${origin}, line ${first.line}: the row has 2 cells, but line ${above.line} has 1. If that is a title, pass --skip ${above.line}. If it names a single column with commas or spaces in its numbers, pass --separator semicolon.`,
  );
}
