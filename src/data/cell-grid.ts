import { clean, detached, kindOfOther, Mark, readNumber, type Cell, type Reading } from './cells.js';

/** The first cell of some kind in a column, and how many there are. */
export interface Sighting {
  readonly line: number;
  readonly column: number;
  readonly text: string;
  count: number;
}

/** What a column holds besides whole numbers. */
export interface Tally {
  /** By `Mark`. */
  readonly marks: (Sighting | undefined)[];
  missing?: Sighting;
  /** Cells that are neither numbers nor missing. */
  other?: Sighting;
  /** Those among the others that were not meant as numbers. */
  texts: number;
  empties: number;
}

interface Block {
  readonly values: Float64Array;
  readonly marks: Uint8Array;
  length: number;
}

const BLOCK_CELLS = 2 ** 16;

/** The chosen cells of each row, stored as numbers while they arrive. What they mean is settled at the end. */
export class CellGrid {
  rows = 0;
  /** Those that have not been taken. */
  heldRows = 0;
  /** The length of the text that the tallies keep. */
  characters = 0;
  /** One for each chosen column. */
  readonly tallies: readonly Tally[];
  /** Blocks, unlike one array that doubles, are never copied while the file is read. */
  private readonly blocks: Block[] = [];
  /** A drained block, to be filled again. */
  private spare?: Block;
  private readonly reading: Reading = { mark: Mark.none };

  constructor(readonly columns: readonly number[]) {
    this.tallies = columns.map(() => ({ marks: [], texts: 0, empties: 0 }));
  }

  add(cells: readonly Cell[], line: number): void {
    const { columns, tallies, reading } = this;
    const block = this.blockWithRoom();
    const { values, marks, length: start } = block;
    for (let at = 0; at < columns.length; at++) {
      const column = columns[at];
      const cell = cells[column] ?? '';
      if (typeof cell === 'number') {
        values[start + at] = cell;
        continue;
      }
      const value = (values[start + at] = readNumber(cell, reading));
      if (Number.isNaN(value)) {
        this.tallyOther(tallies[at], clean(cell), line, column);
      } else if (reading.mark !== Mark.none) {
        marks[start + at] = reading.mark;
        (tallies[at].marks[reading.mark] ??= this.sighting(clean(cell), line, column)).count++;
      }
    }
    block.length += columns.length;
    this.rows++;
    this.heldRows++;
  }

  /**
   * The entries at the given places among the chosen columns, row after row, with NaN for a missing one. Cells with
   * the mark `grouping` are thousands. This uses up the grid.
   */
  take(places: readonly number[], grouping: number | undefined): Float64Array {
    const entries = new Float64Array(this.heldRows * places.length);
    let next = 0;
    for (const part of this.drain(places, grouping)) {
      entries.set(part, next);
      next += part.length;
    }
    return entries;
  }

  /** The same, some rows at a time. Each part is valid until the next is asked for, or a row is added. */
  *drain(places: readonly number[], grouping: number | undefined): Generator<Float64Array, void> {
    const width = this.columns.length;
    for (const block of this.blocks.splice(0)) {
      this.heldRows -= block.length / width;
      yield settled(block, width, places, grouping);
      this.spare = block;
    }
  }

  private sighting(text: string, line: number, column: number): Sighting {
    this.characters += text.length;
    return { line, column, text: detached(text), count: 0 };
  }

  private tallyOther(tally: Tally, text: string, line: number, column: number): void {
    const kind = kindOfOther(text);
    (tally[kind === 'missing' ? 'missing' : 'other'] ??= this.sighting(text, line, column)).count++;
    if (kind === 'text') tally.texts++;
    else if (text === '') tally.empties++;
  }

  private blockWithRoom(): Block {
    const last = this.blocks.at(-1);
    if (last && last.length < last.values.length) return last;
    const size = this.columns.length * Math.ceil(BLOCK_CELLS / this.columns.length);
    const values = this.spare?.values ?? new Float64Array(size);
    const block = { values, marks: this.spare?.marks.fill(0) ?? new Uint8Array(size), length: 0 };
    this.spare = undefined;
    this.blocks.push(block);
    return block;
  }
}

/** In place, since `places` ascend and so no entry moves to a later place. */
function settled(
  { values, marks, length }: Block,
  width: number,
  places: readonly number[],
  grouping: number | undefined,
): Float64Array {
  let next = 0;
  for (let start = 0; start < length; start += width) {
    for (let at = 0; at < places.length; at++) {
      const from = start + places[at];
      values[next++] = marks[from] === grouping ? Math.round(1000 * values[from]) : values[from];
    }
  }
  return values.subarray(0, next);
}

export function hasNumbers({ missing, other }: Tally, rows: number): boolean {
  return (missing?.count ?? 0) + (other?.count ?? 0) < rows;
}

/** The one that a reader of the file meets first. */
export function earliest(sightings: readonly (Sighting | undefined)[]): Sighting | undefined {
  return sightings.reduce(
    (best, next) => (next && (!best || next.line < best.line) ? next : best),
    undefined,
  );
}
