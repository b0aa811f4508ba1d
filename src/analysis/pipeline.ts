/** What `fit` and `solve` share: run a back end on a compiled model, and check the answer against the source. */
import { solveNatively } from '../backends/native.js';
import type { ConicRoute, Recovered, Route, SparseEigenvalueRoute } from '../compiler/index.js';
import type { SparseVector } from '../problem/problem.js';
import { NOTHING_KNOWN, relativeGap, revalued } from '../problem/result.js';
import type { Ending, Progress as BackendProgress, Settings } from '../problem/result.js';
import { InputError } from './input-error.js';
import type { Solver } from './options.js';
import { planOf } from './plan.js';
import { refusalOf } from './prepare.js';
import type { BackendName, Progress, Result } from './types.js';

const MOST_NAMES_IN_A_NOTE = 12;

export interface Job {
  readonly route: Route;
  readonly notes: readonly string[];
  readonly solver: Solver;
  /** When the data was in memory, on the clock of `performance.now()`. */
  readonly started: number;
}

interface Found {
  /** Absent where no point was found. */
  readonly recovered?: Recovered;
  /** Only on the sparse-eigenvalue route. */
  readonly solution?: SparseVector;
}

export interface Answer extends Found {
  readonly result: Result;
}

interface Solved extends Found {
  readonly ending: Ending;
  readonly conflict?: readonly string[];
}

export async function runJob({ route, solver, started, notes: earlier }: Job): Promise<Answer> {
  if (route.kind === 'unsupported') throw refusalOf(route);
  const { method, gap, cuts, timeLimit, threads, signal, onProgress } = solver;
  const sense = route.kind === 'infeasible' ? null : route.sense;
  // Subtracting from zero negates without making −0.
  const inModelSense = (value: number): number | null =>
    finiteOrNull(sense === 'minimize' ? 0 - value : value);
  const progressOf = ({ objective, bound, nodes }: BackendProgress): Progress => ({
    objective: inModelSense(objective),
    bound: inModelSense(bound),
    gap: finiteOrNull(relativeGap(objective, bound)),
    sense,
    nodes,
    seconds: (performance.now() - started) / 1000,
  });
  const resultOf = (ending: Ending, backend: BackendName | null, notes: string[]): Result => {
    const { status, boundKind, cuts } = ending;
    const { nodes, seconds, ...figures } = progressOf(ending);
    return {
      status,
      ...figures,
      boundKind,
      backend,
      method,
      nodes,
      cuts,
      seconds,
      notes: [...earlier, ...notes],
    };
  };
  if (route.kind === 'infeasible') {
    const ending: Ending = { ...NOTHING_KNOWN, status: 'infeasible', boundKind: 'proved' };
    return { result: resultOf(ending, null, [`the model is infeasible: ${route.reason}`]) };
  }

  const { backend } = await planOf(route, solver);
  const settings: Settings = {
    method,
    gap,
    cuts,
    deadline: started + 1000 * timeLimit,
    threads,
    signal,
    onProgress: onProgress && ((progress) => onProgress(progressOf(progress))),
  };
  const { ending, conflict, ...found } = await (route.kind === 'conic'
    ? solveGeneral(route, backend, settings)
    : solveRecognised(route, backend, settings));
  const notes = conflict ? [describeConflict(conflict)] : [];
  if (ending.status === 'feasible' && method === 'exact') {
    const cause = backend === 'native' ? 'rounding error allows' : `the tolerances of ${backend} allow`;
    notes.push(`the search is complete, but the requested gap of ${gap} is below what ${cause}.`);
  }
  return {
    result: { ...resultOf(ending, backend, notes), ...(conflict && { conflict: [...conflict] }) },
    ...found,
  };
}

async function solveRecognised(
  route: SparseEigenvalueRoute,
  backend: BackendName,
  settings: Settings,
): Promise<Solved> {
  const { solution, ...ending } =
    backend === 'native'
      ? await solveNatively(route.problem, settings)
      : await (await import('../backends/algorithm-one.js')).solveByCuts(route.problem, backend, settings);
  return { ending, solution, recovered: route.recover(solution) };
}

async function solveGeneral(route: ConicRoute, backend: BackendName, settings: Settings): Promise<Solved> {
  if (backend === 'native') throw new Error('the native engine was planned for a conic problem');
  const outcome = await (
    await import('../backends/thread.js')
  ).solveOnThread(route.problem, backend, settings);
  if (!outcome.point) return { ending: outcome, conflict: outcome.conflict };
  let recovered: Recovered;
  try {
    recovered = route.recover(outcome.point);
  } catch (cause) {
    throw new InputError(
      `the answer from ${backend} is not accurate enough: ${(cause as Error).message}. Try another --backend, tighter bounds, or units that bring the data nearer to 1.`,
      { cause },
    );
  }
  const objective = route.sense === 'maximize' ? recovered.objective : 0 - recovered.objective;
  return { ending: revalued(outcome, objective, settings.gap), recovered };
}

function describeConflict(names: readonly string[]): string {
  if (names.length === 0)
    return 'the model is infeasible: the bounds and types of its variables leave no point.';
  const rest = names.length - MOST_NAMES_IN_A_NOTE;
  const listed = names.slice(0, MOST_NAMES_IN_A_NOTE).join('; ') + (rest > 0 ? `; and ${rest} more` : '');
  return `the model is infeasible: within the bounds and types of the variables, no point meets ${names.length > 1 ? 'all of ' : ''}${listed}.`;
}

/** Adding zero turns −0, which JSON cannot hold either, into 0. */
function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}
