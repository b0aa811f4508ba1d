/** Algorithm 1 of the paper: a sparse eigenvalue problem as a master over z and θ, for a general back end. */
import { componentOn } from '../oracle/component.js';
import { Assignment } from '../oracle/side/assignment.js';
import { mostMarked } from '../oracle/side/quotas.js';
import { scaled, type ConicConstraint, type ConicProblem } from '../problem/conic.js';
import type { SideRow, SparseEigenvalueProblem, SparseVector } from '../problem/problem.js';
import { revalued, type ConicOutcome, type Outcome, type Settings } from '../problem/result.js';
import { BackendError } from './backend.js';
import { valuedComponent } from './component.js';
import { solveNatively } from './native.js';

/** Rows that keep the heuristic from any support for this long are left to the back end, which may do better. */
const WARM_START_MILLISECONDS = 2000;

type Found = Pick<Outcome, 'solution' | 'objective'>;

const range = (from: number, count: number): number[] => Array.from({ length: count }, (_, at) => from + at);

function constraintsOf({ name, columns, values, lower, upper }: SideRow): ConicConstraint[] {
  const above = { columns, values, constant: -lower };
  if (lower === upper) return [{ name, cone: 'zero', rows: [above] }];
  return [above, scaled({ columns, values, constant: -upper }, -1)]
    .filter(({ constant }) => constant < Infinity)
    .map((row) => ({ name, cone: 'nonnegative', rows: [row] }));
}

/**
 * Maximise scale × θ + offset with θ <= λmax on the markers. They are z itself, unless the rows let z mark more than
 * k features; then they are further binaries below z. Without rows a larger support is never worse, so k are chosen.
 */
function masterOf({ matrix, cardinality, scale, offset, side }: SparseEigenvalueProblem): ConicProblem {
  const { size } = matrix;
  const width = side?.size ?? size;
  const isApart = side !== undefined && mostMarked(side, size) > cardinality;
  const markers = range(isApart ? width : 0, size);
  const level = isApart ? width + size : width;
  const ones = markers.map(() => 1);
  const lower = side ? -Infinity : cardinality;
  const budget = { name: 'the budget', columns: markers, values: ones, lower, upper: cardinality };
  const links = (isApart ? markers : []).map((marker, feature) => ({
    name: 'the support',
    columns: [feature, marker],
    values: [1, -1],
    lower: 0,
    upper: Infinity,
  }));
  const block = { name: 'the leading eigenvalue', level, markers, matrix, side };
  return {
    kind: 'conic',
    names: [
      ...range(1, width).map((entry) => `z[${entry}]`),
      ...range(1, level - width).map((feature) => `support[${feature}]`),
      'theta',
    ],
    integers: range(0, level),
    lower: new Float64Array(level + 1).fill(-Infinity, level),
    upper: new Float64Array(level + 1).fill(1).fill(Infinity, level),
    objective: { columns: [level], values: [scale], constant: offset },
    constraints: [budget, ...links, ...(side?.rows ?? [])].flatMap(constraintsOf),
    blocks: [block],
  };
}

export async function solveByCuts(
  problem: SparseEigenvalueProblem,
  settings: Settings,
  solveMaster: (master: ConicProblem, start?: Float64Array) => Promise<ConicOutcome>,
): Promise<Outcome> {
  const { side, nonnegative } = problem;
  if (nonnegative) throw new Error('Algorithm 1 was planned for non-negative loadings');
  const deadline = Math.min(settings.deadline, side ? performance.now() + WARM_START_MILLISECONDS : Infinity);
  const warm = await solveNatively(problem, { ...settings, method: 'swap', deadline, onProgress: undefined });
  if (warm.status === 'infeasible') return warm;

  const master = masterOf(problem);
  const outcome = await solveMaster(master, warm.solution && startOf(problem, master, warm.solution));
  if (outcome.status === 'infeasible' && side && !warm.solution) {
    const names = new Set(side.rows.map(({ name }) => name));
    const conflict = outcome.conflict?.filter((name) => names.has(name)) ?? [...names];
    return { ...warm, status: 'infeasible', bound: -Infinity, boundKind: 'reported', conflict };
  }
  if (outcome.status === 'infeasible' || outcome.status === 'unbounded') {
    throw new BackendError(
      `the back end wrongly calls the master problem ${outcome.status}. Try another --backend.`,
    );
  }
  const better = outcome.objective > warm.objective ? outcome.point : undefined;
  const { solution, objective } = (better && foundAt(problem, master, better)) ?? warm;
  // The heuristic's bound stands in only where the master was stopped before it had one.
  const { bound, boundKind } = outcome.bound < Infinity ? outcome : warm;
  const ending = revalued({ ...outcome, bound, boundKind }, objective, settings.gap);
  return solution ? { ...ending, solution } : { ...ending, status: 'limit' };
}

/** The support, filled up to k where no rows mind. The level is brought down to its λmax when the point is checked. */
function startOf(
  { cardinality, side }: SparseEigenvalueProblem,
  { blocks: [{ level, markers }] }: ConicProblem,
  { support, marked = [] }: SparseVector,
): Float64Array {
  const chosen = new Set(support);
  for (let feature = 0; !side && chosen.size < cardinality; feature++) chosen.add(feature);
  const start = new Float64Array(level + 1).fill(Infinity, level);
  for (const feature of chosen) start[markers[feature]] = 1;
  for (const column of marked) start[column] = 1;
  return start;
}

/** The component at a point of the master. A solver's tolerance is looser than ours, so the rows are checked again. */
function foundAt(
  problem: SparseEigenvalueProblem,
  { blocks: [{ markers }] }: ConicProblem,
  point: Float64Array,
): Found | undefined {
  const { side } = problem;
  const support = [...markers.keys()].filter((feature) => point[markers[feature]] > 0.5);
  const found = valuedComponent(problem, (operator) => componentOn(operator, support))!;
  if (!side) return found;
  const marked = range(0, side.size).filter((column) => point[column] > 0.5);
  const unmarked = range(0, side.size).filter((column) => point[column] <= 0.5);
  const assignment = new Assignment(side);
  if (!assignment.assume(marked) || !assignment.decide(unmarked, 0)) return undefined;
  return { ...found, solution: found.solution && { ...found.solution, marked } };
}
