import { WORK_PER_SLICE } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { Assignment, FREE } from './assignment.js';
import type { Inequality, Side } from './rows.js';
import { Surrogate } from './surrogate.js';

interface Decision {
  readonly column: number;
  /** The row that it was to mend. */
  readonly row: Inequality;
  /** The length of the trail before it. */
  readonly before: number;
}

/**
 * The exact search for a z that marks given features and meets every row. It leaves the free columns at 0, and
 * branches only to mend a row that this breaks. So rows without negative terms never make it branch.
 */
export class Completion {
  readonly assignment: Assignment;
  /** The rows with a negative term. */
  private readonly demands: readonly Inequality[];
  /** Each column's coefficients summed, relative to their rows: a column is lighter than any that it dominates. */
  private readonly burdens: Float64Array;
  private readonly surrogate: Surrogate;
  private sliceEnd = WORK_PER_SLICE;

  constructor(side: Side) {
    const { rows, entries } = (this.assignment = new Assignment(side));
    this.surrogate = new Surrogate(this.assignment);
    this.demands = rows.filter(({ values }) => values[0] < 0);
    const sizes = rows.map(({ values, limit }) => Math.max(Math.abs(limit), -values[0], values.at(-1)!));
    this.burdens = Float64Array.from(entries, (column) =>
      column.reduce((sum, { row, value }) => sum + value / sizes[row], 0),
    );
  }

  /** The ascending columns that are 1 in such a z; nothing if there is none. */
  *of(features: Iterable<number>): Task<number[] | undefined> {
    const { assignment } = this;
    const { trail, states } = assignment;
    const decisions: Decision[] = [];
    for (let holds = assignment.assume(features); ;) {
      if (assignment.work >= this.sliceEnd) {
        this.sliceEnd = assignment.work + WORK_PER_SLICE;
        // Tasks that take turns share the assignment.
        const restore = assignment.checkpoint();
        yield;
        restore();
      }
      if (holds) {
        const row = this.demands.find((demand) => this.isUnmet(demand));
        if (!row) return trail.filter((column) => states[column] === 1).sort((left, right) => left - right);
        const column = this.lightest(this.helpersOf(row));
        if (column !== undefined) decisions.push({ column, row, before: trail.length });
        holds = column !== undefined && assignment.decide([column], 1);
      } else {
        const failed = decisions.pop();
        if (!failed) return undefined;
        assignment.undo(failed.before);
        holds = assignment.decide(this.dominatedBy(failed), 0) && !this.surrogate.refutes();
      }
    }
  }

  private isUnmet({ columns, values, limit }: Inequality): boolean {
    const { assignment } = this;
    let sum = 0;
    for (let t = 0; t < columns.length; t++) if (assignment.states[columns[t]] === 1) sum += values[t];
    assignment.work += 8 + 2 * columns.length;
    return sum > limit;
  }

  private helpersOf({ columns, values }: Inequality): Int32Array {
    this.assignment.work += 200 + 16 * columns.length;
    return columns.filter((column, t) => values[t] < 0 && this.assignment.states[column] === FREE);
  }

  private lightest(columns: Int32Array): number | undefined {
    const { burdens } = this;
    if (columns.length === 0) return undefined;
    return columns.reduce((best, column) => (burdens[column] < burdens[best] ? column : best));
  }

  /**
   * A column that failed at 1, and those with no smaller coefficient in any row: if one of them could be 1, so could
   * it in their place. This keeps the search from trying every choice among interchangeable features.
   */
  private dominatedBy({ column, row }: Decision): Int32Array {
    const { entries } = this.assignment;
    const own = new Map(entries[column].map((entry) => [entry.row, entry.value]));
    const costly = entries[column].filter(({ value }) => value > 0).length;
    return this.helpersOf(row).filter((other) => {
      let matched = 0;
      for (const entry of entries[other]) {
        const value = own.get(entry.row) ?? 0;
        if (entry.value < value) return false;
        if (value > 0) matched++;
      }
      return matched === costly;
    });
  }
}
