/** What the first records of a file say about its header and its row names. */
import { clean, kindOf } from './cells.js';
import { DataError } from './data-error.js';
import type { TextRecord } from './records.js';
import { quote } from './wording.js';

/** How many records `chooseLayout` wants to see. */
export const LAYOUT_SAMPLE = 6;

export interface Layout {
  /** The number of cells in every row of data. */
  readonly width: number;
  /** The line that set the width. */
  readonly widthLine: number;
  /** A name for each cell of a row, where the first record is a header. Without one, column 1 holds row names. */
  readonly names?: readonly string[];
  readonly notes: readonly string[];
}

/** `header` is the user's word on whether the first record is one; without it, the cells decide. */
export function chooseLayout(sample: readonly TextRecord[], file: string, header?: boolean): Layout {
  const [first, ...body] = sample;
  const names = first.cells.map(clean);
  const plain = { width: names.length, widthLine: first.line, notes: [] };
  const decision = header === undefined ? detectHeader(first, body, file) : { header, notes: [] };
  if (!decision.header) return plain;

  const { notes } = decision;
  const longer = body.filter(({ cells }) => cells.length === names.length + 1);
  if (names.length < 2 || 2 * longer.length <= body.length) return { ...plain, names, notes };

  // A header one cell short is R's way to mark row names, unless the rows merely end in a delimiter.
  const trailing = longer.every(({ cells }) => clean(cells[names.length]) === '');
  return {
    width: names.length + 1,
    widthLine: longer[0].line,
    names: trailing ? [...names, ''] : ['', ...names],
    notes,
  };
}

function detectHeader(
  { line, cells }: TextRecord,
  body: readonly TextRecord[],
  file: string,
): { header: boolean; notes: string[] } {
  const texts = cells.map(clean);
  const kinds = texts.map(kindOf);
  const isTextBelow = (column: number): boolean => {
    const below = body.map((record) => kindOf(clean(record.cells[column] ?? '')));
    return below.includes('text') && !below.includes('number');
  };

  // An empty corner above row names marks a header, whatever else it holds.
  if (texts[0] === '' && isTextBelow(0)) return { header: true, notes: [] };
  if (!kinds.includes('text')) return { header: false, notes: [] };
  const numbers = texts.filter((_, column) => kinds[column] !== 'text' && kinds[column] !== 'missing');
  // Text above a column of text may be data too, so only text above numbers is evidence.
  const labels = texts.filter((_, column) => kinds[column] === 'text' && !isTextBelow(column));
  if (numbers.length === 0) {
    const onlyMissing = labels.length === 0 && texts.some((text, at) => text && kinds[at] === 'missing');
    return { header: !onlyMissing, notes: [] };
  }
  if (labels.length === 0) return { header: false, notes: [] };

  if (labels.length <= numbers.length) {
    throw new DataError(
      `${file}, line ${line}, column ${texts.indexOf(labels[0]) + 1}: ${quote(labels[0])} is not a number, but other cells of the line are. Correct it, or pass --header if the line holds column names.`,
    );
  }
  const note = `${file}: line ${line} is taken as column names, although ${quote(numbers[0])} is a number. Pass --header to confirm.`;
  return { header: true, notes: [note] };
}
