import type { Operator } from '../../linalg/operator.js';

/** Doubles to keep: 128 MB, which is all of Σ up to 4096 features. */
const MEMORY = 2 ** 24;

/** Columns of Σ, computed on demand. When the memory is full, the oldest goes. */
export class Columns {
  private readonly columns: (Float64Array | undefined)[];
  private readonly arrivals: number[] = [];

  constructor(readonly operator: Operator) {
    this.columns = Array.from({ length: operator.size });
  }

  of(feature: number): Float64Array {
    return this.columns[feature] ?? this.compute(feature);
  }

  private compute(feature: number): Float64Array {
    const { operator, columns, arrivals } = this;
    if (arrivals.push(feature) * operator.size > MEMORY) columns[arrivals.shift()!] = undefined;
    const column = new Float64Array(operator.size);
    operator.column(feature, column);
    return (columns[feature] = column);
  }
}
