/** A first-order method for a standard form of any size. It runs in rounds; between them it judges and rescales. */
import { Workspace } from '../../../linalg/workspace.js';
import type { Control, Method, Pair, StandardForm } from '../standard-form.js';
import { ConeProduct } from './cones.js';
import { Iteration } from './iteration.js';
import { Judge } from './judge.js';

type Outcome = ReturnType<Method>;

const FIRST_ROUND = 10;

/** A run has stalled when this many steps, and as many as it took to get there, do not halve its error. */
const PATIENCE = 20_000;

/** A ray shows that the objective is unbounded once a point is this nearly feasible. */
const FEASIBLE = 1e-8;

export const splitting: Method = (form, control) => {
  const outcome = run(form, control);
  if (outcome.status !== 'unbounded') return outcome;
  const { status } = run(
    { ...form, c: form.c.map(() => 0) },
    { accuracy: FEASIBLE, deadline: control.deadline },
  );
  return status === 'converged' ? outcome : { status };
};

function run(form: StandardForm, control: Control): Outcome {
  const workspace = Workspace.acquire();
  try {
    const cones = new ConeProduct(workspace, form.cones);
    return iterate(new Iteration(workspace, form, cones), new Judge(workspace, form, cones), control);
  } finally {
    workspace.release();
  }
}

/** Here `unbounded` means only that there is a ray. */
function iterate(iteration: Iteration, judge: Judge, { accuracy, deadline, start, watch }: Control): Outcome {
  let best: { pair?: Pair; error: number } = { error: Infinity };
  let milestone = { steps: 0, error: Infinity };
  let steps = 0;
  let isInTime = iteration.begin(start, deadline);
  while (isInTime && steps < 2 * milestone.steps + PATIENCE) {
    const end = steps === 0 ? FIRST_ROUND : steps + Math.max(50, steps * 0.03);
    for (; steps < end && isInTime; steps++) {
      iteration.step();
      isInTime = performance.now() < deadline;
    }

    const pair = iteration.pair();
    const error = judge.errorOf(pair);
    if (!Number.isFinite(error)) return { status: best.pair ? 'stopped' : 'failed', pair: best.pair };
    if (error < best.error) best = { pair, error };
    if (error < milestone.error / 2) milestone = { steps, error };
    if (error <= accuracy || (isInTime && watch?.(pair))) return { status: 'converged', pair };

    const drift = iteration.drift();
    if (judge.provesInfeasible(drift.y)) return { status: 'infeasible' };
    if (judge.provesRay(drift.x)) return { status: 'unbounded' };
    isInTime &&= iteration.rescale(deadline);
  }
  return { status: 'stopped', pair: best.pair };
}
