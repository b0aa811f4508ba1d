import { createOperator } from '../linalg/operator.js';
import { supervise } from '../linalg/task.js';
import { Workspace } from '../linalg/workspace.js';
import { componentOn, finalize, type Component } from '../oracle/component.js';
import { ClusterRounding } from '../oracle/heuristics/cluster-rounding.js';
import { largestPositions } from '../oracle/heuristics/ranking.js';
import { outerProduct, type ValuedPoint } from '../oracle/relaxation/point.js';
import { EDGE_LIMIT, RowRelaxation } from '../oracle/relaxation/relaxation.js';
import type { RelaxedPoint, RowRelaxationProblem } from '../problem/problem.js';
import type { Ending, Progress } from '../problem/result.js';
import type { NativeSettings } from './native.js';
import { proofOf } from './proof.js';
import { inProblemUnits, provedEnding, runReporting } from './supervision.js';

/** The most features whose x x' fits the limit on entries. */
const LARGEST_SUPPORT = Math.floor(Math.sqrt(2 * EDGE_LIMIT));

export interface RelaxedOutcome extends Ending {
  readonly point: RelaxedPoint;
  /** A fractional z, to round by its k largest entries. */
  readonly scores: Float64Array;
}

export async function solveMatrixFree(
  problem: RowRelaxationProblem,
  settings: NativeSettings,
): Promise<RelaxedOutcome> {
  const { cardinality, scale, offset } = problem;
  const { gap, deadline, threads, signal } = settings;
  const workspace = Workspace.acquire();
  try {
    const operator = createOperator(workspace, problem.matrix);
    const relaxation = new RowRelaxation(operator, {
      cardinality,
      gap,
      offset: offset / scale / operator.unit,
      threads,
    });

    const progressAt = (objective: number): Progress =>
      inProblemUnits(operator, problem, { objective, bound: relaxation.bound, nodes: 0 });
    const finished = await runReporting(relaxation.solve(), settings, () =>
      progressAt(relaxation.point.value),
    );

    const rounding = new ClusterRounding(operator, cardinality, relaxation.point.z);
    await supervise(rounding.improve(), { deadline, signal });
    const scores = scoresFor(relaxation.point.z, cardinality, rounding.best.support);
    const component = componentOn(operator, largestPositions(scores, cardinality), rounding.best);
    const rounded = finalize(operator, component);
    const { bound, parameters } = relaxation;
    settings.onProof?.(
      proofOf(operator, rounded, { bound, evidence: { kind: 'dual', ...parameters } }, bound),
    );
    const { value, ...point } = betterOf(relaxation.point, rounded);
    return { ...provedEnding(progressAt(value), finished, gap), point, scores };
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
