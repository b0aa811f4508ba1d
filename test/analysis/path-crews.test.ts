import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, expect, it, vi } from 'vitest';
import type { Fitted } from '../../src/analysis/fit/fit.js';
import { selectionOf } from '../../src/analysis/fit/selection.js';
import { threadWorkforce } from '../../src/analysis/jobs/threads.js';
import { train } from '../../src/analysis/jobs/trades.js';
import { solverOf } from '../../src/analysis/options.js';
import { roomFor } from '../../src/analysis/path/delegation.js';
import { pathOn } from '../../src/analysis/path/entries.js';
import { bootstrap, studyOf } from '../../src/analysis/path/resampling.js';
import { recipeOf } from '../../src/analysis/path/supervision.js';
import { neverFalling } from '../../src/analysis/path/sweep.js';
import { sigmaOfObservations } from '../../src/analysis/sigma.js';
import { tableFromRows } from '../../src/data/table.js';
import { Groundwork } from '../../src/backends/groundwork.js';
import { factorModel } from '../support/instances.js';

afterEach(() => vi.restoreAllMocks());

const SMALL = factorModel(4, 15, 12);

function fittingOf(rows, options = {}, workforce?) {
  const table = tableFromRows(rows, undefined, 'rows');
  const sigma = sigmaOfObservations(table, 'correlation', options.shrink);
  const solver = { ...solverOf({ ...options, threads: 2 }), workforce };
  const selection = selectionOf(table, sigma.numbers, options);
  return { table, sigma, selection, solver, nonnegative: options.nonnegative, started: performance.now() };
}

/** Returns a function that moves the clock on. */
function fakeClock() {
  const now = performance.now.bind(performance);
  let skipped = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now() + skipped);
  return (seconds: number) => (skipped += 1000 * seconds);
}

/** Each search on this thread seems to take ten seconds, so that a crew is worth hiring. */
async function slowPath(rows, ks, options, workforce?) {
  vi.restoreAllMocks();
  const skip = fakeClock();
  const { operatorOf } = Groundwork.prototype;
  vi.spyOn(Groundwork.prototype, 'operatorOf').mockImplementation(function (matrix) {
    if (!workforce?.isAtWork()) skip(10);
    return operatorOf.call(this, matrix);
  });
  const fitting = fittingOf(rows, options, workforce);
  return { ...(await pathOn(fitting, fitting.table, ks, options)), seconds: 0 };
}

/** Notes each brief and each report's trade. */
function observed(workforce) {
  const [briefs, reports] = [[], []];
  let crews = 0;
  const hire = (kind, brief) => {
    briefs.push(brief);
    crews++;
    const crew = workforce.hire(kind, brief);
    const run = (job) => crew.run(job).then((report) => (reports.push(kind), report));
    return { appetite: crew.appetite, run, dismiss: () => (crews--, crew.dismiss()) };
  };
  return { hire, briefs, reports, isAtWork: () => crews > 0 };
}

/** One hand, who takes the newest job first, gets everything as a copy, and never answers the jobs that it `shirks`. */
function backwards(shirks = () => false, onIdle = () => undefined, appetite = 16) {
  const hire = (kind, brief) => {
    const training = train(kind, structuredClone(brief));
    const stack = [];
    let turn = nextTurn();
    const work = async () => {
      const { job, resolve } = stack.pop();
      if (!shirks(job)) resolve(structuredClone(await (await training).run(job)));
      await nextTurn();
      if (stack.length === 0) onIdle();
    };
    const run = (job) =>
      new Promise((resolve, reject) => {
        stack.push({ job: structuredClone(job), resolve });
        turn = turn.then(work).catch(reject);
      });
    return { appetite, run, dismiss: () => void training.then((hand) => hand.close()) };
  };
  return observed({ hire });
}

it.each([
  ['constrained', { folds: 3, nonnegative: true, include: [3, 4], exclude: [1], shrink: true, gap: 0.1 }],
  ['hurried', { bootstrap: 3, timeLimit: 1e5 }],
])('gives the same %s path with a crew that reorders its jobs', async (_, options) => {
  const workforce = backwards();
  const together = await slowPath(SMALL, [1, 3, 12], options, workforce);
  expect(new Set(workforce.reports)).toEqual(new Set(['size', 'resampling']));
  expect(workforce.isAtWork()).toBe(false);
  expect(together).toEqual(await slowPath(SMALL, [1, 3, 12], options));
});

it('gives the same path on two threads, which get the lists of its one pass', async () => {
  const wide = factorModel(5, 10, 450);
  const workforce = observed(threadWorkforce(2));
  const together = await slowPath(wide, [2, 3, 4, 5], {}, workforce);
  expect(workforce.reports).toContain('size');
  expect(workforce.briefs[0].lists.margins).toHaveLength(456);
  expect(together).toEqual(await slowPath(wide, [2, 3, 4, 5], {}));
});

it('sends many small resamples in batches, and counts each once', async () => {
  const batches: number[][] = [];
  const run = async (jobs) => {
    batches.push(jobs.map(({ index }) => index));
    return jobs.map(({ index }) => [{ support: [index % 2] }]);
  };
  const fitting = fittingOf(SMALL, {}, { hire: () => ({ appetite: 16, run, dismiss: () => undefined }) });
  const skip = fakeClock();
  const running = bootstrap(studyOf(fitting, fitting.table, 'correlation', [2]), 515, fitting.sigma);
  skip(1);
  expect((await running).figures[0]!.map(({ frequency }) => frequency)).toEqual([258 / 515, 257 / 515]);
  expect(batches).toHaveLength(172);
  expect(batches.flat()).toEqual([...Array(515).keys()]);
});

it('hires no one for a small problem', async () => {
  const fitting = fittingOf(SMALL, {}, { hire: () => expect.unreachable() });
  expect(await pathOn(fitting, fitting.table, [2, 3], { folds: 2 })).toMatchObject({ folds: 2 });
});

it('takes over the k that a crew is left with', async () => {
  const workforce = backwards(({ k }) => k === 3, undefined, 32);
  expect(await slowPath(SMALL, [2, 3, 4, 5], {}, workforce)).toEqual(await slowPath(SMALL, [2, 3, 4, 5], {}));
  expect(workforce.reports).toContain('size');
});

it('keeps all that is finished at a stop', async () => {
  const stopped = async (shirks, options) => {
    const controller = new AbortController();
    let hasShirked = false;
    const workforce = backwards(
      (job) => shirks(job) && (hasShirked = true),
      () => hasShirked && controller.abort(),
    );
    const result = await slowPath(SMALL, [2, 3, 4, 5], { ...options, signal: controller.signal }, workforce);
    expect([result.status, workforce.isAtWork()]).toEqual(['limit', false]);
    return result;
  };
  const { path } = await stopped(({ k }) => k === 4, {});
  expect(path.map(({ status }) => status)).toEqual(['optimal', 'optimal', 'limit', 'optimal']);
  expect(path[2].objective).toBeGreaterThanOrEqual(path[1].objective!);
  expect(path[2].bound).toBeGreaterThan(path[2].objective!);
  expect(await stopped((job) => job[0]?.index === 2, { bootstrap: 5 })).toMatchObject({ resamples: 4 });
});

it('gives each k its part of a time limit when the crew is silent', async () => {
  const workforce = backwards(
    () => true,
    () => void vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 2e5),
  );
  const result = await slowPath(SMALL, [2, 3, 4, 5], { timeLimit: 1000 }, workforce);
  expect([workforce.briefs.length, result.path.length, result.status]).toEqual([1, 4, 'optimal']);
});

it('shows the fault that a hand meets as it would show its own', async () => {
  const workforce = backwards();
  const failing = (workforce?) => {
    const skip = fakeClock();
    const fitting = fittingOf(SMALL, { rounds: 2 }, workforce);
    const study = studyOf(fitting, fitting.table, 'correlation', [2]);
    const result = bootstrap(study, 3, fitting.sigma).catch((error: unknown) => error);
    skip(10);
    return result.finally(() => vi.restoreAllMocks());
  };
  const error = await failing(workforce);
  expect(workforce.reports).toContain('resampling');
  expect(error).toMatchObject({ name: 'InputError', message: (await failing()).message });
});

it('has hands that stop when they are closed, and report nothing', async () => {
  const { sigma, selection, solver } = fittingOf(factorModel(1, 100, 300, 0));
  const hand = await train('size', {
    sigma,
    selection,
    ks: [30],
    isHurried: false,
    solver: recipeOf(solver),
  });
  const endless = hand.run({ k: 30 });
  setTimeout(() => hand.close(), 30);
  await expect(endless).rejects.toThrow('aborted');
});

it('keeps the copies of a large table within half of the memory', () => {
  expect([1e6, 3e9, 5e9].map((bytes) => roomFor(bytes, 16e9))).toEqual([59, 2, 1]);
});

it('carries a component on to a larger k whose search found less', () => {
  const fitted = (objective, bound) => ({ objective, bound, gap: 0, components: [objective] }) as Fitted;
  expect(
    neverFalling([fitted(null, null), fitted(3, 3), fitted(2, 4), fitted(null, 6), fitted(5, 6)]),
  ).toEqual([
    fitted(null, null),
    fitted(3, 3),
    { ...fitted(3, 4), gap: 0.25 },
    { ...fitted(3, 6), gap: 0.5 },
    fitted(5, 6),
  ]);
});
