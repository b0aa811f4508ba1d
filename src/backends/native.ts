import type { Instructions } from '../linalg/kernels.js';
import { createOperator } from '../linalg/operator.js';
import { roundUp } from '../linalg/rounding.js';
import { supervise } from '../linalg/task.js';
import { Workspace, WorkspaceFull } from '../linalg/workspace.js';
import { finalize } from '../oracle/component.js';
import { Search } from '../oracle/search.js';
import type { SparseEigenvalueProblem } from '../problem/problem.js';
import { relativeGap, type Outcome, type Progress, type Settings } from '../problem/result.js';

const MILLISECONDS_PER_REPORT = 200;

export async function solveNatively(
  problem: SparseEigenvalueProblem,
  settings: Settings,
  instructions?: Instructions,
): Promise<Outcome> {
  const { cardinality, scale, offset } = problem;
  const { method, gap, deadline, threads, signal, onProgress } = settings;
  const workspace = Workspace.acquire(instructions);
  try {
    const operator = createOperator(workspace, problem.matrix);
    const shift = offset / scale / operator.unit;
    const hurried = Number.isFinite(deadline);
    const search = new Search(operator, { cardinality, gap, shift, threads, hurried });

    const progressAt = (value: number): Progress => {
      // Scaling back can land among the subnormal numbers, which round by an absolute step.
      const step = operator.largest > 0 ? Number.MIN_VALUE : 0;
      const bound = roundUp((search.bound * operator.unit + step) * scale) + step;
      return {
        objective: value * operator.unit * scale + offset,
        bound: offset === 0 ? bound : roundUp(bound + offset),
        nodes: search.nodes,
      };
    };
    let reported = performance.now();
    const onTurn = (): void => {
      if (performance.now() < reported + MILLISECONDS_PER_REPORT) return;
      reported = performance.now();
      onProgress?.(progressAt(search.incumbent.value));
    };

    const task = method === 'exact' ? search.prove() : search.estimate(method);
    const finished = await supervise(task, { deadline, signal, onTurn }).catch((error: unknown) => {
      if (error instanceof WorkspaceFull) return false;
      throw error;
    });

    const { support, loadings, value } = finalize(operator, search.incumbent);
    const progress = progressAt(value);
    const open = finished ? 'feasible' : 'limit';
    return {
      ...progress,
      status: relativeGap(progress.objective, progress.bound) <= gap ? 'optimal' : open,
      boundKind: 'proved',
      cuts: 0,
      solution: { support: [...support], loadings: [...loadings] },
    };
  } finally {
    workspace.release();
  }
}
