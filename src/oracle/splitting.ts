/**
 * A bound that sees signs. For any V, λmax(Σ_S) <= λmax(Σ − V'V) + λmax((V'V)_S). With the leading eigenvectors of Σ
 * in V, the first term is the next eigenvalue. The second is sparse PCA of low rank, where Gershgorin's discs are
 * nearly exact. It pays where k is so large that λmax(Σ) beats the discs of Σ itself.
 */
import { leadingEigenpair } from '../linalg/lanczos.js';
import { createOperator, type Operator } from '../linalg/operator.js';
import { UNIT_ROUNDOFF } from '../linalg/rounding.js';
import type { Task } from '../linalg/task.js';
import { dot, largestMagnitude } from '../linalg/vectors.js';
import { Workspace } from '../linalg/workspace.js';
import { jitter } from './component.js';
import { LARGEST_SIDE, spectralBound } from './spectral.js';
import type { Evidence } from './transcript.js';

const LARGEST_RANK = 8;

/** The slices of work for the search at rank one. Each further rank gets as many more. */
const SLICES_PER_RANK = 400;

export interface LowRankSearch {
  readonly bound: number;
  readonly proof: { readonly bound: number; readonly evidence: Evidence };
  prove(): Task;
}

export interface Splitting {
  /** A split is of use only if the next eigenvalue is below this. */
  target(): number;
  searchOn(operator: Operator, shift: number): LowRankSearch;
  /** Returns whether the threshold is the best so far. */
  offer(threshold: number, evidence?: Evidence): boolean;
}

interface Pair {
  readonly value: number;
  readonly vector: Float64Array;
}

/** A higher rank has a tighter bound and a harder tree. It goes on until one brings nothing. */
export function* boundBySplitting(operator: Operator, splitting: Splitting): Task {
  if (operator.size > LARGEST_SIDE) return;
  const pairs = [nextPair(operator, [])];
  for (let rank = 1; rank <= Math.min(LARGEST_RANK, operator.size - 1); rank++) {
    yield;
    const next = nextPair(operator, pairs);
    const vectors = pairs.map(({ value, vector }) =>
      vector.map((entry) => entry * Math.sqrt(Math.max(0, value - next.value))),
    );
    pairs.push(next);
    if (next.value < splitting.target() && !(yield* boundWith(operator, vectors, splitting))) return;
  }
}

/** It need not be accurate, since the bound holds for any vectors. */
function nextPair(operator: Operator, earlier: readonly Pair[]): Pair {
  const { everything, size, largest } = operator;
  const multiply = (input: Float64Array, result: Float64Array): void => {
    operator.multiply(everything, everything, input, result);
    for (const { value, vector } of earlier) {
      const share = value * dot(vector, input);
      for (let i = 0; i < size; i++) result[i] -= share * vector[i];
    }
  };
  return leadingEigenpair(multiply, Float64Array.from(everything, jitter), 1e-7 * largest);
}

function* boundWith(
  operator: Operator,
  vectors: readonly Float64Array[],
  splitting: Splitting,
): Task<boolean> {
  const { size } = operator;
  const depth = vectors.length;
  const factor = Float64Array.from(
    { length: size * depth },
    (_, at) => vectors[at % depth][Math.floor(at / depth)],
  );
  const workspace = Workspace.acquire();
  try {
    const rest = yield* boundOnRest(operator, vectors, workspace);
    if (!(rest < Infinity)) return false;
    const lowRank = createOperator(workspace, { kind: 'gram', size, depth, factor });
    const search = splitting.searchOn(lowRank, rest / lowRank.unit);
    const task = search.prove();
    for (let slices = 0; slices < SLICES_PER_RANK * depth && !task.next().done; slices++) yield;
    task.return();

    const { bound, evidence } = search.proof;
    const inner = { unit: lowRank.unit, evidence };
    const total = (part: number): number =>
      rest + part * lowRank.unit + 8 * UNIT_ROUNDOFF * (Math.abs(rest) + part * lowRank.unit);
    const isBest = splitting.offer(total(search.bound));
    splitting.offer(total(bound), { kind: 'split', vectors, rest, inner });
    return isBest;
  } finally {
    workspace.release();
  }
}

/** A bound on λmax(Σ − V'V), with the rounding in that difference. */
function* boundOnRest(
  operator: Operator,
  vectors: readonly Float64Array[],
  workspace: Workspace,
): Task<number> {
  const { size, largest, entryError } = operator;
  const entries = new Float64Array(size * size);
  const column = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    operator.column(i, column);
    for (const vector of vectors) for (let j = 0; j <= i; j++) column[j] -= vector[i] * vector[j];
    for (let j = 0; j <= i; j++) entries[i * size + j] = entries[j * size + i] = column[j];
    if (i % 32 === 0) yield;
  }
  const terms = vectors.reduce((sum, vector) => sum + largestMagnitude(vector) ** 2, largest);
  const rest = createOperator(workspace, { kind: 'dense', size, entries });
  const error = entryError + 4 * (vectors.length + 4) * UNIT_ROUNDOFF * terms;
  return (yield* spectralBound(rest)) * rest.unit + size * error;
}
