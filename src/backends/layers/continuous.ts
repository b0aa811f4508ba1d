/**
 * What iterative conic solvers share. They take no bounds and dislike fixed columns, so each request is reduced
 * first; and their objective is no bound, so the bound comes from their multipliers.
 */
import { valueAt, type Affine, type Box, type ConicConstraint } from '../../problem/conic.js';
import { FAILED, INFEASIBLE, UNBOUNDED } from '../backend.js';
import type { Master, Reply, Request, Solver } from '../backend.js';
import { dualBound } from './dual-bound.js';
import { Reduction } from './reduction.js';

export interface Iterate {
  readonly point: Float64Array;
  /** For each constraint a weight on each row, such that objective + Σ weight × row is nearly constant. */
  readonly duals: ReadonlyMap<ConicConstraint, Float64Array>;
}

/** Maximise over free columns. There is at least one column and one constraint. */
export interface Program {
  readonly size: number;
  readonly objective: Affine;
  readonly constraints: readonly ConicConstraint[];
  readonly accuracy: number;
  readonly deadline: number;
  readonly start?: Iterate;
}

export interface Attempt {
  readonly status: 'converged' | 'stopped' | 'infeasible' | 'unbounded' | 'failed';
  readonly iterate?: Iterate;
}

/** No smaller residual is asked of an iterative method. */
const FINEST_ACCURACY = 1e-9;

export function continuousSolver(master: Master, routine: (program: Program) => Promise<Attempt>): Solver {
  let last: Iterate | undefined;

  async function solve({ box, cuts, deadline, accuracy: wanted }: Request): Promise<Reply> {
    const accuracy = Math.max(wanted, FINEST_ACCURACY);
    const reduction = new Reduction(master.objective, master.constraints.concat(cuts), box);
    if (reduction.isInfeasible) return INFEASIBLE;
    const { size, objective, constraints } = reduction;
    const start = last && reduction.restrict(last);
    const { status, iterate }: Attempt =
      size === 0
        ? { status: 'converged', iterate: { point: new Float64Array(), duals: new Map() } }
        : await routine({ size, objective, constraints, accuracy, deadline, start });
    last = undefined;
    if (status === 'infeasible') return INFEASIBLE;
    const isLate = performance.now() >= deadline;
    if (status === 'unbounded' || (reduction.hasRay && !isLate)) return UNBOUNDED;
    if (!iterate?.point.every(Number.isFinite)) return isLate ? { status: 'limit', bound: Infinity } : FAILED;

    last = reduction.extend(iterate);
    const point = clamped(last.point, box);
    const { proved, estimated } = dualBound(master.objective, last.duals, box, point);
    // Far from convergence the point says nothing about the size of the columns that have no bounds.
    const reported =
      status === 'converged' ? Math.max(estimated, valueAt(master.objective, point)) : Infinity;
    return {
      status: status === 'stopped' && isLate ? 'limit' : 'solved',
      point,
      bound: proved < Infinity ? proved : reported,
      proved: proved < Infinity,
      rough: size > 0 && accuracy > FINEST_ACCURACY,
    };
  }
  return { solve };
}

function clamped(point: Float64Array, { lower, upper }: Box): Float64Array {
  return point.map((value, column) => Math.min(upper[column], Math.max(lower[column], value)));
}
