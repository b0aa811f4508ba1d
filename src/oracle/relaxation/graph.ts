import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';

/** Σ on some features, by its entries above a floor in magnitude. Edges join positions in `features`. */
export interface Graph {
  /** Ascending. */
  readonly features: Int32Array;
  readonly diagonal: Float64Array;
  readonly rows: Int32Array;
  /** Each is less than its row. */
  readonly columns: Int32Array;
  readonly entries: Float64Array;
  /** 0 unless there were too many entries to keep. */
  readonly floor: number;
}

const ONE = Float64Array.of(1);

/** Keeps at most `edgeLimit` entries: whenever they fill that room, the floor rises to drop a quarter of them. */
export function* buildGraph(operator: Operator, features: Int32Array, edgeLimit: number): Task<Graph> {
  const size = features.length;
  const capacity = Math.min(edgeLimit, (size * (size - 1)) / 2);
  const rows = new Int32Array(capacity);
  const columns = new Int32Array(capacity);
  const entries = new Float64Array(capacity);
  let count = 0;
  let floor = 0;

  const offer = (row: number, column: number, entry: number): void => {
    if (Math.abs(entry) <= floor) return;
    rows[count] = row;
    columns[count] = column;
    entries[count++] = entry;
  };
  const raiseFloor = (): void => {
    floor = entries.map(Math.abs).sort()[capacity >> 2];
    count = 0;
    for (let edge = 0; edge < capacity; edge++) offer(rows[edge], columns[edge], entries[edge]);
  };

  const line = new Float64Array(size);
  for (let row = 1; row < size; row++) {
    operator.multiply(features.subarray(0, row), features.subarray(row, row + 1), ONE, line);
    for (let column = 0; column < row; column++) {
      if (count === capacity) raiseFloor();
      offer(row, column, line[column]);
    }
    yield;
  }
  return {
    features,
    diagonal: Float64Array.from(features, (feature) => operator.diagonal[feature]),
    rows: rows.subarray(0, count),
    columns: columns.subarray(0, count),
    entries: entries.subarray(0, count),
    floor,
  };
}
