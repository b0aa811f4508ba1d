/** Algorithm 1 of the paper: a sparse eigenvalue problem as a master over z and θ, for a general back end. */
import { createOperator } from '../linalg/operator.js';
import { Workspace } from '../linalg/workspace.js';
import { componentOn, finalize } from '../oracle/component.js';
import type { ConicProblem } from '../problem/conic.js';
import type { SparseEigenvalueProblem, SparseVector } from '../problem/problem.js';
import { revalued, type Outcome, type Settings } from '../problem/result.js';
import { BackendError } from './backend.js';
import { solveNatively } from './native.js';
import type { GeneralName } from './registry.js';
import { solveOnThread } from './thread.js';

/** Maximise scale × θ + offset with θ <= λmax on z. A larger support is never worse, so exactly k are chosen. */
export function masterOf({ matrix, cardinality, scale, offset }: SparseEigenvalueProblem): ConicProblem {
  const level = matrix.size;
  const markers = Array.from({ length: level }, (_, feature) => feature);
  const budget = { columns: markers, values: markers.map(() => -1), constant: cardinality };
  return {
    kind: 'conic',
    names: [...markers.map((feature) => `z[${feature + 1}]`), 'theta'],
    integers: markers,
    lower: new Float64Array(level + 1).fill(-Infinity, level),
    upper: new Float64Array(level + 1).fill(1).fill(Infinity, level),
    objective: { columns: [level], values: [scale], constant: offset },
    constraints: [{ name: 'the budget', cone: 'zero', rows: [budget] }],
    blocks: [{ name: 'the leading eigenvalue', level, markers, matrix }],
  };
}

export async function solveByCuts(
  problem: SparseEigenvalueProblem,
  backend: GeneralName,
  settings: Settings,
): Promise<Outcome> {
  const warm = await solveNatively(problem, { ...settings, method: 'swap', onProgress: undefined });
  const master = masterOf(problem);
  const outcome = await solveOnThread(master, backend, settings, startOf(problem, warm.solution));
  if (outcome.status === 'infeasible' || outcome.status === 'unbounded') {
    throw new BackendError(
      `${backend} wrongly calls the master problem ${outcome.status}. Try another --backend.`,
    );
  }
  const { point } = outcome;
  const { solution, objective } =
    point && outcome.objective > warm.objective ? componentAt(problem, point) : warm;
  // The heuristic's bound stands in only where the master was stopped before it had one.
  const { bound, boundKind } = outcome.bound < Infinity ? outcome : warm;
  return { ...revalued({ ...outcome, bound, boundKind }, objective, settings.gap), solution };
}

/** The support, filled up to k. The level is brought down to its λmax when the point is checked. */
function startOf({ matrix, cardinality }: SparseEigenvalueProblem, { support }: SparseVector): Float64Array {
  const chosen = new Set(support);
  for (let feature = 0; chosen.size < cardinality; feature++) chosen.add(feature);
  const start = new Float64Array(matrix.size + 1).fill(Infinity, matrix.size);
  for (const feature of chosen) start[feature] = 1;
  return start;
}

function componentAt(
  { matrix, scale, offset }: SparseEigenvalueProblem,
  point: Float64Array,
): Pick<Outcome, 'solution' | 'objective'> {
  const workspace = Workspace.acquire();
  try {
    const operator = createOperator(workspace, matrix);
    const chosen = operator.everything.filter((feature) => point[feature] > 0.5);
    const { support, loadings, value } = finalize(operator, componentOn(operator, chosen));
    return {
      solution: { support: [...support], loadings: [...loadings] },
      objective: value * operator.unit * scale + offset,
    };
  } finally {
    workspace.release();
  }
}
