/** The lower triangle of A'G'GA on the columns that are not leaves, built as a sum of terms of rank one. */
import { padded } from '../../../linalg/kernels.js';
import type { Workspace } from '../../../linalg/workspace.js';
import type { StandardForm } from '../standard-form.js';

export class NormalMatrix {
  readonly stride: number;
  /** Row after row. */
  readonly entries: Float64Array;
  /** The combination that is being gathered: its columns, its values, and each column's place in it or −1. */
  private readonly support: Int32Array;
  private readonly sums: Float64Array;
  private readonly places: Int32Array;
  private count = 0;

  constructor(
    workspace: Workspace,
    private readonly form: StandardForm,
    readonly size: number,
  ) {
    this.stride = padded(size);
    this.entries = workspace.uninitialized(this.stride ** 2);
    this.support = new Int32Array(size);
    this.sums = new Float64Array(size);
    this.places = new Int32Array(size).fill(-1);
  }

  diagonal(column: number): number {
    return this.entries[column * (this.stride + 1)];
  }

  /** Adds weight × aa' for a row a of A. */
  addRow(row: number, weight: number): void {
    const { starts, columns, values } = this.form;
    this.addOuter(columns, values, starts[row], starts[row + 1], weight);
  }

  /** Adds a multiple of a row of A to the combination. */
  gather(row: number, multiple: number): void {
    const { starts, columns, values } = this.form;
    const { support, sums, places, size } = this;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const column = columns[at];
      if (column >= size) continue;
      if (places[column] < 0) {
        places[column] = this.count++;
        support[places[column]] = column;
        sums[places[column]] = 0;
      }
      sums[places[column]] += multiple * values[at];
    }
  }

  /** Adds weight × vv' for the combination v, and starts the next. */
  addGathered(weight: number): void {
    this.addOuter(this.support, this.sums, 0, this.count, weight);
    while (this.count > 0) this.places[this.support[--this.count]] = -1;
  }

  private addOuter(
    columns: Int32Array,
    values: Float64Array,
    from: number,
    to: number,
    weight: number,
  ): void {
    const { entries, stride, size } = this;
    for (let own = from; own < to; own++) {
      const i = columns[own];
      if (i >= size) continue;
      const multiple = weight * values[own];
      for (let other = from; other <= own; other++) {
        const j = columns[other];
        if (j < size) entries[j <= i ? i * stride + j : j * stride + i] += multiple * values[other];
      }
    }
  }
}
