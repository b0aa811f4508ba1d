/**
 * Columns that are eliminated before the factorisation, such as each t >= |X_ij| under a limit on the 1-norm.
 * A leaf lies only in inequalities: in a few short ones that hold no other leaf, and in at most one long one, its tie.
 *
 * Let a leaf t have the rows α t + a'x with weights w, and put h = Σ w α² and m = Σ w α a / h. In the variable
 * t + m'x it leaves those rows, which takes h mm' from the normal matrix. A tie Σ l t + a'x of weight w then acts
 * on x as the row a − Σ l m, with the weight 1 / (1 / w + Σ l² / h).
 */
import type { StandardForm } from '../standard-form.js';
import type { NormalMatrix } from './normal-matrix.js';

/** The most entries of a short row, and the most short rows of a leaf. */
const FEW = 8;

/** With fewer columns the factorisation is not what takes the time. */
const FEWEST_COLUMNS = 100;

/** Chooses greedily, in time linear in the entries of A. */
export function findLeaves({ starts, columns, values, c, b, cones }: StandardForm): number[] {
  if (c.length < FEWEST_COLUMNS) return [];
  const shortRows = new Int32Array(FEW * c.length);
  const shortCounts = new Int32Array(c.length);
  /** A leaf may have one fault: its tie. */
  const faults = new Int32Array(c.length);
  for (let row = 0; row < b.length; row++) {
    const isInequality = row >= cones.zero && row < cones.zero + cones.nonnegative;
    const isShort = starts[row + 1] - starts[row] <= FEW;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const column = columns[at];
      if (!isInequality || values[at] === 0 || shortCounts[column] === FEW) faults[column] = 2;
      else if (isShort) shortRows[FEW * column + shortCounts[column]++] = row;
      else faults[column]++;
    }
  }
  const leaves: number[] = [];
  const isTaken = new Uint8Array(b.length);
  for (let column = 0; column < c.length; column++) {
    if (faults[column] > 1 || shortCounts[column] === 0) continue;
    const rows = shortRows.subarray(FEW * column, FEW * column + shortCounts[column]);
    if (rows.some((row) => isTaken[row])) continue;
    for (const row of rows) isTaken[row] = 1;
    leaves.push(column);
  }
  return leaves;
}

interface Leaf {
  readonly column: number;
  /** Its short rows, with its coefficient in each. */
  readonly rows: { readonly row: number; readonly value: number }[];
  /** h. */
  pivot: number;
}

interface Tie {
  readonly row: number;
  readonly members: { readonly leaf: Leaf; readonly value: number }[];
  weight: number;
}

export class Leaves {
  private readonly leaves: Leaf[] = [];
  private readonly ties: Tie[] = [];

  /** The leaves are the columns from `normal.size` on. `weights` has the current weight of each inequality. */
  constructor(
    private readonly form: StandardForm,
    private readonly normal: NormalMatrix,
    private readonly weights: Float64Array,
  ) {
    const { starts, columns, values, c } = form;
    for (let column = normal.size; column < c.length; column++)
      this.leaves.push({ column, rows: [], pivot: 0 });
    for (let row = form.cones.zero; row < weights.length; row++) {
      const members: Tie['members'] = [];
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        if (columns[at] >= normal.size) {
          members.push({ leaf: this.leaves[columns[at] - normal.size], value: values[at] });
        }
      }
      if (members.length === 0) continue;
      if (starts[row + 1] - starts[row] > FEW) this.ties.push({ row, members, weight: 0 });
      else members[0].leaf.rows.push({ row, value: members[0].value });
    }
  }

  /** Turns a normal matrix that ignores the leaves into its Schur complement. */
  eliminate(): void {
    const { normal, weights } = this;
    for (const leaf of this.leaves) {
      leaf.pivot = 0;
      for (const { row, value } of leaf.rows) leaf.pivot += weights[row] * value ** 2;
      this.gather(leaf, 1);
      normal.addGathered(-leaf.pivot);
    }
    for (const tie of this.ties) {
      let compliance = 1 / weights[tie.row];
      normal.addRow(tie.row, -weights[tie.row]);
      normal.gather(tie.row, 1);
      for (const { leaf, value } of tie.members) {
        compliance += value ** 2 / leaf.pivot;
        this.gather(leaf, -value);
      }
      tie.weight = 1 / compliance;
      normal.addGathered(tie.weight);
    }
  }

  /** Carries the leaves' part of a right side over to the other columns. */
  reduce(vector: Float64Array): void {
    for (const leaf of this.leaves) this.spread(leaf, -vector[leaf.column], vector);
    for (const tie of this.ties) {
      let pull = 0;
      for (const { leaf, value } of tie.members)
        pull += (tie.weight * value * vector[leaf.column]) / leaf.pivot;
      this.spreadRow(tie.row, -pull, vector);
      for (const { leaf, value } of tie.members) this.spread(leaf, pull * value, vector);
    }
  }

  /** Given the other columns' solution, replaces the leaves' right side by theirs. */
  extend(vector: Float64Array): void {
    const { weights } = this;
    for (const leaf of this.leaves) {
      for (const { row, value } of leaf.rows)
        vector[leaf.column] -= weights[row] * value * this.valueOf(row, vector);
      vector[leaf.column] /= leaf.pivot;
    }
    for (const { row, members, weight } of this.ties) {
      let excess = this.valueOf(row, vector);
      for (const { leaf, value } of members) excess += value * vector[leaf.column];
      for (const { leaf, value } of members) vector[leaf.column] -= (weight * excess * value) / leaf.pivot;
    }
  }

  /** Gathers multiple × m. */
  private gather({ rows, pivot }: Leaf, multiple: number): void {
    for (const { row, value } of rows)
      this.normal.gather(row, (multiple * this.weights[row] * value) / pivot);
  }

  /** vector += multiple × m. */
  private spread({ rows, pivot }: Leaf, multiple: number, vector: Float64Array): void {
    for (const { row, value } of rows)
      this.spreadRow(row, (multiple * this.weights[row] * value) / pivot, vector);
  }

  /** vector += multiple × a. */
  private spreadRow(row: number, multiple: number, vector: Float64Array): void {
    const { starts, columns, values } = this.form;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (columns[at] < this.normal.size) vector[columns[at]] += multiple * values[at];
    }
  }

  /** a'x. */
  private valueOf(row: number, x: Float64Array): number {
    const { starts, columns, values } = this.form;
    let sum = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (columns[at] < this.normal.size) sum += values[at] * x[columns[at]];
    }
    return sum;
  }
}
