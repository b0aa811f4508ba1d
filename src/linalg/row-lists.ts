import type { Address } from './kernels.js';
import { DenseOperator, GramOperator, WORK_PER_SLICE, type Operator } from './operator.js';
import type { Task } from './task.js';
import { runTiles } from './tile-threads.js';

/**
 * Fewer than `length` of each row's largest off-diagonal entries, and a floor that no other entry of the row
 * exceeds in magnitude. Both are true to within the row's margin.
 */
export interface RowLists {
  /** The kernels' view: the length, then the addresses of the values, columns, counts and floors. */
  readonly header: Address;
  readonly length: number;
  readonly margins: Float64Array;
}

/** Several single-precision roundings, relative to the product of two columns' lengths. */
const SINGLE_ERROR = 2 ** -20;

/** Whatever underflows in single precision, and the columns too short to quantize, relative to the longest. */
const UNDERFLOW_ERROR = 1e-17;

/** A thread takes about as long to start as this many multiplications. */
const WORK_PER_THREAD = 1e9;

export function* buildRowLists(operator: Operator, length: number, threads: number): Task<RowLists> {
  const { workspace } = operator;
  const rows = Math.ceil(operator.size / 8) * 8;
  const header = workspace.integers(5);
  const slots = (): Address => workspace.reserve(8 * length * rows);
  const zeros = (): Address => workspace.integers(rows).byteOffset;
  header.set([length, slots(), slots(), zeros(), zeros()]);
  const lists = { header: header.byteOffset, length, margins: workspace.doubles(rows) };

  const scratchBytes = 8 * length + 256;
  const scratch = workspace.reserve(scratchBytes);
  if (operator instanceof GramOperator) yield* listTiles(operator, lists, scratchBytes, threads);
  else if (operator instanceof DenseOperator) yield* listRows(operator, lists, scratch);
  workspace.kernels.finishLists(lists.header, operator.size, scratch);
  return lists;
}

function* listRows(operator: DenseOperator, { header, margins }: RowLists, scratch: Address): Task {
  const { size, entries, workspace } = operator;
  const row = workspace.uninitialized(size);
  const rowsPerSlice = Math.ceil(WORK_PER_SLICE / (4 * size));
  for (let i = 0; i < size; i++) {
    row.set(entries.subarray(i * size, (i + 1) * size));
    workspace.kernels.listRow(header, i, row.byteOffset, size, 1 / operator.unit, scratch);
    if (i % rowsPerSlice === 0) yield;
  }
  margins.fill(SINGLE_ERROR * operator.largest);
}

/**
 * The pass multiplies 16-bit integers, which is exact and twice as fast as single precision. Unit columns rounded
 * with errors of length e_i and e_j have a product within e_i + e_j + e_i e_j of the true one.
 */
function* listTiles(operator: GramOperator, lists: RowLists, scratchBytes: number, threads: number): Task {
  const { workspace, depth, diagonal, factor } = operator;
  const { margins } = lists;
  const size = margins.length;
  const panels = workspace.integers((size * depth) / 2).byteOffset;
  const scales = workspace.integers(size).byteOffset;
  workspace.kernels.quantize(
    factor.byteOffset,
    depth,
    operator.size,
    diagonal.byteOffset,
    panels,
    scales,
    margins.byteOffset,
  );

  const worst = margins.reduce((largest, error) => Math.max(largest, error));
  for (let i = 0; i < operator.size; i++) {
    const relative = (margins[i] + worst + SINGLE_ERROR) * (1 + worst) ** 2;
    margins[i] = relative * Math.sqrt(diagonal[i] * operator.largest) + UNDERFLOW_ERROR * operator.largest;
  }

  // Two blocks of columns should fit the second-level cache together.
  const side = Math.max(32, Math.min(256, Math.floor(16384 / depth) * 8));
  const blocks = Math.ceil(size / side);
  const progress = new Int32Array(new SharedArrayBuffer(4 * (blocks + 1)));
  const worthwhile = Math.floor((size * size * depth) / 2 / WORK_PER_THREAD);
  const helpers = Math.max(0, Math.min(threads - 1, worthwhile, Math.floor(blocks / 2) - 1));
  yield* runTiles(
    workspace,
    { lists: lists.header, panels, scales, depth, size, side, progress },
    scratchBytes,
    helpers,
  );
}

/** One row's list, as views of the workspace. */
export interface ListedRow {
  readonly columns: Int32Array;
  readonly values: Float32Array;
  readonly floor: number;
}

export function listedRow({ workspace }: Operator, { header, length }: RowLists, row: number): ListedRow {
  const { buffer } = workspace.memory;
  const addresses = new Uint32Array(buffer, header + 4, 4);
  const count = new Int32Array(buffer, addresses[2] + 4 * row, 1)[0];
  return {
    values: new Float32Array(buffer, addresses[0] + 8 * length * row, count),
    columns: new Int32Array(buffer, addresses[1] + 8 * length * row, count),
    floor: new Float32Array(buffer, addresses[3] + 4 * row, 1)[0],
  };
}
