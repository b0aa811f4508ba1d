/** Crews of worker threads. Nothing is loaded or started until one is hired. */
import type { Piscina } from 'piscina';
import { ThreadFault } from '../../linalg/tile-threads.js';
import type { BriefOf, CrewOf, Trade, Trades, Workforce } from './trades.js';

/** Reports are taken in order and jobs differ in length, so each thread needs many in hand. */
export const JOBS_AHEAD = 16;

export interface Hiring<Kind extends Trade = Trade> {
  readonly kind: Kind;
  readonly brief: BriefOf<Kind>;
}

export function threadWorkforce(threads: number): Workforce {
  return { hire: (kind, brief) => new ThreadCrew({ kind, brief }, threads) };
}

class ThreadCrew<Kind extends Trade> implements CrewOf<Kind> {
  readonly appetite: number;
  private readonly pool: Promise<Piscina>;

  constructor(hiring: Hiring<Kind>, threads: number) {
    this.appetite = JOBS_AHEAD * threads;
    this.pool = import('piscina').then(({ Piscina }) => {
      const pool = new Piscina({
        filename: new URL('../../../dist/analysis/jobs/thread-worker.js', import.meta.url).href,
        workerData: inSharedMemory(hiring),
        minThreads: threads,
        maxThreads: threads,
        execArgv: [],
        recordTiming: false,
      });
      // A thread that dies between jobs loses nothing, and the pool replaces it.
      return pool.on('error', () => undefined);
    });
  }

  async run(job: Trades[Kind]['job']): Promise<Trades[Kind]['report']> {
    try {
      return (await (await this.pool).run(job)) as Trades[Kind]['report'];
    } catch (cause) {
      throw new ThreadFault(`a worker thread died (${(cause as Error).message})`, { cause });
    }
  }

  dismiss(): void {
    this.pool.then((pool) => pool.destroy()).catch(() => undefined);
  }
}

/** The same data, with each typed array where the threads can read it without a copy of their own. */
function inSharedMemory(value: unknown): unknown {
  if (value instanceof Float64Array || value instanceof Int32Array) {
    const buffer = new SharedArrayBuffer(value.byteLength);
    const copy = value instanceof Float64Array ? new Float64Array(buffer) : new Int32Array(buffer);
    copy.set(value);
    return copy;
  }
  if (Array.isArray(value)) return value.map(inSharedMemory);
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, inSharedMemory(part)]));
}
