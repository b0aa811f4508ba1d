/** What a solver must offer to be a back end. The shared layers supply whatever its capabilities leave out. */
import type { Box, Cone, ConicConstraint, ConicProblem } from '../problem/conic.js';

export interface Capabilities {
  /** The cones that it takes as they are. The others reach it as cuts. */
  readonly cones: readonly Cone[];
  /** Whether it branches by itself. */
  readonly integers: boolean;
}

/** The part of a problem that a solver holds: only its own cones, and nothing lazy. Always a maximisation. */
export interface Master extends Pick<
  ConicProblem,
  'objective' | 'constraints' | 'integers' | 'lower' | 'upper'
> {
  /** Bounds that every point of the whole problem keeps. They need not be enforced. */
  readonly implied?: Box;
}

/** An iterate of a method that is still running. */
export interface Sighting {
  readonly point: Float64Array;
  /** Proved. */
  readonly bound: number;
  /** Whether the point's violations are too slight to lift its objective by a good part of the gap. */
  readonly isSound: boolean;
}

/** One solve of the master. A request stands alone; a solver may remember earlier ones only to be faster. */
export interface Request {
  /** In place of the master's bounds. */
  readonly box: Box;
  /** Beside the master's constraints. A cut that stays from one request to the next is the same object. */
  readonly cuts: readonly ConicConstraint[];
  /** False asks for the continuous relaxation. */
  readonly integral: boolean;
  /** The relative gap at which branching may stop. */
  readonly gap: number;
  /** The relative residual at which an iterative method may stop. */
  readonly accuracy: number;
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  /** The best point known. */
  readonly start?: Float64Array;
  /** For news during a long solve. */
  readonly onPoint?: (point: Float64Array) => void;
  readonly onBound?: (bound: number, proved: boolean) => void;
  /** Returns whether the method may stop. */
  readonly watch?: (sighting: Sighting) => boolean;
}

export interface Reply {
  /** `unbounded` says only that no bound is finite: the master may also be infeasible. */
  readonly status: 'solved' | 'limit' | 'infeasible' | 'unbounded' | 'failed';
  /** At least the master's optimum, whatever the status; Infinity where nothing is known. */
  readonly bound: number;
  readonly point?: Float64Array;
  /** Whether our own arithmetic proves the bound. */
  readonly proved?: boolean;
  /** Set where a smaller `accuracy` would give a better point. */
  readonly rough?: boolean;
  readonly nodes?: number;
}

export interface Solver {
  solve(request: Request): Reply | Promise<Reply>;
  /** After an infeasible continuous solve without cuts: constraints of the master that cannot hold together. */
  conflict?(): ConicConstraint[];
  dispose?(): void;
}

export interface Backend {
  readonly name: string;
  readonly capabilities: Capabilities;
  open(master: Master): Promise<Solver>;
}

/** A back end that is missing, or that gave up. The message says what the user can do. */
export class BackendError extends Error {
  override readonly name = 'BackendError';
}

export const INFEASIBLE: Reply = { status: 'infeasible', bound: -Infinity };
export const UNBOUNDED: Reply = { status: 'unbounded', bound: Infinity };
export const FAILED: Reply = { status: 'failed', bound: Infinity };

/** The time that is left, as a positive number that every solver takes. */
export function secondsUntil(deadline: number): number {
  return Math.min(1e6, Math.max(1e-3, (deadline - performance.now()) / 1000));
}
