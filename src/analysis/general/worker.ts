/** The thread that runs general solves, one at a time. thread.ts is its other end. */
import { parentPort } from 'node:worker_threads';
import { WorkspaceFull } from '../../linalg/workspace.js';
import type { ConicProblem } from '../../problem/conic.js';
import type { ConicOutcome } from '../../problem/result.js';
import { BackendError } from '../../backends/backend.js';
import { conflictOf } from '../../backends/conflict.js';
import { solveConic, type GeneralSettings } from '../../backends/general.js';
import { GENERAL_BACKENDS, type GeneralName } from './registry.js';

export interface Order {
  readonly problem: ConicProblem;
  readonly backend: GeneralName;
  /** The deadline counts from the epoch, since each thread's clock has its own origin. */
  readonly settings: Omit<GeneralSettings, 'onChange'>;
}

export type News =
  | { readonly kind: 'progress' | 'done'; readonly outcome: ConicOutcome }
  | { readonly kind: 'error'; readonly message: string; readonly isExpected: boolean };

const MILLISECONDS_PER_REPORT = 20;

// Solvers print even when told not to, and standard output belongs to the result.
console.log = console.warn = console.error = (): void => {};

const post = (news: News): void => parentPort!.postMessage(news);

async function carryOut({ problem, backend: name, settings: given }: Order): Promise<ConicOutcome> {
  const backend = GENERAL_BACKENDS[name];
  let reported = -Infinity;
  const settings: GeneralSettings = {
    ...given,
    deadline: given.deadline - performance.timeOrigin,
    onChange(outcome, hasNewPoint) {
      if (!hasNewPoint && performance.now() < reported + MILLISECONDS_PER_REPORT) return;
      reported = performance.now();
      post({ kind: 'progress', outcome: outcome() });
    },
  };
  const outcome = await solveConic(problem, backend, settings);
  if (outcome.status !== 'infeasible') return outcome;
  post({ kind: 'progress', outcome });
  return { ...outcome, conflict: await conflictOf(problem, backend, settings) };
}

parentPort!.on('message', (order: Order | 'leave') => {
  if (order === 'leave') process.exit();
  carryOut(order).then(
    (outcome) => post({ kind: 'done', outcome }),
    (error: unknown) => {
      const isExpected = error instanceof BackendError || error instanceof WorkspaceFull;
      post({ kind: 'error', message: error instanceof Error ? error.message : String(error), isExpected });
    },
  );
});
