import { CellGrid } from './cell-grid.js';
import { complaintAbout, kindOf } from './cells.js';
import { DataError } from './data-error.js';
import type { ReadOptions } from './input-options.js';
import { chooseLayout, LAYOUT_SAMPLE, type Layout } from './layout.js';
import { forEachRecord, type TextRecord } from './records.js';
import { checkNames, isCount, type Table } from './table.js';
import { readText } from './text-file.js';
import { counted, labelOf, listColumns } from './wording.js';

interface Scan {
  readonly file: string;
  readonly firstLine: number;
  readonly layout: Layout;
  readonly grid: CellGrid;
}

export async function readTable(file: string, options: ReadOptions = {}): Promise<Table> {
  return parseTable(await readText(file), file, options);
}

/** The numeric columns of text delimited by commas, semicolons or tabs. */
export function parseTable(text: string, file: string, options: ReadOptions = {}): Table {
  const scan = scanText(text, file, options.header);
  const { layout, grid } = scan;
  const { names } = layout;
  if (grid.rows === 0) {
    throw new DataError(
      `${file}: there are no rows of numbers below the header. Check that it is the right file.`,
    );
  }

  const { numeric, textual } = sortColumns(scan, options);
  if (numeric.length === 0) {
    throw new DataError(
      `${file}: no column holds numbers. Separate the cells with commas, semicolons or tabs.`,
    );
  }
  const columnNumbers = numeric.map((column) => column + 1);
  const columnNames = names && numeric.map((column) => names[column]);
  if (columnNames) checkNames(columnNames, columnNumbers, file);

  const hasRowNames = numeric[0] !== 0 && grid.firstCells.some((cell) => cell !== '');
  return {
    origin: file,
    rows: grid.rows,
    columns: numeric.length,
    entries: grid.take(numeric),
    rowNames: hasRowNames ? grid.firstCells : undefined,
    columnNames,
    columnNumbers,
    notes: [...layout.notes, ...notesOn(scan, textual, options)],
  };
}

function scanText(text: string, file: string, header: boolean | undefined): Scan {
  const sample: TextRecord[] = [];
  const begin = (): Scan => {
    if (sample.length === 0)
      throw new DataError(`${file}: the file is empty. Check that it is the right file.`);
    const layout = chooseLayout(sample, file, header);
    const begun = { file, firstLine: sample[0].line, layout, grid: new CellGrid(layout.width) };
    for (const record of sample.slice(layout.names ? 1 : 0)) addRow(begun, record);
    return begun;
  };
  let scan: Scan | undefined;
  forEachRecord(text, file, (record) => {
    if (scan) addRow(scan, record);
    else if (sample.push(record) === LAYOUT_SAMPLE) scan = begin();
  });
  return scan ?? begin();
}

function addRow({ file, layout, grid }: Scan, { line, cells, afterBlank }: TextRecord): void {
  if (cells.length !== layout.width) {
    const advice =
      grid.rows < LAYOUT_SAMPLE && (layout.width === 1 || cells.length > 2 * layout.width)
        ? 'Remove any title above the table, and check the delimiters.'
        : 'Give every row the same number of cells.';
    throw new DataError(
      `${file}, line ${line}: the row has ${counted(cells.length, 'cell')}, but line ${layout.widthLine} has ${layout.width}. ${advice}`,
    );
  }
  // In a single column, a blank line between values is an empty cell.
  if (afterBlank && layout.width === 1 && grid.rows > 0) grid.add([''], line - 1);
  grid.add(cells, line);
}

/** Separates numbers from text, passes over row names and empty margins, and refuses any other column. */
function sortColumns(
  { file, firstLine, layout: { names }, grid }: Scan,
  { header }: ReadOptions,
): { numeric: number[]; textual: number[] } {
  const holdsRowNames = (column: number): boolean => column === 0 && names?.[0] === '';
  const textual: number[] = [];
  for (const [column, { line, text, count, texts, empties, nearNumbers }] of grid.irregular) {
    if (holdsRowNames(column) || (empties === grid.rows && !names?.[column])) continue;
    if (count === grid.rows && texts > nearNumbers) {
      textual.push(column);
      continue;
    }
    const hint =
      line === firstLine && header === undefined ? ' If the line holds column names, pass --header.' : '';
    throw new DataError(
      `${file}, line ${line}, column ${labelOf(names?.[column] || column + 1)}: ${complaintAbout(text)}${hint}`,
    );
  }
  const columns = Array.from({ length: grid.width }, (_, column) => column);
  const numeric = columns.filter((column) => !holdsRowNames(column) && !grid.irregular.has(column));
  return { numeric, textual: textual.sort((a, b) => a - b) };
}

function notesOn(
  { file, firstLine, layout: { names }, grid }: Scan,
  textual: readonly number[],
  { header, observations }: ReadOptions,
): string[] {
  const notes: string[] = [];
  if (observations && !names && header === undefined) {
    notes.push(
      `${file}: line ${firstLine} is taken as data. Pass --header if it holds column names, or --no-header to confirm.`,
    );
  }
  if (names?.[0] === '' && looksMeasured(grid.firstCells)) {
    notes.push(`${file}: column 1 has no name, so it is taken as row names. Name it to use it as data.`);
  }
  // Outside observations, a first column of text names the rows, and so is not lost.
  const leftOut = textual.filter((column) => observations || column > 0);
  if (leftOut.length > 0) {
    const list = listColumns(leftOut.map((column) => names?.[column] || column + 1));
    notes.push(`${file}: left out ${counted(leftOut.length, 'column')} of text: ${list}.`);
  }
  return notes;
}

/** Whether row names are numbers other than the plain count that R and pandas write. */
function looksMeasured(cells: readonly string[]): boolean {
  return cells.every((cell) => kindOf(cell) === 'number') && !isCount(cells);
}
