import fc from 'fast-check';
import { expect, it } from 'vitest';
import { threadWorkforce } from '../../src/analysis/jobs/threads.js';
import { SubtreeWorker } from '../../src/backends/subtrees.js';
import { createOperator } from '../../src/linalg/operator.js';
import { packLists } from '../../src/linalg/packed-lists.js';
import { supervise } from '../../src/linalg/task.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { Search } from '../../src/oracle/search.js';
import { fewRuns } from '../support/depth.js';
import { factorModel, gaussian, gramOf } from '../support/instances.js';

/** Everything that a search ends with, down to the steps of its proof. */
async function outcomeOf(matrix, options, hire?) {
  const workspace = Workspace.acquire();
  const operator = createOperator(workspace, matrix);
  const { side, nonnegative } = options;
  const search = new Search(operator, {
    recording: true,
    ...options,
    hire:
      hire &&
      ((cardinality, tuning, lists) =>
        hire({ matrix, cardinality, side, nonnegative, tuning, lists: lists && packLists(operator, lists) })),
  });
  try {
    await supervise(search.prove(), { deadline: Infinity });
    return { incumbent: search.incumbent, nodes: search.nodes, bound: search.bound, proof: search.proof };
  } finally {
    workspace.release();
  }
}

/** Two workers that take the waiting jobs in a random order. */
function unrulyCrew(brief, seed, onJob) {
  const workers = [new SubtreeWorker(structuredClone(brief)), new SubtreeWorker(structuredClone(brief))];
  const random = gaussian(seed);
  const pick = (list) => Math.floor(Math.abs(1e6 * random())) % list.length;
  const waiting = [];
  let done = Promise.resolve();
  const workOnOne = async () => {
    const [{ job, resolve }] = waiting.splice(pick(waiting), 1);
    resolve(structuredClone(await workers[pick(workers)].run(structuredClone(job))));
    onJob();
  };
  return {
    appetite: 5,
    run: (job) =>
      new Promise((resolve) => {
        waiting.push({ job, resolve });
        done = done.then(workOnOne);
      }),
    dismiss: () => void done.then(() => workers.forEach((worker) => worker.close())),
  };
}

const half = Array.from({ length: 10 }, (_, at) => at);
const VARIANTS = [
  {},
  { nonnegative: true },
  {
    side: {
      size: 20,
      rows: [{ name: 'group', columns: half, values: half.map(() => 1), lower: 1, upper: 2 }],
    },
  },
];

it('finds the same component by the same proof, in whatever order a crew does the jobs', async () => {
  let jobs = 0;
  const settings = fc.record({
    cardinality: fc.integer({ min: 4, max: 7 }),
    gap: fc.constantFrom(1e-6, 0.02),
    heuristics: fc.boolean(),
    hurried: fc.boolean(),
    tuning: fc.constantFrom(
      { turn: 2000, patience: 0 },
      { turn: 500, patience: 9000, alwaysDense: 8, largestDense: 14, listLength: 9 },
    ),
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(), settings, fc.constantFrom(...VARIANTS), async (seed, options, variant) => {
      const matrix = gramOf(factorModel(seed, 30, 20, 0), 'correlation');
      const alone = await outcomeOf(matrix, { ...options, ...variant });
      const together = await outcomeOf(matrix, { ...options, ...variant }, (brief) =>
        unrulyCrew(brief, seed, () => jobs++),
      );
      expect(together).toEqual(alone);
    }),
    fewRuns(1 / 4),
  );
  expect(jobs).toBeGreaterThan(200);
});

const noise = gramOf(factorModel(1, 100, 120, 0), 'correlation');
const splitEarly = { cardinality: 8, gap: 1e-6, tuning: { turn: 1e6, patience: 0 } };

it('does so on real threads', async () => {
  const together = await outcomeOf(noise, splitEarly, (brief) => threadWorkforce(2).hire('subtree', brief));
  expect(together.nodes).toBeGreaterThan(100);
  expect(together).toEqual(await outcomeOf(noise, splitEarly));
});

it('hires no one for a small problem', async () => {
  const hire = () => expect.unreachable();
  expect((await outcomeOf(noise, { cardinality: 8, gap: 1e-6 }, hire)).nodes).toBeGreaterThan(100);
});

it('claims no bound while one subtree has not reported', async () => {
  const workspace = Workspace.acquire();
  const controller = new AbortController();
  let count = 0;
  const search = new Search(createOperator(workspace, noise), {
    ...splitEarly,
    hire: (cardinality, tuning) => {
      const crew = unrulyCrew({ matrix: noise, cardinality, tuning }, 1, () => undefined);
      const neverReport = () => new Promise(() => setTimeout(() => controller.abort(), 100));
      return { ...crew, appetite: 1000, run: (job) => (++count === 4 ? neverReport() : crew.run(job)) };
    },
  });
  expect(await supervise(search.prove(), { deadline: Infinity, signal: controller.signal })).toBe(false);
  expect(search.bound).toBeGreaterThan(1.01 * search.incumbent.value);
  workspace.release();
});

it('ends with a clear error, and dismisses the crew, when a thread cannot do its job', async () => {
  let dismissed = false;
  const hire = (brief) => {
    const crew = threadWorkforce(2).hire('subtree', { ...brief, matrix: undefined });
    return { appetite: 2, run: (job) => crew.run(job), dismiss: () => (dismissed = !crew.dismiss()) };
  };
  await expect(outcomeOf(noise, splitEarly, hire)).rejects.toThrow('a worker thread died');
  expect(dismissed).toBe(true);
});
