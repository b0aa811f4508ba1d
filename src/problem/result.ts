import type { SparseVector } from './problem.js';

/** `optimal` is within the requested gap; `feasible` finished with the gap open; `limit` was stopped. */
export type Status = 'optimal' | 'feasible' | 'limit' | 'infeasible' | 'unbounded';

/** `proved` by our own arithmetic, rounding included, or only `reported` by a solver. */
export type BoundKind = 'proved' | 'reported';

export type Method = 'exact' | 'greedy' | 'tpm' | 'sort' | 'swap';

export interface Progress {
  readonly objective: number;
  readonly bound: number;
  readonly nodes: number;
}

export interface Settings {
  readonly method: Method;
  /** The relative gap at which to stop. */
  readonly gap: number;
  /** When to stop, on the clock of `performance.now()`; Infinity for never. */
  readonly deadline: number;
  readonly threads: number;
  /** Stops the solve like the deadline: the incumbent and its bound still come back. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** What a back end returns. */
export interface Outcome extends Progress {
  readonly status: Status;
  readonly boundKind: BoundKind;
  readonly cuts: number;
  readonly solution: SparseVector;
}

/** |bound − objective| / |bound|. */
export function relativeGap(objective: number, bound: number): number {
  if (bound === objective) return 0;
  return Number.isFinite(bound) ? Math.abs(bound - objective) / Math.abs(bound) : Infinity;
}
