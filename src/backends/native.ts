import type { Instructions } from '../linalg/kernels.js';
import { createOperator } from '../linalg/operator.js';
import { Workspace } from '../linalg/workspace.js';
import { finalize } from '../oracle/component.js';
import { Search } from '../oracle/search.js';
import type { SparseEigenvalueProblem } from '../problem/problem.js';
import type { Outcome, Progress, Settings } from '../problem/result.js';
import { inProblemUnits, provedEnding, runReporting } from './supervision.js';

export async function solveNatively(
  problem: SparseEigenvalueProblem,
  settings: Settings,
  instructions?: Instructions,
): Promise<Outcome> {
  const { cardinality, scale, offset, side, nonnegative } = problem;
  const { method, gap, deadline, threads } = settings;
  const workspace = Workspace.acquire(instructions);
  try {
    const operator = createOperator(workspace, problem.matrix);
    const shift = offset / scale / operator.unit;
    const hurried = Number.isFinite(deadline);
    const search = new Search(operator, { cardinality, side, nonnegative, gap, shift, threads, hurried });

    const progressAt = (objective: number): Progress =>
      inProblemUnits(operator, problem, { objective, bound: search.bound, nodes: search.nodes });
    const task = method === 'exact' ? search.prove() : search.estimate(method);
    const finished = await runReporting(task, settings, () => progressAt(search.incumbent.value));

    const { incumbent, marked, conflict } = search;
    if (incumbent.support.length === 0) {
      const ending = provedEnding(progressAt(-Infinity), false, gap);
      return conflict
        ? { ...ending, status: 'infeasible', bound: -Infinity, conflict }
        : { ...ending, status: 'limit' };
    }
    const { support, loadings, value } = finalize(operator, incumbent, nonnegative);
    const solution = { support: [...support], loadings: [...loadings], ...(marked && { marked }) };
    return { ...provedEnding(progressAt(value), finished, gap), solution };
  } finally {
    workspace.release();
  }
}
