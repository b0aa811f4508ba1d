/**
 * What iterative conic solvers share. They take no bounds and dislike fixed columns, so each request is reduced
 * first; and their objective is no bound, so the bound comes from their multipliers.
 */
import { valueAt, type Affine, type Box, type ConicConstraint } from '../../problem/conic.js';
import { FAILED, INFEASIBLE, UNBOUNDED } from '../backend.js';
import type { Master, Reply, Request, Sighting, Solver } from '../backend.js';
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
  /** The relative gap at which `watch` will be content. */
  readonly gap: number;
  readonly deadline: number;
  readonly start?: Iterate;
  /** For a method that can show its iterates. Returns whether it may stop. */
  readonly watch?: (iterate: Iterate) => boolean;
}

export interface Attempt {
  readonly status: 'converged' | 'stopped' | 'infeasible' | 'unbounded' | 'failed';
  readonly iterate?: Iterate;
  /** Set where the method did its best, whatever accuracy was asked. */
  readonly isFinal?: boolean;
}

/** No smaller residual is asked of an iterative method. */
export const FINEST_ACCURACY = 1e-9;

/** A method that stopped short is believed if its two objectives agree this well. */
const NEAR_GAP = 1e-5;

export function continuousSolver(
  master: Master,
  routine: (program: Program) => Attempt | Promise<Attempt>,
): Solver {
  const { implied = master } = master;
  let last: Iterate | undefined;

  async function solve({ box, cuts, deadline, gap, watch, accuracy: wanted }: Request): Promise<Reply> {
    const accuracy = Math.max(wanted, FINEST_ACCURACY);
    const reduction = new Reduction(master.objective, master.constraints.concat(cuts), box);
    if (reduction.isInfeasible) return INFEASIBLE;
    const reach: Box = {
      lower: box.lower.map((low, column) => Math.max(low, implied.lower[column])),
      upper: box.upper.map((high, column) => Math.min(high, implied.upper[column])),
    };
    const sightingOf = ({ point: loose, duals }: Iterate): Sighting => {
      const point = clamped(loose, box);
      const bound = dualBound(master.objective, duals, reach, point).proved;
      return { point, bound, isSound: overshootOf(duals, point) <= (gap / 4) * Math.abs(bound) };
    };
    // Only a proved bound means anything before convergence.
    const canWatch = watch && reach.lower.every((low, column) => reach.upper[column] - low < Infinity);

    const { size, objective, constraints } = reduction;
    const { status, iterate, isFinal }: Attempt =
      size === 0
        ? { status: 'converged', iterate: { point: new Float64Array(), duals: new Map() }, isFinal: true }
        : await routine({
            size,
            objective,
            constraints,
            accuracy,
            gap,
            deadline,
            start: last && reduction.restrict(last),
            watch: canWatch ? (seen) => watch(sightingOf(reduction.extend(seen))) : undefined,
          });
    last = undefined;
    if (status === 'infeasible') return INFEASIBLE;
    const isLate = performance.now() >= deadline;
    if (status === 'unbounded' || (reduction.hasRay && !isLate)) return UNBOUNDED;
    if (!iterate?.point.every(Number.isFinite)) return isLate ? { status: 'limit', bound: Infinity } : FAILED;

    last = reduction.extend(iterate);
    const point = clamped(last.point, box);
    const { proved, estimated } = dualBound(master.objective, last.duals, reach, point);
    const value = valueAt(master.objective, point);
    // Far from convergence the point says nothing about the size of the columns that have no bounds.
    const isNear = status === 'converged' || Math.abs(estimated - value) <= NEAR_GAP * Math.abs(value);
    const reported = isNear ? Math.max(estimated, value) : Infinity;
    return {
      status: status === 'stopped' && isLate ? 'limit' : 'solved',
      point,
      bound: proved < Infinity ? proved : reported,
      proved: proved < Infinity,
      rough: !isFinal && accuracy > FINEST_ACCURACY,
    };
  }
  return { solve };
}

/** To first order, how much of a point's objective is owed to the constraints that it violates. */
function overshootOf(duals: Iterate['duals'], point: Float64Array): number {
  let total = 0;
  for (const [{ rows }, weights] of duals) {
    total += Math.max(0, -rows.reduce((sum, row, at) => sum + weights[at] * valueAt(row, point), 0));
  }
  return total;
}

function clamped(point: Float64Array, { lower, upper }: Box): Float64Array {
  return point.map((value, column) => Math.min(upper[column], Math.max(lower[column], value)));
}
