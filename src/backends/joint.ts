/** Several components at once: the paper's (28) and (29). docs/components.md has the methods. */
import { createOperator, type Operator } from '../linalg/operator.js';
import { supervise, type Task } from '../linalg/task.js';
import { Workspace } from '../linalg/workspace.js';
import { CommonSearch } from '../oracle/joint/common.js';
import { DisjointSearch } from '../oracle/joint/disjoint.js';
import { Oracle } from '../oracle/joint/oracle.js';
import { narrowConflict } from '../oracle/side/feasibility.js';
import type { JointProblem, SparseVector } from '../problem/problem.js';
import type { JointOutcome, Progress, Settings } from '../problem/result.js';
import { BackendError } from './backend.js';
import { inProblemUnits, provedEnding, runReporting } from './supervision.js';

/** Its figures are in the operator's unit. The value is −Infinity without components, and the bound if none exist. */
interface JointSearch {
  readonly value: number;
  readonly bound: number;
  readonly nodes: number;
  prove(): Task;
  components(): Loaded[];
}

interface Loaded {
  readonly support: Int32Array;
  readonly loadings: Float64Array;
  readonly marked?: readonly number[];
}

const INFEASIBLE: JointOutcome = {
  status: 'infeasible',
  objective: -Infinity,
  bound: -Infinity,
  boundKind: 'proved',
  nodes: 0,
  cuts: 0,
  components: [],
};

export async function solveJointly(problem: JointProblem, settings: Settings): Promise<JointOutcome> {
  const { matrix, supports, cardinalities, side } = problem;
  if (supports === 'common' && problem.nonnegative)
    throw new BackendError('components on a common support cannot be non-negative; use disjoint supports');
  if (settings.method !== 'exact')
    throw new BackendError(
      `joint components have no method '${settings.method}'; use a time limit or a wider gap`,
    );
  const room = supports === 'common' ? Math.min(cardinalities[0], matrix.size) : matrix.size;
  if (room < cardinalities.length) return INFEASIBLE;

  const workspace = Workspace.acquire();
  try {
    const operator = createOperator(workspace, matrix);
    const search = searchFor(operator, problem, settings);
    const progress = (): Progress =>
      inProblemUnits(operator, problem, {
        objective: search.value,
        bound: search.bound,
        nodes: search.nodes,
      });
    const finished = await runReporting(search.prove(), settings, progress);
    if (search.bound === -Infinity) {
      // Where the rows allow one feature but not all the components, no row is cleared.
      let conflict: readonly string[] | undefined;
      if (side)
        await supervise(
          narrowConflict(side, matrix.size, (names) => (conflict = names)),
          settings,
        );
      return { ...INFEASIBLE, nodes: search.nodes, conflict };
    }
    return {
      ...provedEnding(progress(), finished, settings.gap),
      components: search.components().map(listed),
    };
  } finally {
    workspace.release();
  }
}

function searchFor(operator: Operator, problem: JointProblem, settings: Settings): JointSearch {
  const { gap, threads, deadline } = settings;
  const { side, nonnegative } = problem;
  const cardinalities = problem.cardinalities.map((cardinality) => Math.min(cardinality, operator.size));
  const rank = cardinalities.length;
  const shift = problem.offset / problem.scale / operator.unit;
  if (problem.supports === 'common' && rank > 1)
    return new CommonSearch(operator, { cardinality: cardinalities[0], rank, side, gap, shift, threads });

  // The components' relative gaps add up to that of the whole only if their values have one sign.
  const isPositive = operator.diagonal.every((variance) => variance + shift / rank >= 0);
  const oracle = new Oracle(problem.matrix, {
    side,
    nonnegative,
    gap: isPositive ? gap / 2 : 0,
    shift: shift / rank,
    threads,
    hurried: Number.isFinite(deadline),
  });
  return new DisjointSearch(operator, oracle, { cardinalities, gap, shift });
}

function listed({ support, loadings, marked }: Loaded): SparseVector {
  return { support: [...support], loadings: [...loadings], ...(marked && { marked }) };
}
