import { clean, kindOf, parseNumber } from './cells.js';

/** What is known of a column that has a cell other than a number. */
export interface Irregular {
  /** The first such cell. */
  readonly line: number;
  readonly text: string;
  count: number;
  texts: number;
  empties: number;
  /** Cells that were meant as numbers: infinite, or in another notation. */
  nearNumbers: number;
}

/** Rows of equal width, stored as numbers while they arrive, with a tally of the cells that are not numbers. */
export class CellGrid {
  rows = 0;
  /** By column, in the order in which their first irregular cells were met. */
  readonly irregular = new Map<number, Irregular>();
  /** The text of the first column, in case it holds row names. */
  readonly firstCells: string[] = [];
  private values: Float64Array;

  constructor(readonly width: number) {
    this.values = new Float64Array(16 * width);
  }

  add(cells: readonly string[], line: number): void {
    const { width } = this;
    const start = this.rows++ * width;
    if (start + width > this.values.length) {
      const grown = new Float64Array(2 * this.values.length);
      grown.set(this.values);
      this.values = grown;
    }
    const { values } = this;
    for (let column = 0; column < width; column++) {
      const value = parseNumber(cells[column]);
      values[start + column] = Number.isNaN(value) ? this.inspect(cells[column], column, line) : value;
    }
    this.firstCells.push(clean(cells[0]));
  }

  /** The entries of the given ascending columns, row after row. This uses up the grid. */
  take(columns: readonly number[]): Float64Array {
    const { rows, width, values } = this;
    if (columns.length < width) {
      let at = 0;
      for (let row = 0; row < rows; row++) {
        for (const column of columns) values[at++] = values[row * width + column];
      }
    }
    return values.subarray(0, rows * columns.length);
  }

  private inspect(cell: string, column: number, line: number): number {
    const text = clean(cell);
    const kind = kindOf(text);
    if (kind === 'number') return Number(text);
    let tally = this.irregular.get(column);
    if (!tally) {
      tally = { line, text, count: 0, texts: 0, empties: 0, nearNumbers: 0 };
      this.irregular.set(column, tally);
    }
    tally.count++;
    if (kind === 'text') tally.texts++;
    else if (kind !== 'missing') tally.nearNumbers++;
    else if (text === '') tally.empties++;
    return NaN;
  }
}
