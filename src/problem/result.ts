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
  /** The cuts that a general back end gets for an eigenvalue; `tree` by default. */
  readonly cuts?: 'tree' | 'theorem5';
  /** The most rounds of eigenvector cuts, where a back end lacks the semidefinite cone. */
  readonly rounds?: number;
  /** Stops the solve like the deadline: the incumbent and its bound still come back. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** How a solve ended. */
export interface Ending extends Progress {
  readonly status: Status;
  readonly boundKind: BoundKind;
  readonly cuts: number;
}

/** Of a sparse eigenvalue problem. */
export interface Outcome extends Ending {
  /** Absent, with an objective of −Infinity, where it is infeasible or was stopped before any allowed support. */
  readonly solution?: SparseVector;
  /** Where it is infeasible: the names of side rows that allow no support together; minimal, unless it was stopped. */
  readonly conflict?: readonly string[];
}

/** Of a joint problem. There are no components where it is infeasible, or was stopped before it had any. */
export interface JointOutcome extends Ending {
  /** In the order of the cardinalities; among equal ones, the largest variance first. */
  readonly components: readonly SparseVector[];
  readonly conflict?: readonly string[];
}

/** Of a conic problem. The objective is −Infinity where there is no point. */
export interface ConicOutcome extends Ending {
  readonly point?: Float64Array;
  /** Where there is no point: the solver's last try, which can still be rounded. */
  readonly guess?: Float64Array;
  /** An objective this small is zero, as far as the solver can tell. */
  readonly resolution: number;
  /** For an infeasible problem, the names of constraints that cannot hold together. */
  readonly conflict?: readonly string[];
}

export const NOTHING_KNOWN: ConicOutcome = {
  status: 'limit',
  objective: -Infinity,
  bound: Infinity,
  boundKind: 'reported',
  nodes: 0,
  cuts: 0,
  resolution: 0,
};

/** |bound − objective| / |bound|. */
export function relativeGap(objective: number, bound: number): number {
  if (bound === objective) return 0;
  return Number.isFinite(bound) ? Math.abs(bound - objective) / Math.abs(bound) : Infinity;
}

/**
 * The ending once a solver's point has been valued exactly, which can open or close the gap. Where both figures are
 * zero to the solver's resolution, a relative gap means nothing, and the objective is reported as the bound.
 */
export function revalued(outcome: ConicOutcome, objective: number, gap: number): Ending {
  const { nodes, cuts, resolution } = outcome;
  const reached = Math.max(outcome.bound, objective);
  const isClosed = relativeGap(objective, reached) <= gap;
  if (!isClosed && Math.max(Math.abs(objective), Math.abs(reached)) <= 3 * resolution) {
    return { status: 'optimal', objective, bound: objective, boundKind: 'reported', nodes, cuts };
  }
  const status = isClosed ? 'optimal' : outcome.status === 'limit' ? 'limit' : 'feasible';
  return { status, objective, bound: reached, boundKind: outcome.boundKind, nodes, cuts };
}
