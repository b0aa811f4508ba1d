/** The interior-point method, for small problems to high accuracy: when it ends, and what it then says. */
import { dot, largestMagnitude } from '../../../linalg/vectors.js';
import { Workspace, WorkspaceFull } from '../../../linalg/workspace.js';
import type { Control, Method, Pair, StandardForm } from '../standard-form.js';
import { provesInfeasible, provesRay } from './certificates.js';
import { Embedding } from './embedding.js';
import { Equilibration } from './equilibration.js';

export { iterationCost } from './cost.js';

/** Here `unbounded` says only that there is a ray, and `error` is that of a stopped run's pair. */
type Outcome = ReturnType<Method> & { error?: number };

const MOST_ITERATIONS = 200;

/** The method gives up after this many iterations in a row that bring nothing below this share of its record. */
const PATIENCE = 5;
const PROGRESS = 0.9;

/** Below this the embedding's residuals are rounding. */
const RESOLUTION = 1e-18;

/** After equilibration, the gap is never measured against less. */
const SMALLEST_OBJECTIVE = 1e-6;

/** A run that stalls with a larger error may have been on its way to a certificate. */
const DOUBTFUL_ERROR = 1e-4;

/**
 * A pair that `watch` accepts counts as converged. A ray makes a problem unbounded only if some point is feasible,
 * which the problem without its objective decides. Likewise the problem without its constants has the same rays.
 * Both are easier than the whole, so they also get a turn when that stalls.
 */
export const interiorPoint: Method = (form, control) => {
  const { status, pair, error = 0 } = inWorkspace(form, control);
  const { accuracy, deadline } = control;
  const isDoubtful = status === 'stopped' && error > DOUBTFUL_ERROR && performance.now() < deadline;
  if (status !== 'unbounded' && !isDoubtful) return { status, pair };

  const without = (part: 'b' | 'c'): Outcome =>
    inWorkspace({ ...form, [part]: form[part].map(() => 0) }, { accuracy, deadline });
  const feasibility = without('c');
  if (feasibility.status === 'infeasible') return { status: 'infeasible' };
  if (feasibility.status === 'converged' && (!isDoubtful || without('b').status === 'unbounded')) {
    return { status: 'unbounded' };
  }
  const best = pair ?? feasibility.pair;
  return { status: best ? 'stopped' : 'failed', pair: best };
};

function inWorkspace(form: StandardForm, control: Control): Outcome {
  const workspace = Workspace.acquire();
  try {
    return followPath(workspace, new Equilibration(form), control);
  } catch (error) {
    if (error instanceof WorkspaceFull) return { status: 'failed' };
    throw error;
  } finally {
    workspace.release();
  }
}

function followPath(workspace: Workspace, scaled: Equilibration, control: Control): Outcome {
  const embedding = new Embedding(workspace, scaled.form, scaled.leafCount);
  const { point, slack, residual } = embedding;
  let best: Pair | undefined;
  let leastError = Infinity;
  let leastDistance = Infinity;
  for (let iteration = 0, idle = 0; iteration < MOST_ITERATIONS && idle < PATIENCE; iteration++) {
    const pair = scaled.restore(point, point.tau);
    const error = errorOf(embedding, scaled.objectiveUnit);
    if (error <= control.accuracy || control.watch?.(pair)) return { status: 'converged', pair };
    if (provesInfeasible(scaled.form, point.y)) return { status: 'infeasible' };
    if (provesRay(scaled.form, point.x, slack)) return { status: 'unbounded' };

    // On the way to a certificate the pair gets worse, while the embedding gets nearer to its solution.
    const size = Math.max(largestMagnitude(point.all), largestMagnitude(slack));
    const distance = Math.max(
      largestMagnitude(residual.all) / size,
      embedding.complementarity / size ** 2,
      RESOLUTION,
    );
    idle = error < PROGRESS * leastError || distance < PROGRESS * leastDistance ? 0 : idle + 1;
    leastDistance = Math.min(leastDistance, distance);
    if (error < leastError) [best, leastError] = [pair, error];
    if (performance.now() >= control.deadline || !embedding.advance()) break;
  }
  return best ? { status: 'stopped', pair: best, error: leastError } : { status: 'failed' };
}

/** The largest of the pair's relative residuals and gap. A large point excuses no residual. */
function errorOf({ form, point, slack, residual }: Embedding, objectiveUnit: number): number {
  const { x, y, tau } = point;
  let infeasibility = largestMagnitude(residual.x);
  for (let row = 0; row < y.length; row++) {
    infeasibility = Math.max(infeasibility, Math.abs(residual.y[row]) / Math.max(1, Math.abs(form.b[row])));
  }
  const [primal, dual] = [dot(form.c, x) / tau, dot(form.b, y) / tau];
  const gap = Math.max(Math.abs(dual - primal), dot(slack, y) / tau ** 2);
  const size = Math.max(Math.abs(primal), Math.min(1, objectiveUnit), SMALLEST_OBJECTIVE);
  return Math.max(infeasibility / tau, gap / size);
}
