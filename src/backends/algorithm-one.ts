/** Algorithm 1 of the paper: a sparse eigenvalue problem as a master over z and θ, for a general back end. */
import { componentOn } from '../oracle/component.js';
import type { ConicProblem } from '../problem/conic.js';
import type { SparseEigenvalueProblem, SparseVector } from '../problem/problem.js';
import { revalued, type ConicOutcome, type Outcome, type Settings } from '../problem/result.js';
import { BackendError } from './backend.js';
import { valuedComponent } from './component.js';
import { solveNatively } from './native.js';

/** Maximise scale × θ + offset with θ <= λmax on z. A larger support is never worse, so exactly k are chosen. */
function masterOf({ matrix, cardinality, scale, offset }: SparseEigenvalueProblem): ConicProblem {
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
  settings: Settings,
  solveMaster: (master: ConicProblem, start: Float64Array) => Promise<ConicOutcome>,
): Promise<Outcome> {
  const warm = await solveNatively(problem, { ...settings, method: 'swap', onProgress: undefined });
  const outcome = await solveMaster(masterOf(problem), startOf(problem, warm.solution));
  if (outcome.status === 'infeasible' || outcome.status === 'unbounded') {
    throw new BackendError(
      `the back end wrongly calls the master problem ${outcome.status}. Try another --backend.`,
    );
  }
  const { point } = outcome;
  const { solution, objective } =
    point && outcome.objective > warm.objective
      ? valuedComponent(problem, (operator) =>
          componentOn(
            operator,
            operator.everything.filter((feature) => point[feature] > 0.5),
          ),
        )!
      : warm;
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
