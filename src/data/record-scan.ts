/** Takes the records of a text file or a sheet, one by one. It holds back the first few, to learn the layout. */
import { CellGrid } from './cell-grid.js';
import { clean, detached, kindOf, type Cell } from './cells.js';
import { chooseColumns } from './column-choice.js';
import { DataError } from './data-error.js';
import { markOutside } from './decimal-mark.js';
import type { ReadOptions } from './input-options.js';
import { chooseLayout, isTextBelow, type Layout, type SampledRecord } from './layout.js';
import { checkHeap, checkHeldInMemory, checkHeldText, inDigits, LIMITS, pastLimit } from './limits.js';
import { withoutPreamble } from './preamble.js';
import type { TextRecord } from './records.js';
import { RowLabels } from './row-labels.js';
import { counted } from './wording.js';

export interface Scan {
  readonly origin: string;
  /** Of the header, or else of the first row. */
  readonly firstLine: number;
  readonly layout: Layout;
  readonly grid: CellGrid;
  /** The column that may hold row names, or -1, and its text. */
  readonly labelColumn: number;
  readonly labels?: RowLabels;
  /** The decimal mark of the first rows in the columns that are not read. */
  readonly markElsewhere?: 'point' | 'comma';
  /** With features in rows: the names, or the lines, of the rows of text that were left out. */
  readonly textRows: (string | number)[];
  readonly notes: string[];
}

/** The sample is complete at this many rows with a number in them, or this many records or cells. */
const SAMPLE = { rows: 30, records: 300, cells: 50_000 };
const FEWEST_RECORDS = 8;
/** However few records that makes, the sample ends here. */
const LARGEST_SAMPLE = { cells: 8e6, characters: 128e6 };
/** Bytes of heap that reading takes for each of these, at most, by measurement. */
const HEAP = { column: 800, sampledCell: 60, row: 50, label: 50, character: 2 };

const NO_CELLS: readonly Cell[] = [];

export class RecordScanner {
  /** Known once the sample is complete. */
  scan?: Scan;
  private sample: TextRecord[] = [];
  private sampledRows = 0;
  private sampledCells = 0;
  private sampledCharacters = 0;
  private textRowCharacters = 0;
  private blankRun = 0;
  private blankLines: number[] = [];

  /** `isSpaced` tells, once records arrive, whether runs of spaces separate their cells. */
  constructor(
    private readonly origin: string,
    private readonly options: ReadOptions,
    private readonly notes: string[],
    private readonly isSpaced: () => boolean = () => false,
  ) {}

  add(record: TextRecord): void {
    const isEmpty = isBlank(record.cells);
    this.blankRun = isEmpty ? this.blankRun + 1 : 0;
    if (this.blankRun > LIMITS.blankRows) {
      const excess = `this makes more than ${inDigits(LIMITS.blankRows)} blank rows in a run`;
      throw pastLimit(`${this.origin}, line ${record.line}`, excess, 'Remove them.');
    }
    if (this.scan) return this.addRow(this.scan, record);
    if (isEmpty && this.sample.length === 0) return;
    const count = this.sample.push(isEmpty ? { line: record.line, cells: NO_CELLS } : record);
    for (const cell of record.cells) if (typeof cell === 'string') this.sampledCharacters += cell.length;
    if (isEmpty) return;
    this.sampledCells += record.cells.length;
    const sampled = HEAP.sampledCell * this.sampledCells + HEAP.character * this.sampledCharacters;
    checkHeap(HEAP.column * record.cells.length + sampled, this.origin, 'rows so long');
    if (record.cells.some((cell) => kindOf(clean(cell)) === 'number')) this.sampledRows++;
    const isLarge = this.sampledCells >= SAMPLE.cells && this.sampledRows >= FEWEST_RECORDS;
    const isFull =
      this.sampledCells >= LARGEST_SAMPLE.cells || this.sampledCharacters >= LARGEST_SAMPLE.characters;
    if (isLarge || isFull || this.sampledRows >= SAMPLE.rows || count >= SAMPLE.records)
      this.scan = this.begin();
  }

  finish(): Scan {
    return this.scan ?? this.begin();
  }

  private begin(): Scan {
    const { origin, options, notes } = this;
    if (this.sample.length === 0) {
      const cause = options.skip
        ? `nothing is left after --skip ${options.skip}. Skip fewer lines`
        : 'the file is empty. Check that it is the right file';
      throw new DataError(`${origin}: ${cause}.`);
    }
    const cleaned = this.sample
      .filter(({ cells }) => !isBlank(cells))
      .map(({ line, cells }): SampledRecord => ({ line, cells: this.withCommentJoined(cells.map(clean)) }));
    const table = options.skip === undefined ? withoutPreamble(cleaned, origin, notes) : cleaned;
    const layout = chooseLayout(table, origin, options.header, notes);
    const { width, names } = layout;
    const body = table.slice(names ? 1 : 0);
    const columns = chooseColumns(width, names, options, origin);
    if (names && !options.transpose) refuseSecondHeader(table[0].line, body, columns, origin);

    const labelColumn = labelColumnOf(layout, body, columns, options);
    const scan: Scan = {
      origin,
      firstLine: table[0].line,
      layout,
      grid: new CellGrid(columns),
      labelColumn,
      labels: labelColumn < 0 ? undefined : new RowLabels(),
      markElsewhere: markOutside(columns, body),
      textRows: [],
      notes,
    };
    for (const record of this.sample.splice(0)) {
      if (body.length > 0 && record.line >= body[0].line) this.addRow(scan, record);
    }
    return scan;
  }

  /** Between spaces, the sign of a comment comes out as a cell, and would shift NumPy's header by one. */
  private withCommentJoined(cells: string[]): string[] {
    return cells[0] === '#' && cells.length > 1 && this.isSpaced()
      ? [`# ${cells[1]}`, ...cells.slice(2)]
      : cells;
  }

  private addRow(scan: Scan, { line, cells }: TextRecord): void {
    const { layout, grid, labels } = scan;
    if (isBlank(cells)) {
      if (layout.width === 1) this.blankLines.push(line);
      return;
    }
    if (cells.length !== layout.width) checkWidth(scan, cells, line);
    if (this.blankLines.length > 0) {
      // In a single column, a blank line between values is an empty cell.
      for (const blank of this.blankLines.splice(0)) {
        grid.add([''], blank);
        labels?.add('');
      }
    }
    const label = labels && detached(clean(cells[scan.labelColumn] ?? ''));
    this.checkRoomForRow(scan, label);
    if (this.options.transpose && isTextRow(cells, grid.columns, layout.firstColumn)) {
      scan.textRows.push(label || line);
      this.textRowCharacters += label?.length ?? 0;
      return;
    }
    grid.add(cells, line);
    labels?.add(label!);
  }

  private checkRoomForRow({ origin, layout, grid, labels, textRows }: Scan, label = ''): void {
    const { options } = this;
    const rows = grid.heldRows + textRows.length + 1;
    checkHeldInMemory(rows, grid.columns.length, origin, options);
    const characters = label.length + (labels?.characters ?? 0) + this.textRowCharacters + grid.characters;
    checkHeldText(characters, origin);
    const perRow = (labels ? HEAP.label : 0) + (options.missing === 'drop-rows' ? HEAP.row : 0);
    const heap = HEAP.column * layout.width + perRow * rows + HEAP.character * characters;
    checkHeap(heap, origin, 'the names of so many rows and columns');
  }
}

function labelColumnOf(
  { names, firstColumn }: Layout,
  body: readonly SampledRecord[],
  columns: readonly number[],
  { transpose, drop }: ReadOptions,
): number {
  const isFirst =
    names?.[firstColumn] === '' ||
    body.some(({ cells }) => kindOf(cells[firstColumn] ?? '') === 'text') ||
    (transpose && drop !== undefined && !columns.includes(firstColumn));
  if (isFirst) return firstColumn;
  return names?.findIndex((name, column) => name === '' && isTextBelow(body, column)) ?? -1;
}

/** A fence is what is left around a table that was copied from Markdown. */
function isBlank(cells: readonly Cell[]): boolean {
  if (cells.length === 1 && String(cells[0]).startsWith('```')) return true;
  return cells.every((cell) => typeof cell === 'string' && cell.trim() === '');
}

/** Most of the cells must be text, since a row of missing values may have a description beside its name. */
function isTextRow(cells: readonly Cell[], columns: readonly number[], firstColumn: number): boolean {
  let balance = 0;
  for (const column of columns) {
    if (column === firstColumn) continue;
    const kind = kindOf(clean(cells[column] ?? ''));
    if (kind === 'number') return false;
    balance += kind === 'text' ? 1 : -1;
  }
  return balance > 0;
}

function checkWidth({ origin, layout, grid }: Scan, cells: readonly Cell[], line: number): void {
  if (cells.length >= layout.leastWidth && isBlank(cells.slice(layout.width))) return;
  const advice =
    grid.rows === 0
      ? 'Give every row the same number of cells, or pass --skip for lines above the table, or --separator.'
      : cells.length === 1
        ? 'Complete the row, or remove it if it is a remark.'
        : 'Give every row the same number of cells.';
  throw new DataError(
    `${origin}, line ${line}: the row has ${counted(cells.length, 'cell')}, but line ${layout.widthLine} has ${layout.width}. ${advice}`,
  );
}

/** Either of two lines of text may hold the names: group names stand above them, and units below. */
function refuseSecondHeader(
  headerLine: number,
  [second, ...below]: readonly SampledRecord[],
  columns: readonly number[],
  origin: string,
): void {
  if (below.length === 0) return;
  const kindAt = (column: number): string => kindOf(second.cells[column] ?? '');
  if (columns.some((column) => kindAt(column) === 'number')) return;
  if (columns.filter((column) => kindAt(column) === 'text' && !isTextBelow(below, column)).length < 2) return;
  throw new DataError(
    `${origin}, line ${second.line}: this is a second line of text above the numbers. If it holds the column names, pass --skip ${second.line - 1}. If line ${headerLine} does, and these are units, remove the line.`,
  );
}
