/** What `fit` and `solve` share: compile, run a back end, and check the answer against the source model. */
import { native } from '../backends/native.js';
import { compile, type Recovered, type SparseEigenvalueRoute } from '../compiler/index.js';
import { ModelError, type Model } from '../dsl/index.js';
import type { SparseVector } from '../problem/problem.js';
import { relativeGap, type Progress as BackendProgress } from '../problem/result.js';
import { InputError } from './input-error.js';
import type { Solver } from './options.js';
import type { Bound } from './parameters.js';
import type { Progress, Result } from './types.js';

const BACKENDS = { auto: native, native };

export interface Job extends Bound {
  readonly model: Model;
  readonly solver: Solver;
  /** When the data was in memory, on the clock of `performance.now()`. */
  readonly started: number;
}

export interface Answer {
  readonly result: Result;
  /** Absent where the model has no solution. */
  readonly point?: {
    readonly solution: SparseVector;
    readonly recovered: Recovered;
    readonly featureNames?: readonly string[];
  };
}

export async function runJob(job: Job): Promise<Answer> {
  const compilation = compile(job.model, job.bindings);
  const { route } = compilation;
  const notes = [...job.notes, ...compilation.notes];
  switch (route.kind) {
    case 'sparse-eigenvalue':
      return runBackend(job, route, notes);
    case 'infeasible':
      return { result: infeasible(job, [...notes, `the model is infeasible: ${route.reason}`]) };
    case 'unsupported':
      if (route.diagnostics.length > 0) throw new ModelError(route.diagnostics);
      throw new InputError(`${job.model.source.file} cannot be solved: ${route.reason}`);
  }
}

async function runBackend(job: Job, route: SparseEigenvalueRoute, notes: string[]): Promise<Answer> {
  const { method, gap, timeLimit, threads, signal, onProgress } = job.solver;
  const backend = BACKENDS[job.solver.backend];
  // Subtracting from zero negates without making −0.
  const inModelSense = (value: number): number => (route.sense === 'maximize' ? value : 0 - value);
  const progressOf = ({ objective, bound, nodes }: BackendProgress): Progress => ({
    objective: finiteOrNull(inModelSense(objective)),
    bound: finiteOrNull(inModelSense(bound)),
    gap: finiteOrNull(relativeGap(objective, bound)),
    nodes,
    seconds: secondsOf(job),
  });

  const outcome = await backend.solve(route.problem, {
    method,
    gap,
    deadline: job.started + 1000 * timeLimit,
    threads,
    signal,
    onProgress: onProgress && ((progress) => onProgress(progressOf(progress))),
  });
  const { status, boundKind, cuts, solution } = outcome;
  const recovered = route.recover(solution);
  if (status === 'feasible' && method === 'exact') {
    notes.push(
      `the search is complete, but the requested gap of ${gap} is below what rounding error allows.`,
    );
  }
  const { nodes, seconds, ...figures } = progressOf(outcome);
  return {
    result: { status, ...figures, boundKind, backend: backend.name, method, nodes, cuts, seconds, notes },
    point: { solution, recovered, featureNames: route.featureNames },
  };
}

function infeasible(job: Job, notes: string[]): Result {
  return {
    status: 'infeasible',
    objective: null,
    bound: null,
    gap: null,
    boundKind: 'proved',
    backend: null,
    method: job.solver.method,
    nodes: 0,
    cuts: 0,
    seconds: secondsOf(job),
    notes,
  };
}

function secondsOf({ started }: Job): number {
  return (performance.now() - started) / 1000;
}

/** Adding zero turns −0, which JSON cannot hold either, into 0. */
function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}
