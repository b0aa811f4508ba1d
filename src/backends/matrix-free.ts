import { createOperator, type Operator } from '../linalg/operator.js';
import { roundUp } from '../linalg/rounding.js';
import { supervise } from '../linalg/task.js';
import { Workspace, WorkspaceFull } from '../linalg/workspace.js';
import { componentOn, finalize } from '../oracle/component.js';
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
  /** The fractional z, to round by its k largest entries. */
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

    const scores = relaxation.point.z.slice();
    const { value, ...point } = betterOf(relaxation.point, operator, scores, cardinality);
    const progress = progressAt(value);
    const open = finished ? 'feasible' : 'limit';
    const status = relativeGap(progress.objective, progress.bound) <= gap ? 'optimal' : open;
    return { ...progress, status, boundKind: 'proved', cuts: 0, point, scores };
  } finally {
    workspace.release();
  }
}

/** The point, or x x' of the rounded component where that is better. */
function betterOf(
  point: ValuedPoint,
  operator: Operator,
  scores: Float64Array,
  cardinality: number,
): ValuedPoint {
  const features = largestPositions(scores, Math.min(cardinality, LARGEST_SUPPORT));
  const { support, loadings, value } = finalize(operator, componentOn(operator, features));
  return value >= point.value ? outerProduct(operator.size, support, loadings, value) : point;
}
