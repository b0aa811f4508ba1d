/** Ledoit and Wolf's estimate (1 − δ) Σ + δ μ I, where μ is the mean variance. It keeps the trace. */
import { createOperator } from './operator.js';
import { padded } from './kernels.js';
import { traceOf, type DenseSymmetric, type GramSymmetric, type SymmetricMatrix } from './symmetric.js';
import { complete } from './task.js';
import { dot } from './vectors.js';
import { Workspace } from './workspace.js';

export interface Shrinkage {
  /** δ, from 0 to 1. */
  readonly intensity: number;
  /** δ μ. */
  readonly ridge: number;
}

/** δ is the estimated squared error of Σ over its squared distance from μI, and at most 1. */
export function ledoitWolf(matrix: GramSymmetric): Shrinkage {
  const { size, depth } = matrix;
  const trace = traceOf(matrix);
  // At trace 1 no fourth power leaves the range of a double.
  const root = Math.sqrt(trace);
  const [byColumn, byRow] = [matrix.factor.slice(), new Float64Array(size * depth)];
  for (let j = 0; j < size; j++) {
    for (let row = 0; row < depth; row++) byRow[row * size + j] = byColumn[j * depth + row] /= root;
  }
  let fourthPowers = 0;
  for (let row = 0; row < depth; row++) {
    const observation = byRow.subarray(row * size, (row + 1) * size);
    fourthPowers += dot(observation, observation) ** 2;
  }
  // BB' has the Frobenius norm of B'B, so the smaller serves.
  const { entries } = stored(
    depth < size
      ? { kind: 'gram', size: depth, depth: size, factor: byRow }
      : { ...matrix, factor: byColumn },
  );
  const squares = dot(entries, entries);
  const error = Math.max(0, fourthPowers - squares / depth);
  const distance = squares - 1 / size;
  const intensity = distance > 0 && size > 1 ? Math.min(1, error / distance) : 0;
  return { intensity, ridge: (intensity * trace) / size };
}

/** The estimate itself, entry by entry. */
export function shrunk(matrix: SymmetricMatrix, { intensity, ridge }: Shrinkage): DenseSymmetric {
  const { size } = matrix;
  const entries = stored(matrix).entries.slice();
  for (let at = 0; at < entries.length; at++) entries[at] *= 1 - intensity;
  for (let i = 0; i < size; i++) entries[i * size + i] += ridge;
  return { kind: 'dense', size, entries };
}

function stored(matrix: SymmetricMatrix): DenseSymmetric {
  if (matrix.kind === 'dense') return matrix;
  const { size } = matrix;
  const workspace = Workspace.acquire();
  try {
    const operator = createOperator(workspace, matrix);
    const stride = padded(size);
    const rows = workspace.uninitialized(stride * stride);
    complete(operator.gather(operator.everything, rows));
    const entries = new Float64Array(size * size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) entries[i * size + j] = operator.unit * rows[i * stride + j];
    return { kind: 'dense', size, entries };
  } finally {
    workspace.release();
  }
}
