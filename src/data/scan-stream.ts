/**
 * Moves the rows of a tall text file from its grid into moments, as they arrive. The tallies stay, so the file's notes
 * and errors are settled at the end as for any other. Two things must be assumed before then:
 *
 * - The features are the columns that have had a number. If another gets its first, every earlier row lacks a value
 *   there, so the sums start again and nothing is lost.
 * - Until a number proves the decimal mark, `1.234` and `1,234` have a decimal one. That cannot be undone.
 */
import { nextTurn, stopped } from './byte-source.js';
import { hasNumbers } from './cell-grid.js';
import { Mark } from './cells.js';
import { groupingSoFar } from './decimal-mark.js';
import type { ReadOptions } from './input-options.js';
import { firstNamedColumn } from './layout.js';
import type { Scan } from './record-scan.js';
import { RowCounter } from './row-counter.js';
import { CompleteRows, isTall } from './tall.js';

export class ScanStream {
  /** Absent until a column has a number. */
  complete?: CompleteRows;
  /** Watches the first feature. */
  readonly counter = new RowCounter();
  /** The unsure marks that were taken as decimal ones for want of a proof. */
  readonly assumedDecimal = new Set<number>();
  private places: readonly number[] = [];
  private rows = 0;

  private constructor(
    private readonly scan: Scan,
    private readonly options: ReadOptions,
  ) {}

  /** Nothing while the table is to be held. */
  static once(scan: Scan | undefined, options: ReadOptions): ScanStream | undefined {
    const isDue = options.streams && scan && isTall(scan.grid.rows, scan.grid.columns.length);
    return isDue ? new ScanStream(scan, options) : undefined;
  }

  /** Takes the rows that the grid holds. */
  async drain(): Promise<void> {
    const { origin, layout, grid, labels } = this.scan;
    const { signal, decimal } = this.options;
    const firstNamed = firstNamedColumn(layout);
    const places = grid.tallies.flatMap((tally, place) =>
      grid.columns[place] >= firstNamed && hasNumbers(tally, grid.rows) ? place : [],
    );
    if (places.length > this.places.length) this.complete = new CompleteRows(places.length);
    if (this.rows > 0 && places[0] !== this.places[0]) this.counter.isCounting = false;
    this.places = places;
    this.rows = grid.rows;

    const tallies = places.map((place) => grid.tallies[place]);
    const grouping = groupingSoFar(tallies, decimal);
    for (const mark of grouping === undefined ? [Mark.unsurePoint, Mark.unsureComma] : [])
      if (tallies.some(({ marks }) => marks[mark])) this.assumedDecimal.add(mark);

    labels?.forget();
    for (const entries of grid.drain(places, grouping)) {
      this.complete?.add(entries);
      this.counter.add(entries, places.length);
      if (grid.heldRows === 0) continue;
      await nextTurn();
      if (signal?.aborted) throw stopped(origin, signal);
    }
  }
}
