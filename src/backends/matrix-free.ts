import { createOperator } from '../linalg/operator.js';
import { roundUp } from '../linalg/rounding.js';
import { supervise } from '../linalg/task.js';
import { Workspace, WorkspaceFull } from '../linalg/workspace.js';
import { componentOn, finalize, type Component } from '../oracle/component.js';
import { ClusterRounding } from '../oracle/heuristics/cluster-rounding.js';
import { largestPositions } from '../oracle/heuristics/ranking.js';
import { outerProduct, type ValuedPoint } from '../oracle/relaxation/point.js';
import { EDGE_LIMIT, RowRelaxation } from '../oracle/relaxation/relaxation.js';
import type { RelaxedPoint, RowRelaxationProblem } from '../problem/problem.js';
import { relativeGap, type Ending, type Progress, type Settings } from '../problem/result.js';

const MILLISECONDS_PER_REPORT = 200;

/** The most features whose x x' fits the limit on entries. */
const LARGEST_SUPPORT = Math.floor(Math.sqrt(2 * EDGE_LIMIT));

export interface RelaxedOutcome extends Ending {
  readonly point: RelaxedPoint;
  /** A fractional z, to round by its k largest entries. */
  readonly scores: Float64Array;
}

export async function solveMatrixFree(
  problem: RowRelaxationProblem,
  settings: Settings,
): Promise<RelaxedOutcome> {
  const { cardinality, scale, offset } = problem;
  const { gap, deadline, threads, signal, onProgress } = settings;
  const workspace = Workspace.acquire();
  try {
    const operator = createOperator(workspace, problem.matrix);
    const relaxation = new RowRelaxation(operator, {
      cardinality,
      gap,
      offset: offset / scale / operator.unit,
      threads,
    });

    const progressAt = (value: number): Progress => {
      // Scaling back can land among the subnormal numbers, which round by an absolute step.
      const step = operator.largest > 0 ? Number.MIN_VALUE : 0;
      const bound = roundUp((relaxation.bound * operator.unit + step) * scale) + step;
      return {
        objective: value * operator.unit * scale + offset,
        bound: offset === 0 ? bound : roundUp(bound + offset),
        nodes: 0,
      };
    };
    let reported = performance.now();
    const onTurn = (): void => {
      if (performance.now() < reported + MILLISECONDS_PER_REPORT) return;
      reported = performance.now();
      onProgress?.(progressAt(relaxation.point.value));
    };

    const finished = await supervise(relaxation.solve(), { deadline, signal, onTurn }).catch(
      (error: unknown) => {
        if (error instanceof WorkspaceFull) return false;
        throw error;
      },
    );

    const rounding = new ClusterRounding(operator, cardinality, relaxation.point.z);
    await supervise(rounding.improve(), { deadline, signal });
    const scores = scoresFor(relaxation.point.z, cardinality, rounding.best.support);
    const component = componentOn(operator, largestPositions(scores, cardinality), rounding.best);
    const { value, ...point } = betterOf(relaxation.point, finalize(operator, component));
    const progress = progressAt(value);
    const open = finished ? 'feasible' : 'limit';
    const status = relativeGap(progress.objective, progress.bound) <= gap ? 'optimal' : open;
    return { ...progress, status, boundKind: 'proved', cuts: 0, point, scores };
  } finally {
    workspace.release();
  }
}

/** z itself if its k largest entries are these features, and otherwise z moved two thirds of the way to them. */
function scoresFor(z: Float64Array, cardinality: number, features: Int32Array): Float64Array {
  const chosen = new Set(features);
  const leading = new Set(largestPositions(z, cardinality));
  if (features.every((feature) => leading.has(feature))) return z.slice();
  return z.map((share, feature) => (share + (chosen.has(feature) ? 2 : 0)) / 3);
}

/** The point, or x x' where that is better and small enough to list. */
function betterOf(point: ValuedPoint, { support, loadings, value }: Component): ValuedPoint {
  const isBetter = value >= point.value && support.length <= LARGEST_SUPPORT;
  return isBetter ? outerProduct(point.z.length, support, loadings, value) : point;
}
