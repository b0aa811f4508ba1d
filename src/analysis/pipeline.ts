/** What `fit` and `solve` share: run a compiled model, and tell the answer in the model's terms. */
import type { Valued } from '../backends/component.js';
import type { Binding, Route } from '../compiler/index.js';
import type { Model } from '../dsl/index.js';
import {
  NOTHING_KNOWN,
  relativeGap,
  type Ending,
  type Progress as BackendProgress,
} from '../problem/result.js';
import type { Solver } from './options.js';
import { planOf } from './plan.js';
import { compileFor, refusalOf } from './prepare.js';
import { solveRoute, type RouteSettings, type SolvableRoute, type Solved } from './routes.js';
import type { BackendName, Progress, Result, Rounded } from './types.js';

const MOST_NAMES_IN_A_NOTE = 12;

export interface Job {
  readonly route: Route;
  readonly notes: readonly string[];
  readonly solver: Solver;
  /** When the data was in memory, on the clock of `performance.now()`. */
  readonly started: number;
}

export interface Answer extends Pick<Solved, 'recovered' | 'vectors'> {
  readonly result: Result;
}

/** Compiles a model for the job's back end, and runs it. */
export function runModel(
  { model, bindings }: { model: Model; bindings: ReadonlyMap<string, Binding> },
  job: Omit<Job, 'route'>,
): Promise<Answer> {
  const { route, notes } = compileFor(model, bindings, job.solver);
  return runJob({ ...job, route, notes: [...job.notes, ...notes] });
}

export async function runJob(job: Job): Promise<Answer> {
  const { route, solver, started } = job;
  if (route.kind === 'unsupported') throw refusalOf(route);
  if (route.kind === 'infeasible') {
    const ending: Ending = { ...NOTHING_KNOWN, status: 'infeasible', boundKind: 'proved' };
    return { result: resultOf(job, ending, null, [`the model is infeasible: ${route.reason}`]) };
  }

  const plan = await planOf(route, solver);
  const { method, gap, cuts, rounds, seed, timeLimit, threads, signal, onProgress, onProof, workforce } =
    solver;
  const settings: RouteSettings = {
    method: method === 'relax' ? 'exact' : method,
    gap,
    cuts,
    rounds,
    seed,
    deadline: started + 1000 * timeLimit,
    threads,
    signal,
    onProof,
    hire: workforce && ((brief) => workforce.hire('subtree', brief)),
    ...(plan.backend === 'native' && method !== 'relax' && { groundwork: solver.groundwork }),
    onProgress: onProgress && ((progress) => onProgress(progressOf(job, progress))),
  };
  const solved: Solved & { backend?: BackendName; relaxation?: string } =
    method === 'relax' && route.kind === 'sparse-eigenvalue'
      ? await (await import('./relax.js')).relaxAndRound(route, solver.backend, settings)
      : await solveRoute(route, plan.backend, settings);
  const { ending, conflict, rounded, relaxation, recovered, vectors, backend = plan.backend } = solved;
  const result: Result = {
    ...resultOf(job, ending, backend, notesOn(solved, backend, solver, settings.deadline)),
    ...(conflict && { conflict: [...conflict] }),
    ...(relaxation && { relaxation }),
    ...(rounded && { rounded: roundedOf(route, rounded, ending) }),
  };
  return { result, recovered, vectors };
}

function progressOf({ route, started }: Job, { objective, bound, nodes }: BackendProgress): Progress {
  const sense = 'sense' in route ? route.sense : null;
  return {
    objective: finiteOrNull(inSense(sense, objective)),
    bound: finiteOrNull(inSense(sense, bound)),
    gap: finiteOrNull(relativeGap(objective, bound)),
    sense,
    nodes,
    seconds: (performance.now() - started) / 1000,
  };
}

function resultOf(job: Job, ending: Ending, backend: BackendName | null, more: readonly string[]): Result {
  const { status, boundKind, cuts } = ending;
  const { nodes, seconds, ...figures } = progressOf(job, ending);
  const notes = [...job.notes, ...more];
  return { status, ...figures, boundKind, backend, method: job.solver.method, nodes, cuts, seconds, notes };
}

function roundedOf(route: SolvableRoute, { objective, solution }: Valued, { bound }: Ending): Rounded {
  const names = ('rounding' in route && route.rounding?.featureNames) || route.featureNames;
  return {
    objective: inSense(route.sense, objective),
    features: names ? solution.support.map((at) => names[at]) : solution.support.map((at) => at + 1),
    loadings: [...solution.loadings],
    gap: finiteOrNull(relativeGap(objective, bound)),
  };
}

function notesOn(
  { ending, conflict, rounded, notes: own = [] }: Solved,
  backend: BackendName,
  solver: Solver,
  deadline: number,
): string[] {
  const notes = [...own];
  if (conflict) notes.push(describeConflict(conflict));
  if (ending.status === 'feasible' && solver.method === 'exact') {
    const cause = backend === 'native' ? 'rounding error allows' : `the tolerances of ${backend} allow`;
    notes.push(`the search is complete, but the requested gap of ${solver.gap} is below what ${cause}.`);
  }
  const wasStopped = solver.signal?.aborted || performance.now() >= deadline;
  if (ending.status === 'limit' && backend === 'native' && solver.method !== 'relax' && !wasStopped)
    notes.push(
      'the search stopped because its 4 GiB of memory are full. A smaller k or fewer features need less.',
    );
  if (rounded && rounded.objective > ending.bound + 1e-6 * Math.abs(ending.bound)) {
    notes.push(
      'the rounded component beats the bound, so this model is not a relaxation of sparse PCA on its matrix.',
    );
  }
  return notes;
}

function describeConflict(names: readonly string[]): string {
  if (names.length === 0)
    return 'the model is infeasible: the bounds and types of its variables leave no point.';
  const rest = names.length - MOST_NAMES_IN_A_NOTE;
  const listed = names.slice(0, MOST_NAMES_IN_A_NOTE).join('; ') + (rest > 0 ? `; and ${rest} more` : '');
  return `the model is infeasible: within the bounds and types of the variables, no point meets ${names.length > 1 ? 'all of ' : ''}${listed}.`;
}

/** Subtracting from zero negates without making −0. */
function inSense(sense: Progress['sense'], value: number): number {
  return sense === 'minimize' ? 0 - value : value;
}

/** Adding zero turns −0, which JSON cannot hold either, into 0. */
function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}
