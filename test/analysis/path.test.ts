import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solverOf } from '../../src/analysis/options.js';
import { rowsOf as splitOf, runResamplingJob, type Job, type Study } from '../../src/analysis/path/jobs.js';
import { suggestionOf } from '../../src/analysis/path/suggestion.js';
import type { PathEntry } from '../../src/analysis/path/types.js';
import { tableFromRows } from '../../src/data/table.js';
import { fit, InputError, path, type PathOptions } from '../../src/index.js';
import { noiseRows, runCli, WINE } from '../support/cli.js';
import { fewRuns } from '../support/depth.js';
import { enumeratedOptimum, largestEigenvalue, subsets } from '../support/enumeration.js';
import { covarianceOf, factorModel } from '../support/instances.js';

const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 5));
const rowsOf = (text: string): number[][] => text.split(';').map((row) => row.trim().split(' ').map(Number));

const N = rowsOf('3 0 0 0; 0 2 1.5 1.5; 0 1.5 2 1.5; 0 1.5 1.5 2');
const D = { names: ['a', 'b', 'c'], rows: rowsOf('13 24 7; 13 24 3; 7 16 7; 7 16 3; 10 20 5') };
const seeds = fc.integer({ min: 1, max: 1e6 });

describe('the path', () => {
  it('chooses k where the supports are not nested', async () => {
    const result = await path(N, { k: '1..4', matrix: true, share: 0.95 });
    expect(result.path.map(({ variance }) => variance)).toEqual(near(3, 3.5, 5, 5));
    expect(result.path.map(({ denseShare }) => denseShare)).toEqual(near(0.6, 0.7, 1, 1));
    expect(result.path[0]).toMatchObject({ features: [1], loadings: [1], share: 1 / 3 });
    expect(result.path[2].features).toEqual([2, 3, 4]);
    expect(result).toMatchObject({ status: 'optimal', suggestion: { share: 0.95, k: 3, proved: true } });
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  it('matches enumeration at each k', () =>
    fc.assert(
      fc.asyncProperty(seeds, async (seed) => {
        const rows = factorModel(seed, 9, 7);
        const sigma = covarianceOf(rows);
        const result = await path(rows, { k: 7, scale: 'covariance', share: 1 });
        expect(result).toMatchObject({ status: 'optimal', denseVariance: near(largestEigenvalue(sigma))[0] });
        expect(result.suggestion.k).not.toBeNull();
        for (const { k, objective, bound } of result.path) {
          const optimum = enumeratedOptimum(sigma, k);
          expect(objective).toBeGreaterThan(optimum * (1 - 2e-6));
          expect(bound).toBeGreaterThanOrEqual(optimum);
        }
      }),
      fewRuns(0.15),
    ));

  it.each<[string, number, Partial<PathOptions>]>([
    ['shared row lists', 600, {}],
    ['signs and a selection', 12, { nonnegative: true, include: [3], exclude: [1] }],
    ['shrinkage', 12, { shrink: true }],
  ])('agrees with separate fits under %s', async (_, width, options) => {
    const rows = factorModel(5, 20, width);
    for (const { k, objective } of (await path(rows, { ...options, k: 4 })).path)
      expect(objective).toBeCloseTo((await fit(rows, { ...options, k })).objective!, 4);
  });

  it('reads ranges and lists, and clips them', async () => {
    const sizes = async (k: PathOptions['k']) => (await path(N, { k, matrix: true })).path.map(({ k }) => k);
    expect(await Promise.all([2, '2', [3], '3,1,3', '1, 3..4'].map(sizes))).toEqual([
      [1, 2],
      [1, 2],
      [3],
      [1, 3],
      [1, 3, 4],
    ]);
    const clipped = await path(N, { k: '3..99999999999', matrix: true });
    expect([clipped.path.length, clipped.notes]).toEqual([2, [expect.stringContaining('clipped at 4')]]);
  });

  it('measures the dense component without excluded features, and marks a k with no room', async () => {
    const result = await path(N, { k: 2, matrix: true, include: [2, 3], exclude: [4] });
    expect(result.path.map(({ status }) => status)).toEqual(['infeasible', 'optimal']);
    expect(result).toMatchObject({ denseVariance: near(3.5)[0], suggestion: { k: 2, proved: true } });
  });

  it('proves a suggestion only by the bounds below it', () => {
    const suggest = (...pairs: number[][]) =>
      suggestionOf(
        pairs.map(([variance, bound], at) => ({ k: at + 1, variance, bound }) as PathEntry),
        [1, 2],
        0.9,
        10,
      );
    expect(suggest([5, 8], [9, 9])).toMatchObject({ k: 2, proved: true });
    expect(suggest([5, 9.5], [9, 9.5])).toMatchObject({ k: 2, proved: false });
    expect(suggest([5, 9.5], [7, 8])).toMatchObject({ k: null, proved: true });
    expect(suggest([5, 5])).toMatchObject({ k: null, proved: false });
  });

  it('returns what is done after a stop', async () => {
    const controller = new AbortController();
    const hooks = { signal: controller.signal, onProgress: () => controller.abort() };
    const result = await path(WINE, { k: 5, folds: 3, top: 2, ...hooks });
    expect(result).toMatchObject({
      status: 'limit',
      folds: 0,
      path: [{ k: 1 }],
      suggestion: { proved: false },
    });
    expect(result.notes).toContainEqual(expect.stringContaining('stopped before k = 2'));

    const timed = await path(noiseRows(), { k: [15, 20], timeLimit: 0.3 });
    expect(timed.status).toBe('limit');
    for (const { objective, bound } of timed.path) expect(bound).toBeGreaterThan(objective!);
  });

  it.each<[object, RegExp]>([
    [{ k: undefined }, /k must be a range/],
    [{ k: '0..3' }, /k must be a range/],
    [{ k: '5..2' }, /Write 2\.\.5/],
    [{ k: [1, 2.5] }, /each k/],
    [{ share: 95 }, /0\.95 is 95%/],
    [{ folds: 1 }, /number of folds/],
    [{ folds: 6 }, /cannot split the 5 rows/],
    [{ folds: 2, matrix: true }, /--folds needs observations/],
    [{ bootstrap: 2, matrix: true }, /--bootstrap needs observations/],
    [{ top: 0 }, /--top/],
    [{ top: 2, method: 'greedy' }, /proves the order/],
    [{ components: 2 }, /no option "components"/],
  ])('refuses %j', async (options, message) => {
    const error = await path(D, { k: 2, ...options }).catch((fault: unknown) => fault);
    expect(error).toBeInstanceOf(InputError);
    expect((error as Error).message).toMatch(message);
  });

  it('prints a table and a suggestion', async () => {
    const { code, stdout } = await runCli([
      'path',
      WINE,
      '-k',
      '7..9',
      '--folds',
      '2',
      '--bootstrap',
      '2',
      '--top',
      '2',
    ]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/held out[^]*best supports at k = 7[^]*of 2 resamples[^]*k = 8, the smallest/);
  });
});

describe('resampling', () => {
  it.each(['correlation', 'covariance'] as const)(
    'holds out rows on the %s scale of the others',
    async (scale) => {
      const rows: number[][] = factorModel(3, 6, 4);
      const squares: number[] = [];
      for (const [out, row] of rows.entries()) {
        const { scaling, components } = await fit(rows.toSpliced(out, 1), { k: 2, scale });
        const terms = components[0].features.map((feature, at) => {
          const j = Number(feature) - 1;
          return (components[0].loadings[at] * (row[j] - scaling.means[j])) / scaling.deviations[j];
        });
        squares.push((terms[0] + terms[1]) ** 2);
      }
      const mean = squares.reduce((sum, square) => sum + square) / 6;
      const [variance, standardError] = near(
        mean,
        Math.hypot(...squares.map((square) => square - mean)) / Math.sqrt(30),
      );
      expect((await path(rows, { k: [2], scale, folds: 6 })).path[0].heldOut).toEqual({
        variance,
        standardError,
      });
    },
  );

  it('counts the supports that a fit of each resample finds', async () => {
    const rows: number[][] = factorModel(8, 12, 6);
    const counts: Record<string, number> = {};
    for (let index = 0; index < 8; index++) {
      const [drawn] = splitOf({ kind: 'resample', index, count: 8 }, 12, 7);
      const { components } = await fit(
        drawn.map((row) => rows[row]),
        { k: 3 },
      );
      for (const feature of components[0].features) counts[feature] = (counts[feature] ?? 0) + 1 / 8;
    }
    const { frequencies } = await fit(rows, { k: 3, bootstrap: 8, seed: 7 });
    expect(Object.fromEntries(frequencies!.map(({ feature, frequency }) => [feature, frequency]))).toEqual(
      counts,
    );
  });

  it('copes with samples in which some columns, or all, are constant', async () => {
    const rows = rowsOf('9 1 0 0; 9 1 0 0; 9 2 1 5');
    const result = await path(rows, { k: 2, folds: 3, bootstrap: 12, include: [4] });
    expect(result).toMatchObject({ folds: 3, resamples: 12 });
    expect(result.path[0].frequencies).toEqual([{ feature: 4, frequency: expect.any(Number) }]);
    expect(result.path[0].frequencies![0].frequency).toBeLessThan(1);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  it('gives each job the same answer in any order', async () => {
    const study: Study = {
      table: tableFromRows(factorModel(2, 10, 6), undefined, 'rows'),
      scale: 'correlation',
      ks: [1, 3],
      selection: { required: [], forbidden: [] },
      solver: solverOf({}),
      started: performance.now(),
    };
    const jobs = (['fold', 'resample'] as const).flatMap((kind) =>
      [0, 1].map((index): Job => ({ kind, index, count: 2 })),
    );
    const inTurn = [];
    for (const job of jobs) inTurn.unshift(await runResamplingJob(study, job));
    expect(await Promise.all(jobs.toReversed().map((job) => runResamplingJob(study, job)))).toEqual(inTurn);
  });
});

describe('the best distinct supports', () => {
  it('come in the order of enumeration', () =>
    fc.assert(
      fc.asyncProperty(seeds, fc.integer({ min: 1, max: 4 }), fc.boolean(), async (seed, k, hasRequired) => {
        const sigma = covarianceOf(factorModel(seed, 9, 6));
        const expected = [1, 2, 3, 4]
          .flatMap((size): number[][] => (size <= k ? [...subsets(6, size)] : []))
          .filter((support) => !hasRequired || support.includes(0))
          .map((support) => largestEigenvalue(sigma, support))
          .sort((left, right) => right - left)
          .slice(0, 8);
        const { top } = await fit(sigma, {
          k,
          matrix: true,
          top: 8,
          gap: 1e-9,
          include: hasRequired ? [1] : [],
        });
        expect(top!.map(({ variance }) => variance)).toEqual(near(...expected));
        top!.forEach(({ bound }, at) => expect(bound).toBeGreaterThanOrEqual(expected[at]));
      }),
      fewRuns(0.2),
    ));

  it('do not repeat a component with other zeros, and may be fewer than asked for', async () => {
    const { top, notes } = await fit(rowsOf('5 0 0; 0 3 0; 0 0 2'), { k: 2, matrix: true, top: 9 });
    expect(top!.map(({ features }) => features)).toEqual([[1], [2], [3]]);
    expect(top![1]).toMatchObject({ behind: 2, added: [2], dropped: [1], status: 'optimal' });
    expect(notes).toEqual(['k = 2 allows only 3 distinct supports.']);
  });

  it('keep loadings non-negative', async () => {
    const { top } = await fit(rowsOf('3 -2 1; -2 2.5 0; 1 0 1'), {
      k: 2,
      matrix: true,
      nonnegative: true,
      top: 9,
    });
    expect(top!.map(({ features }) => features)).toEqual([[1, 3], [1], [2], [3]]);
  });

  it('are for one component', () =>
    expect(fit(D, { k: [1, 1], top: 2 })).rejects.toThrow(/for one component/));
});
