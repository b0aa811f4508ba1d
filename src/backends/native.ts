import type { Instructions } from '../linalg/kernels.js';
import { packLists } from '../linalg/packed-lists.js';
import { finalize } from '../oracle/component.js';
import type { SubtreeCrew } from '../oracle/dispatcher.js';
import { Search } from '../oracle/search.js';
import type { SparseEigenvalueProblem } from '../problem/problem.js';
import type { Outcome, Progress, Settings } from '../problem/result.js';
import { Groundwork } from './groundwork.js';
import { proofOf, type Proof } from './proof.js';
import type { SubtreeBrief } from './subtrees.js';
import { inProblemUnits, provedEnding, runReporting } from './supervision.js';

export interface NativeSettings extends Settings {
  /** Shared with other searches on the same matrix, and released by its owner. */
  readonly groundwork?: Groundwork;
  /** Starts other threads or machines for a long proof. */
  readonly hire?: (brief: SubtreeBrief) => SubtreeCrew;
  /** Asks for the evidence behind the bound. It is called at the end, if there is a component. */
  readonly onProof?: (proof: Proof) => void;
}

export async function solveNatively(
  problem: SparseEigenvalueProblem,
  settings: NativeSettings,
  instructions?: Instructions,
): Promise<Outcome> {
  const { matrix, cardinality, scale, offset, side, nonnegative } = problem;
  const { method, gap, deadline, threads, hire } = settings;
  const groundwork = settings.groundwork ?? new Groundwork(cardinality, instructions);
  try {
    const operator = groundwork.operatorOf(matrix);
    const shift = offset / scale / operator.unit;
    const hurried = Number.isFinite(deadline);
    const search = new Search(operator, {
      cardinality,
      side,
      nonnegative,
      gap,
      shift,
      hurried,
      recording: settings.onProof !== undefined,
      hire:
        hire &&
        ((cardinality, tuning, lists) =>
          hire({
            matrix,
            cardinality,
            side,
            nonnegative,
            tuning,
            lists: lists && packLists(operator, lists),
          })),
      start: groundwork.start,
      rowLists: () => groundwork.rowLists(threads),
    });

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
    const component = finalize(operator, incumbent, nonnegative);
    const { support, loadings, value } = component;
    settings.onProof?.(proofOf(operator, component, search.proof, search.bound));
    const solution = { support: [...support], loadings: [...loadings], ...(marked && { marked }) };
    groundwork.start = solution.support;
    return { ...provedEnding(progressAt(value), finished, gap), solution };
  } finally {
    if (!settings.groundwork) groundwork.release();
  }
}
