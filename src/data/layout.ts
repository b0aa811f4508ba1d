/** What the first records of a table say about its header and its row names. */
import { kindOf } from './cells.js';
import { DataError } from './data-error.js';
import { isCount } from './table.js';
import { quote } from './wording.js';

/** A record whose cells are cleaned. */
export interface SampledRecord {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Layout {
  /** The number of cells in a row of data. Any beyond it must be empty. */
  readonly width: number;
  /** A row may end here, since only an empty margin follows. */
  readonly leastWidth: number;
  /** The line that set the width. */
  readonly widthLine: number;
  /** The first column that is not an empty margin. Row names, if there are any, are in it. */
  readonly firstColumn: number;
  /** A name for each cell of a row, where the first record is a header. It is empty above row names. */
  readonly names?: readonly string[];
}

/** What pandas and readr call a column without a name, and then write out as if it were one. */
const PLACEHOLDER = /^(?:Unnamed: \d+(?:\.\d+)?|\.\.\.\d+)$/;
const ROWS_CONSULTED = 12;

/** The number of cells up to the last that has anything in it. */
export function extentOf(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

/** The columns before it hold row names: pandas adds an unnamed index each time that a file is written again. */
export function firstNamedColumn({ names }: Layout): number {
  return names?.findIndex((name) => name !== '') ?? 0;
}

export function isTextBelow(body: readonly SampledRecord[], column: number): boolean {
  const below = body.map(({ cells }) => kindOf(cells[column] ?? ''));
  return below.includes('text') && !below.includes('number');
}

/** `header` is the user's word on whether the first record is one; without it, the cells decide. */
export function chooseLayout(
  sample: readonly SampledRecord[],
  origin: string,
  header: boolean | undefined,
  notes: string[],
): Layout {
  const [first, ...body] = sample.slice(0, ROWS_CONSULTED);
  const firstColumn = first.cells.findIndex((_, column) => sample.some(({ cells }) => cells[column]));
  const plain = { width: first.cells.length, widthLine: first.line, firstColumn };
  // NumPy writes its header as a comment.
  const names = first.cells.map((name, at) =>
    PLACEHOLDER.test(name) ? '' : at === 0 ? name.replace(/^# /, '') : name,
  );
  if (!(header ?? detectHeader({ line: first.line, cells: names }, body, firstColumn, origin, notes))) {
    return {
      ...plain,
      leastWidth: Math.max(...[first, ...body].map(({ cells }) => Math.min(plain.width, extentOf(cells)))),
    };
  }

  const leastWidth = extentOf(names);
  const longer = body.filter(({ cells }) => cells.length === names.length + 1);
  // A header one cell short is R's way to mark row names, unless the rows merely end in a separator.
  const isShort =
    names.length >= 2 &&
    2 * longer.length > body.length &&
    longer.some(({ cells }) => cells[names.length] !== '');
  return isShort
    ? {
        width: names.length + 1,
        leastWidth: leastWidth + 1,
        widthLine: longer[0].line,
        firstColumn: 0,
        names: ['', ...names],
      }
    : { ...plain, leastWidth, names };
}

function detectHeader(
  { line, cells }: SampledRecord,
  body: readonly SampledRecord[],
  corner: number,
  origin: string,
  notes: string[],
): boolean {
  const kinds = cells.map(kindOf);
  const index = body.map((record) => record.cells[corner] ?? '');
  const rest = cells.slice(corner + 1, extentOf(cells));
  // An empty corner above row names marks a header, whatever else it holds.
  if (cells[corner] === '' && body.length > 0 && rest.length > 0) {
    if (isTextBelow(body, corner) || (rest.length > 1 && isCount(rest))) return true;
    const isMirrored = index.length > 1 && index.every((name, at) => name === rest[at]);
    if (!kinds.includes('text') && (isMirrored || (index.length > 2 && isCount(index)))) {
      notes.push(
        `${origin}: line ${line} is taken as column names, since its first cell is empty. Pass --header to confirm, or --no-header.`,
      );
      return true;
    }
  }
  if (!kinds.includes('text')) {
    const hasFractions = body.some((record) => record.cells.some((cell) => /[.,]/.test(cell)));
    if (cells.length >= 5 && isCount(cells) && hasFractions) {
      throw new DataError(
        `${origin}, line ${line}: the cells count the columns, as pandas' default names do. Pass --header if they are names, or --no-header if they are data.`,
      );
    }
    return false;
  }
  const numbers = cells.filter((_, column) => kinds[column] !== 'text' && kinds[column] !== 'missing');
  if (numbers.length === 0 && !cells.some((text, at) => text && kinds[at] === 'missing')) return true;
  // Text above a column of text may be data too, so only text above numbers is evidence.
  const labels = cells.filter((_, column) => kinds[column] === 'text' && !isTextBelow(body, column));
  if (labels.length === 0 || numbers.length === 0) return labels.length > 0;

  if (labels.length <= numbers.length) {
    throw new DataError(
      `${origin}, line ${line}, column ${cells.indexOf(labels[0]) + 1}: ${quote(labels[0])} is not a number, but other cells of the line are. Correct it, or pass --header if the line holds column names, or --skip ${line} if it is a title.`,
    );
  }
  notes.push(
    `${origin}: line ${line} is taken as column names, although ${quote(numbers[0])} is a number. Pass --header to confirm.`,
  );
  return true;
}
