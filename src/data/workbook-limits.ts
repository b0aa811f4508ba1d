/**
 * Measures a workbook before it is parsed. The library fills each sheet out to a rectangle, so one stray cell can
 * cost gigabytes. The dimension that a sheet states is no guide: writers omit it, or count cells that only have a
 * format. So the addresses of the cells themselves are read.
 */
import { checkHeap, inBytes, inDigits, LIMITS, pastLimit } from './limits.js';

const SUBJECT = 'the workbook, unlike the same table as CSV,';
const ADVICE = 'Save the sheet as CSV, which may be far larger.';

/** Bytes of heap that the library takes for each of these, by measurement on cells, rows and strings. */
const HEAP = { byte: 2, element: 40, cell: 12, row: 200 };

/** A row or a cell: its attributes, and whether it is closed at once. */
const ROW_OR_CELL = /<(?:[^\s<>:]*:)?(c|row)\s([^<]*)(<\/)?/g;
const ADDRESS = /(?:^|[\s:])r\s*=\s*["'](?:([A-Z]*)(\d+)["'])?/g;

export function checkWorkbookBytes(bytes: number, file: string): void {
  if (bytes > LIMITS.workbookBytes)
    throw pastLimit(file, `the workbook is larger than ${inBytes(LIMITS.workbookBytes)}`, ADVICE);
}

export function checkExpandedBytes(bytes: number, file: string): void {
  if (bytes > LIMITS.workbookExpandedBytes)
    throw pastLimit(
      file,
      `the workbook expands to more than ${inBytes(LIMITS.workbookExpandedBytes)}`,
      ADVICE,
    );
  checkHeap(HEAP.byte * bytes, file, SUBJECT);
}

export class WorkbookLimits {
  private elements = 0;
  private rows = 0;
  private cells = 0;

  /** `bytes` is the size of all the XML. */
  constructor(
    private readonly bytes: number,
    private readonly file: string,
  ) {}

  /** Passes on the XML of one part, and stops at the chunk that goes past a limit. */
  async *measured(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
    const sheet = { lastRow: 0, rows: 0, columns: 0 };
    let held = '';
    for await (const chunk of chunks) {
      const text = held + chunk.toString('latin1');
      const cut = this.lastElementIn(text, held.length);
      this.measure(text.slice(0, cut), sheet);
      held = text.slice(cut);
      if (held.length > LIMITS.cellCharacters) {
        const excess = `a cell is longer than ${inDigits(LIMITS.cellCharacters)} characters`;
        throw pastLimit(this.file, excess, 'Shorten it.');
      }
      yield chunk;
    }
    this.measure(held, sheet);
  }

  /** Where the last element opens, or 0. Those in the new text, which begins at `from`, are counted. */
  private lastElementIn(text: string, from: number): number {
    let last = 0;
    for (let at = text.indexOf('<', from - 1); at >= 0; at = text.indexOf('<', at + 1)) {
      if (at + 1 === text.length || text[at + 1] === '/') continue;
      this.elements++;
      last = at;
    }
    return last;
  }

  /** `rows` and `columns` reach to the last value, and `lastRow` to the last row that is mentioned at all. */
  private measure(xml: string, sheet: { lastRow: number; rows: number; columns: number }): void {
    const before = { ...sheet };
    for (const [, tag, attributes, closing] of xml.matchAll(ROW_OR_CELL)) {
      if (tag === 'c' && (closing || attributes.trimEnd().endsWith('/>'))) continue;
      for (let found; (found = ADDRESS.exec(attributes));) {
        const [, letters, digits] = found;
        if (digits === undefined) {
          ADDRESS.lastIndex = 0;
          throw new Error('a cell has no valid address');
        }
        sheet.lastRow = Math.max(sheet.lastRow, Number(digits));
        if (tag === 'row') continue;
        sheet.rows = sheet.lastRow;
        sheet.columns = Math.max(sheet.columns, columnNumber(letters));
      }
    }
    this.rows += sheet.lastRow - before.lastRow;
    this.cells += sheet.rows * sheet.columns - before.rows * before.columns;
    if (Math.max(this.rows, this.cells) > LIMITS.workbookCells) {
      throw pastLimit(
        this.file,
        `a sheet reaches row ${inDigits(sheet.lastRow)} and column ${inDigits(sheet.columns)}, so the workbook spans more than ${inDigits(LIMITS.workbookCells)} cells`,
        'Delete any stray cells far from the table, or save the sheet as CSV.',
      );
    }
    this.checkTotals();
  }

  private checkTotals(): void {
    const { file, bytes, elements, rows, cells } = this;
    if (elements > LIMITS.workbookElements)
      throw pastLimit(
        file,
        `the workbook has more than ${inDigits(LIMITS.workbookElements)} XML elements`,
        ADVICE,
      );
    const heap = HEAP.byte * bytes + HEAP.element * elements + HEAP.cell * cells + HEAP.row * rows;
    checkHeap(heap, file, SUBJECT);
  }
}

/** A is 1, and AA is 27. */
function columnNumber(letters: string): number {
  let number = 0;
  for (let at = 0; at < letters.length; at++) number = 26 * number + letters.charCodeAt(at) - 64;
  return number;
}
