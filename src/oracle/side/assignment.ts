import { inequalitiesOf, ROW_TOLERANCE, type Inequality, type Side } from './rows.js';

export const FREE = -1;

/** One column's coefficient in the inequality with this index. */
export interface Entry {
  readonly row: number;
  readonly value: number;
}

/** A partly decided z, in which each decision brings along whatever single rows then force. */
export class Assignment {
  readonly rows: readonly Inequality[];
  readonly entries: readonly Entry[][];
  /** 0, 1 or FREE. */
  readonly states: Int8Array;
  /** The decided columns, in order. */
  readonly trail: number[] = [];
  /** The terms read so far. */
  work = 0;
  private readonly pending: number[];
  private readonly isPending: Uint8Array;
  /** How many decisions the rows force from the start; nothing if those already clash. */
  private readonly forced: number | undefined;

  constructor({ size, rows }: Side) {
    this.rows = inequalitiesOf(rows);
    this.entries = Array.from({ length: size }, (): Entry[] => []);
    this.rows.forEach(({ columns, values }, row) =>
      columns.forEach((column, t) => this.entries[column].push({ row, value: values[t] })),
    );
    this.states = new Int8Array(size).fill(FREE);
    this.pending = [...this.rows.keys()];
    this.isPending = new Uint8Array(this.rows.length).fill(1);
    this.forced = this.propagate() ? this.trail.length : undefined;
  }

  /** Starts again with just these columns at 1. Returns false if that breaks a row. */
  assume(columns: Iterable<number>): boolean {
    if (this.forced === undefined) return false;
    this.undo(this.forced);
    return this.decide(columns, 1);
  }

  /** Returns false if a row breaks; then the caller must undo. */
  decide(columns: Iterable<number>, state: 0 | 1): boolean {
    let agrees = true;
    for (const column of columns) {
      if (this.states[column] === FREE) this.set(column, state);
      else agrees &&= this.states[column] === state;
    }
    return this.propagate() && agrees;
  }

  /** Keeps only the first `count` decisions. */
  undo(count: number): void {
    while (this.trail.length > count) this.states[this.trail.pop()!] = FREE;
  }

  /** Returns a way back to the present decisions, whatever is assumed in between. */
  checkpoint(): () => void {
    const trail = [...this.trail];
    const states = this.states.slice();
    return () => {
      this.states.set(states);
      this.trail.length = 0;
      for (const column of trail) this.trail.push(column);
    };
  }

  /** What a row has left if every free column suits it. It is summed afresh, so no rounding builds up. */
  slack({ columns, values, limit }: Inequality): number {
    const { states } = this;
    let least = 0;
    for (let t = 0; t < columns.length; t++) {
      const state = states[columns[t]];
      if (state === 1 || (state === FREE && values[t] < 0)) least += values[t];
    }
    this.work += 8 + 2 * columns.length;
    return limit - least;
  }

  private set(column: number, state: 0 | 1): void {
    this.states[column] = state;
    this.trail.push(column);
    for (const { row, value } of this.entries[column]) {
      if (this.isPending[row] || value > 0 !== (state === 1)) continue;
      this.isPending[row] = 1;
      this.pending.push(row);
    }
  }

  private propagate(): boolean {
    let holds = true;
    for (let row = this.pending.pop(); row !== undefined; row = this.pending.pop()) {
      this.isPending[row] = 0;
      holds &&= this.enforce(this.rows[row]);
    }
    return holds;
  }

  private enforce(row: Inequality): boolean {
    const { columns, values } = row;
    const slack = this.slack(row);
    if (slack < 0) return false;
    for (let t = columns.length - 1; t >= 0 && values[t] > slack; t--) {
      if (this.states[columns[t]] === FREE) this.set(columns[t], 0);
    }
    // The slack includes a free negative term, and so its rounding, which may dwarf the rest of the row.
    for (let t = 0; t < columns.length && -values[t] * (1 - ROW_TOLERANCE) > slack; t++) {
      if (this.states[columns[t]] === FREE) this.set(columns[t], 1);
    }
    return true;
  }
}
