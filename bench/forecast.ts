/** What many workers would make of a proof, from the measured time of each of its jobs. */
import { SubtreeWorker } from '../dist/backends/subtrees.js';
import { solveNatively } from '../dist/backends/native.js';
import type { SymmetricMatrix } from '../dist/linalg/symmetric.js';
import type { SubtreeJob, SubtreeReport } from '../dist/oracle/subtree.js';

export interface TimedJob {
  readonly seconds: number;
  /** How many reports the coordinator had taken when it made this job. */
  readonly after: number;
}

export interface Recording {
  /** The seconds of the coordinator's own work. */
  readonly alone: number;
  /** In the order in which their reports were taken. */
  readonly jobs: readonly TimedJob[];
}

/** Runs a proof with a crew of one, which is handed each job as soon as it exists. */
export async function recordJobs(matrix: SymmetricMatrix, cardinality: number): Promise<Recording> {
  const started = performance.now();
  const jobs: TimedJob[] = [];
  await solveNatively(
    { kind: 'sparse-eigenvalue', matrix, cardinality, scale: 1, offset: 0 },
    {
      ...{ method: 'exact', gap: 1e-6, deadline: Infinity, threads: 1 },
      hire: (brief) => {
        const worker = new SubtreeWorker(brief);
        let last: Promise<unknown> = Promise.resolve();
        const timed = async (job: SubtreeJob, after: number): Promise<SubtreeReport> => {
          const before = performance.now();
          const report = await worker.run(job);
          const seconds = (performance.now() - before) / 1000;
          // The coordinator reads `nodes` once, when it takes a report.
          return Object.defineProperty({ ...report }, 'nodes', {
            get: () => (jobs.push({ seconds, after }), report.nodes),
          });
        };
        return {
          appetite: Infinity,
          run: (job) => {
            const after = jobs.length;
            return (last = last.then(() => timed(job, after)));
          },
          dismiss: () => void last.then(() => worker.close()),
        };
      },
    },
  );
  const inJobs = jobs.reduce((sum, { seconds }) => sum + seconds, 0);
  return { alone: (performance.now() - started) / 1000 - inJobs, jobs };
}

/** Each job goes to the first free slot. It spends `latency` on the way, and the coordinator `overhead` on its report. */
export function forecast(
  { alone, jobs }: Recording,
  slots: number,
  latency: number,
  overhead: number,
): number {
  const free = new Array<number>(slots).fill(0);
  const finished: number[] = [];
  const taken = [alone];
  const made = [...jobs.keys()].sort((left, right) => jobs[left].after - jobs[right].after);
  for (let at = 0, next = 0; at < jobs.length; at++) {
    for (; next < made.length && jobs[made[next]].after <= at; next++) {
      const { seconds, after } = jobs[made[next]];
      const slot = free.indexOf(Math.min(...free));
      finished[made[next]] = free[slot] = Math.max(free[slot], taken[after]) + latency + seconds;
    }
    taken.push(Math.max(taken[at], finished[at]) + overhead);
  }
  return taken.at(-1)!;
}
