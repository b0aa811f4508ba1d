/**
 * Runs a general solve on a worker thread. The solvers block, and keep to a time limit only loosely, so the worker
 * reports each new point and bound, and is ended if it is still busy when the time is up or the user stops it.
 */
import { Worker } from 'node:worker_threads';
import type { ConicProblem } from '../../problem/conic.js';
import { NOTHING_KNOWN, type ConicOutcome, type Settings } from '../../problem/result.js';
import { BackendError } from '../../backends/backend.js';
import { describeBreakdown } from './breakdown.js';
import type { GeneralName } from './registry.js';
import type { News, Order } from './worker.js';

/** How long past the deadline a solver may take to stop by itself, with a better bound than its last report. */
const GRACE_MILLISECONDS = 150;
const MILLISECONDS_PER_CHECK = 25;
const MILLISECONDS_PER_REPORT = 200;

/** A worker that runs csdp gets this long to end the program and wait for it. */
const LEAVING_MILLISECONDS = 500;

/** The same path from src and from dist. */
const WORKER_FILE = new URL('../../../dist/analysis/general/worker.js', import.meta.url);

interface Thread {
  readonly worker: Worker;
  /** A worker that is ended while it reads its modules leaves their files open, so nothing is asked of it till then. */
  readonly loaded: Promise<unknown>;
  /** The solve that it serves, if any. */
  client?: { hear(news: News): void; fail(cause: unknown): void };
}

/** A thread with its solvers loaded, kept for the next solve. It does not keep the process alive. */
let spare: Thread | undefined;

export async function solveOnThread(
  problem: ConicProblem,
  backend: GeneralName,
  settings: Settings,
  start?: Float64Array,
): Promise<ConicOutcome> {
  const { gap, cuts = 'tree', rounds, deadline, signal, onProgress } = settings;
  if (signal?.aborted) return NOTHING_KNOWN;
  const thread = spare ?? startThread(backend);
  spare = undefined;
  let latest = NOTHING_KNOWN;
  let isIdle = true;
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<ConicOutcome>((resolve, reject: (error: Error) => void) => {
      const client = (thread.client = {
        hear(news: News): void {
          if (news.kind === 'loaded') return;
          if (news.kind === 'error') return reject(new BackendError(news.message));
          latest = news.outcome;
          isIdle = news.kind === 'done';
          if (isIdle) resolve(latest);
        },
        fail(cause: unknown): void {
          isIdle = false;
          reject(faultOf(backend, cause));
        },
      });

      let reported = performance.now();
      timer = setInterval(() => {
        const now = performance.now();
        if (signal?.aborted || now >= deadline + GRACE_MILLISECONDS) return resolve(latest);
        if (now < reported + MILLISECONDS_PER_REPORT) return;
        reported = now;
        try {
          onProgress?.(latest);
        } catch (error) {
          reject(error as Error);
        }
      }, MILLISECONDS_PER_CHECK);

      const order: Order = {
        problem,
        backend,
        settings: { gap, cuts, rounds, start, deadline: deadline + performance.timeOrigin },
      };
      const send = (): void => {
        if (thread.client !== client) return;
        isIdle = false;
        thread.worker.postMessage(order);
      };
      thread.loaded.then(send).catch((cause: unknown) => client.fail(cause));
    });
  } finally {
    clearInterval(timer);
    release(thread, isIdle, backend === 'csdp' ? LEAVING_MILLISECONDS : 0);
  }
}

function faultOf(backend: GeneralName, cause: unknown): BackendError {
  return new BackendError(describeBreakdown(backend, cause), { cause });
}

function startThread(backend: GeneralName): Thread {
  let worker: Worker;
  try {
    worker = new Worker(WORKER_FILE, { execArgv: [] });
  } catch (cause) {
    throw faultOf(backend, cause);
  }
  const thread: Thread = { worker, loaded: new Promise((resolve) => worker.once('message', resolve)) };
  const fail = (cause: unknown): void => {
    if (spare === thread) spare = undefined;
    thread.client?.fail(cause);
  };
  worker
    .on('message', (news: News) => thread.client?.hear(news))
    .on('messageerror', fail)
    .on('error', fail)
    .on('exit', (code) => fail(`its thread ended with status ${code}`));
  return thread;
}

/** A thread is kept only if nothing went wrong in it: after an abort, a solver's memory cannot be trusted. */
function release(thread: Thread, isIdle: boolean, patience: number): void {
  const { worker, loaded } = thread;
  thread.client = undefined;
  worker.unref();
  if (isIdle && !spare) return void (spare = thread);
  void loaded.then(() => {
    if (worker.threadId < 0) return;
    worker.postMessage('leave');
    const timer = setTimeout(() => void worker.terminate(), patience);
    worker.on('exit', () => clearTimeout(timer));
  });
}
