/** One time limit, signal and line of progress, over many searches. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Fitting } from '../fit/fit.js';
import type { Solver } from '../options.js';

const MILLISECONDS_PER_REPORT = 100;
const MILLISECONDS_PER_CHECK = 10;

/** The options on which a finished search depends, as plain data. */
export type Recipe = Pick<Solver, 'method' | 'backend' | 'recognition' | 'cuts' | 'rounds' | 'seed' | 'gap'>;

export function recipeOf({ method, backend, recognition, cuts, rounds, seed, gap }: Solver): Recipe {
  return { method, backend, recognition, cuts, rounds, seed, gap };
}

export function secondsSince(started: number): number {
  return (performance.now() - started) / 1000;
}

/** Whether the time is up or the signal has come. It gives the event loop a turn, which short searches never do. */
export async function isStopped({ solver, started }: Pick<Fitting, 'solver' | 'started'>): Promise<boolean> {
  await nextTurn();
  return solver.signal?.aborted === true || secondsSince(started) >= solver.timeLimit;
}

/** Runs `work` with a solver whose signal also comes once `isOver` says so. */
export async function stoppable<Value>(
  solver: Solver,
  isOver: () => boolean,
  work: (solver: Solver) => Promise<Value>,
): Promise<Value> {
  const controller = new AbortController();
  const check = (): void => {
    if (solver.signal?.aborted || isOver()) controller.abort();
  };
  check();
  const timer = setInterval(check, MILLISECONDS_PER_CHECK);
  try {
    return await work({ ...solver, signal: controller.signal });
  } finally {
    clearInterval(timer);
  }
}

/** The solver, with `stage` put before any stage that its progress already names. */
export function staged(solver: Solver, stage: string): Solver {
  const { onProgress } = solver;
  if (!onProgress) return solver;
  return {
    ...solver,
    onProgress: (progress) =>
      onProgress({ ...progress, stage: progress.stage ? `${stage}, ${progress.stage}` : stage }),
  };
}

/** The solver, reporting only a few times a second however short the searches are. */
export function paced(solver: Solver): Solver {
  const { onProgress } = solver;
  if (!onProgress) return solver;
  let reported = -Infinity;
  return {
    ...solver,
    onProgress: (progress) => {
      if (performance.now() < reported + MILLISECONDS_PER_REPORT) return;
      reported = performance.now();
      onProgress(progress);
    },
  };
}
