/** The thread that runs general solves, one at a time. thread.ts is its other end. */
import { parentPort } from 'node:worker_threads';
import type { ConicProblem } from '../../problem/conic.js';
import type { ConicOutcome } from '../../problem/result.js';
import { conflictOf } from '../../backends/conflict.js';
import { solveConic, type GeneralSettings } from '../../backends/general.js';
import { removeAllScratch } from '../../backends/solvers/scratch.js';
import { describeBreakdown } from './breakdown.js';
import { GENERAL_BACKENDS, type GeneralName } from './registry.js';

export interface Order {
  readonly problem: ConicProblem;
  readonly backend: GeneralName;
  /** The deadline counts from the epoch, since each thread's clock has its own origin. */
  readonly settings: Omit<GeneralSettings, 'onChange'>;
}

export type News =
  | { readonly kind: 'loaded' }
  | { readonly kind: 'progress' | 'done'; readonly outcome: ConicOutcome }
  | { readonly kind: 'error'; readonly message: string };

const MILLISECONDS_PER_REPORT = 20;

const MOST_CHARACTERS_KEPT = 1000;

// Solvers print even when told not to, and standard output belongs to the result.
let printed = '';
console.log =
  console.warn =
  console.error =
    (text: unknown): void => {
      printed = `${printed}\n${String(text)}`.slice(-MOST_CHARACTERS_KEPT);
    };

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
  if (order === 'leave') return void removeAllScratch().then(() => process.exit());
  printed = '';
  carryOut(order).then(
    (outcome) => post({ kind: 'done', outcome }),
    (error: unknown) => post({ kind: 'error', message: describeBreakdown(order.backend, error, printed) }),
  );
});
post({ kind: 'loaded' });
