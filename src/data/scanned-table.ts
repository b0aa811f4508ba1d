/** From the tallies of a whole file to its table: which columns are data, and what the user should be told. */
import { arrange, arrangeStreamed } from './arrange.js';
import { earliest, hasNumbers, type Sighting } from './cell-grid.js';
import { complaintAbout } from './cells.js';
import { DataError } from './data-error.js';
import { groupingMark } from './decimal-mark.js';
import type { ReadOptions } from './input-options.js';
import { firstNamedColumn } from './layout.js';
import type { Scan } from './record-scan.js';
import { RowCounter } from './row-counter.js';
import type { ScanStream } from './scan-stream.js';
import type { Table } from './table.js';
import { counted, labelOf, listColumns, quote } from './wording.js';

const SUMMARY = /^(?:(?:grand )?totals?|sum|mean|average):?$/i;
const IDENTIFIER = /^(?:X|#|[Ii][Dd]|[Ii]ndex|[Nn]o\.?|[Rr]ow)$/;

/** `stream` is given where it has taken all the rows. */
export function tableOfScan(
  scan: Scan,
  options: ReadOptions,
  separator?: string,
  stream?: ScanStream,
): Table {
  const { origin, layout, grid, labels, notes } = scan;
  const { names } = layout;
  if (grid.rows === 0) {
    throw new DataError(
      `${origin}: there are no rows of numbers below the header. Check that it is the right file.`,
    );
  }
  const { places, textual } = sortColumns(scan, options);
  if (places.length === 0) {
    throw new DataError(
      `${origin}: no column holds numbers. Check that it is the right file, or name its separator with --separator.`,
    );
  }
  const numeric = places.map((place) => grid.columns[place]);
  const tallies = places.map((place) => grid.tallies[place]);
  const placeOf = (cell: Sighting): string => placeIn(scan, cell);
  const { rows } = grid;
  const assumedDecimal = stream?.assumedDecimal;
  const grouping = groupingMark(tallies, { ...options, ...scan, separator, rows, placeOf, assumedDecimal });
  const missing = earliest(tallies.map((tally) => tally.missing));
  const rowLabels = !numeric.includes(scan.labelColumn) && labels?.hasAny ? labels : undefined;
  const draft = {
    origin,
    rows,
    columns: numeric.length,
    columnNames: names && numeric.map((column) => names[column]),
    columnNumbers: numeric.map((column) => column + 1),
    isNarrowed: grid.columns.length < layout.width,
    notes,
    gap: missing && { place: placeOf(missing), cause: causeOf(missing) },
  };
  const entries = grid.take(places, grouping);
  const counter = stream?.counter ?? new RowCounter().add(entries, places.length);
  notes.push(
    ...notesOnLayout(scan, textual, options),
    ...(options.observations ? doubtsAbout(draft, rowLabels?.last, counter, options) : []),
  );
  return stream?.complete
    ? arrangeStreamed(draft, stream.complete, options)
    : arrange({ ...draft, entries, rowNames: rowLabels?.kept }, options);
}

function placeIn({ origin, layout: { names } }: Scan, { line, column }: Sighting): string {
  return `${origin}, line ${line}, column ${labelOf(names?.[column] || column + 1)}`;
}

function causeOf({ text }: Sighting): string {
  return text ? `${quote(text)} is a missing value` : 'the cell is empty';
}

/** Separates numbers from text, passes over row names and empty margins, and refuses any other column. */
function sortColumns(scan: Scan, options: ReadOptions): { places: number[]; textual: number[] } {
  const { firstLine, layout, grid } = scan;
  const { names, firstColumn } = layout;
  const firstNamed = firstNamedColumn(layout);
  const places: number[] = [];
  const textual: number[] = [];
  const faults: Sighting[] = [];
  grid.tallies.forEach((tally, place) => {
    const { missing, other, texts, empties } = tally;
    const column = grid.columns[place];
    if (column < firstNamed || (empties === grid.rows && !names?.[column])) return;
    const isNumeric = hasNumbers(tally, grid.rows);
    // With features in rows the first column names them, and some genes' names look like numbers.
    const namesFeatures = options.transpose && column === firstColumn && 2 * texts > grid.rows;
    if (other && (namesFeatures || (!isNumeric && 2 * texts > other.count))) textual.push(column);
    else if (other) faults.push(other);
    else if (isNumeric || options.transpose || (grid.rows === 1 && options.missing)) places.push(place);
    else {
      throw new DataError(
        `${placeIn(scan, missing!)}: ${causeOf(missing!)}, and the column has no number at all. Fill it in, or pass --drop ${column + 1}.`,
      );
    }
  });
  const fault = earliest(faults);
  if (!fault) return { places, textual };
  const isFirstLine = fault.line === firstLine && options.header === undefined;
  const hint = isFirstLine ? ' If the line holds column names, pass --header.' : '';
  throw new DataError(
    `${placeIn(scan, fault)}: ${complaintAbout(fault.text, `--drop ${fault.column + 1}`)}${hint}`,
  );
}

function notesOnLayout(
  { origin, firstLine, layout, grid, labels, labelColumn, textRows }: Scan,
  textual: readonly number[],
  { header, observations, transpose }: ReadOptions,
): string[] {
  const { names, firstColumn } = layout;
  const notes: string[] = [];
  if (observations && !names && header === undefined) {
    notes.push(
      `${origin}: line ${firstLine} is taken as data. Pass --header if it holds column names, or --no-header to confirm.`,
    );
  }
  if (names?.[firstColumn] === '' && labels?.lookMeasured) {
    notes.push(
      `${origin}: column ${firstColumn + 1} has no name, so it is taken as row names. Name it to use it as data.`,
    );
  }
  // Where a column names the features, it is not lost.
  const leftOut = textual.filter((column) => (observations && !transpose) || column !== labelColumn);
  const firstNamed = firstNamedColumn(layout);
  const unnamed = grid.columns.filter((column) => column > firstColumn && column < firstNamed);
  if (unnamed.length > 0) {
    notes.push(
      `${origin}: left out ${listColumns(unnamed.map((column) => column + 1))}, without a name, as more row names.`,
    );
  }
  if (leftOut.length > 0) {
    const list = listColumns(leftOut.map((column) => names?.[column] || column + 1));
    notes.push(`${origin}: left out ${counted(leftOut.length, 'column')} of text: ${list}.`);
  }
  if (textRows.length > 0) {
    const [first] = textRows;
    const which = typeof first === 'string' ? quote(first) : `line ${first}`;
    notes.push(`${origin}: left out ${counted(textRows.length, 'row')} of text, from ${which}.`);
  }
  return notes;
}

/** Numbers that are read as they stand, but are probably not measurements. `lastRow` is absent without row names. */
function doubtsAbout(
  { origin, rows, columnNames }: Pick<Table, 'origin' | 'rows' | 'columnNames'>,
  lastRow: string | undefined,
  { isCounting }: RowCounter,
  { transpose }: ReadOptions,
): string[] {
  const notes: string[] = [];
  const firstName = columnNames?.[0] ?? '';
  if (lastRow !== undefined && SUMMARY.test(lastRow)) {
    notes.push(
      `${origin}: the last row, ${quote(lastRow)}, is read as data. If it sums up the others, remove it.`,
    );
  }
  if (transpose && lastRow === undefined && columnNames) {
    notes.push(
      `${origin}: column ${quote(firstName)} holds numbers, so it is read as an observation. If it names the features, pass --drop 1.`,
    );
  } else if (IDENTIFIER.test(firstName) && rows >= 10 && isCounting) {
    notes.push(
      `${origin}: column ${quote(firstName)} only counts the rows, but is read as a feature. To leave it out, pass --drop ${quote(firstName)}.`,
    );
  }
  return notes;
}
