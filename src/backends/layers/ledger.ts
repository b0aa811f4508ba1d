/** The state of a general solve: the best point, the best bound, and the check that a point must pass. */
import { valueAt, type ConicProblem } from '../../problem/conic.js';
import type { Sighting } from '../backend.js';
import type { EigenvalueCuts } from '../cuts/eigenvalue-cuts.js';
import { ACCEPTABLE_VIOLATION, violationOf } from '../cuts/violation.js';

/** A scaled objective this small is zero as far as a solver can tell, and a relative gap means nothing. */
export const RESOLUTION = 1e-8;

export class Ledger {
  point: Float64Array | undefined;
  /** The latest point of the whole problem's relaxation, feasible or not. */
  guess: Float64Array | undefined;
  objective = -Infinity;
  bound = Infinity;
  /** Whether every bound so far rests on our own arithmetic. */
  proved = true;
  nodes = 0;
  cuts = 0;
  readonly isInteger: (column: number) => boolean;

  /** Points may have more columns than the problem. */
  constructor(
    private readonly problem: ConicProblem,
    private readonly blocks: readonly EigenvalueCuts[],
    readonly goal: { readonly gap: number; readonly deadline: number },
    private readonly onChange: (hasNewPoint: boolean) => void,
  ) {
    const integers = new Set(problem.integers);
    this.isInteger = (column) => integers.has(column);
  }

  /** A part of the search whose bound is at most this is done. Some of the gap is kept for the final check. */
  get cutoff(): number {
    const { objective, goal } = this;
    if (objective === -Infinity) return objective;
    const size = Math.abs(objective);
    const share = Math.max(goal.gap / 2, goal.gap - 1e-6);
    const room = (share * size) / (objective > 0 ? 1 : 1 + share);
    return objective + Math.max(room, size <= RESOLUTION ? RESOLUTION : RESOLUTION / 10);
  }

  /** The violation at which a point's objective is accurate enough for the gap. */
  get tolerance(): number {
    const wanted = 1e-3 * this.goal.gap * Math.min(1, Math.abs(this.bound));
    return Math.min(ACCEPTABLE_VIOLATION / 2, Math.max(1e-11, wanted));
  }

  get isClosed(): boolean {
    return this.bound <= this.cutoff;
  }

  get isLate(): boolean {
    return performance.now() >= this.goal.deadline;
  }

  lower(bound: number, proved = true): void {
    if (!(bound < this.bound)) return;
    this.bound = bound;
    this.proved &&= proved;
    this.onChange(false);
  }

  /** Takes what a running method shows, and returns whether that closes the gap. */
  sight({ point, bound, isSound }: Sighting): boolean {
    this.guess = point;
    this.lower(bound);
    if (isSound) this.offer(point, ACCEPTABLE_VIOLATION);
    this.onChange(false);
    return this.isClosed;
  }

  /** Rounds a point's integers, brings its levels down to λmax, and keeps it if it is then feasible and better. */
  offer(candidate: Float64Array, tolerance = this.tolerance): 'infeasible' | 'feasible' {
    const { constraints, integers, objective, lower, upper } = this.problem;
    const point = candidate.slice();
    for (const column of integers) point[column] = Math.round(point[column]) + 0;
    lower.forEach((low, column) => (point[column] = Math.min(upper[column], Math.max(low, point[column]))));
    for (const block of this.blocks) {
      const { level } = block;
      const most = block.valueAt(point);
      if (!(most >= lower[level] - tolerance)) return 'infeasible';
      point[level] = Math.max(lower[level], Math.min(point[level], most));
    }
    if (!constraints.every((constraint) => violationOf(constraint, point, this.isInteger) <= tolerance))
      return 'infeasible';
    const value = valueAt(objective, point);
    if (value > this.objective) {
      [this.point, this.objective] = [point, value];
      this.onChange(true);
    }
    return 'feasible';
  }
}
