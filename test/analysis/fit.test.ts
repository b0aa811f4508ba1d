import { describe, expect, it } from 'vitest';
import * as library from '../../src/index.js';
import { noiseRows, scratchFolder, WINE } from '../support/cli.js';

const { fit, InputError } = library;
const { write } = scratchFolder();
const near = (...values) => values.map((value) => expect.closeTo(value, 5));
const rowsOf = (text) => text.split(';').map((row) => row.trim().split(' ').map(Number));

const D = { names: ['a', 'b', 'c'], rows: rowsOf('13 24 7; 13 24 3; 7 16 7; 7 16 3; 10 20 5') };
const T = rowsOf('4 2; 2 3');
const N = rowsOf('3 0 0 0; 0 2 1.5 1.5; 0 1.5 2 1.5; 0 1.5 1.5 2');

it('exports what the library promises, and no more', () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'check',
    'explain',
    'exportModel',
    'fit',
    'path',
    'solve',
    'transform',
    'verify',
  ]);
});

describe('answers', () => {
  it('proves the optimum for wine, in a result that survives JSON', async () => {
    const result = await fit(WINE, { k: 5 });
    expect(result).toMatchObject({
      status: 'optimal',
      boundKind: 'proved',
      backend: 'native',
      method: 'exact',
    });
    expect(result).toMatchObject({ objective: expect.closeTo(3.439778, 5), totalVariance: 13, notes: [] });
    expect(result.bound).toBeGreaterThanOrEqual(result.objective);
    expect(result.gap).toBe((result.bound - result.objective) / result.bound);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  it('gives names, loadings, variance and share', async () => {
    const { components, totalVariance } = await fit(D, { k: 2, scale: 'covariance' });
    const [variance, share] = near(25, 25 / 29);
    expect(components).toMatchObject([{ features: ['a', 'b'], loadings: near(0.6, 0.8), variance, share }]);
    expect(totalVariance).toBeCloseTo(29, 10);
  });

  it('is ordinary PCA at k = p, and says so above it', async () => {
    const [variance] = near(25);
    expect(await fit(D, { k: 3, scale: 'covariance' })).toMatchObject({ objective: variance, notes: [] });
    const notes = [expect.stringMatching(/no limit/)];
    expect(await fit(D, { k: 4, scale: 'covariance' })).toMatchObject({ objective: variance, notes });
  });

  it('makes the first largest loading positive', async () => {
    const { components } = await fit(rowsOf('2 -1; -1 2'), { k: 2, matrix: true });
    expect(components[0].loadings).toEqual(near(Math.SQRT1_2, -Math.SQRT1_2));
  });

  it('numbers unnamed features from 1', async () => {
    const { components } = await fit(T, { k: 1, matrix: true });
    expect(components).toMatchObject([{ features: [1], loadings: [1], variance: 4, share: 4 / 7 }]);
  });

  it('finds supports that are not nested', async () => {
    const results = await Promise.all([1, 2, 3, 4].map((k) => fit(N, { k, matrix: true })));
    expect(results.map(({ objective }) => objective)).toEqual(near(3, 3.5, 5, 5));
    expect(results[0].components[0].features).toEqual([1]);
    expect(results[2].components[0].features).toEqual([2, 3, 4]);
  });

  it('has no share where there is no variance', async () => {
    const result = await fit(rowsOf('0 0; 0 0'), { k: 1, matrix: true });
    expect(result).toMatchObject({ status: 'optimal', objective: 0, gap: 0, components: [{ share: null }] });
  });

  it.each(['greedy', 'tpm', 'sort', 'swap'])('brackets the optimum with %s', async (method) => {
    const result = await fit(WINE, { k: 5, method });
    expect(result).toMatchObject({ method, notes: [] });
    expect(result.objective).toBeLessThan(3.439779);
    expect(result.bound).toBeGreaterThan(3.439777);
  });
});

describe('notes', () => {
  it('names a constant column', async () => {
    const data = { names: ['flat', ...D.names], rows: D.rows.map((row) => [0.1, ...row]) };
    const { components, notes, totalVariance } = await fit(data, { k: 2 });
    expect(components[0]).toMatchObject({ features: ['a', 'b'], variance: expect.closeTo(2, 10) });
    expect(notes).toEqual([expect.stringMatching(/1 constant column.*"flat"/)]);
    expect(totalVariance).toBe(3);
  });

  it('counts columns before any is left out', async () => {
    const file = write('plain.csv', D.rows.map((row) => `x,1,${row}\n`).join(''));
    expect((await fit(file, { k: 2 })).components[0].features).toEqual([3, 4]);
  });

  it('suspects a matrix that is passed as observations', async () => {
    expect((await fit(N, { k: 2 })).notes).toEqual([expect.stringContaining('pass --matrix')]);
  });

  it.each([
    ['1 .9 .9; .9 1 -.9; .9 -.9 1', [expect.stringContaining('smallest eigenvalue is -0.8')]],
    ['1 0; 0 -2', [expect.stringContaining('diagonal entry of column 2 is -2')]],
    ['1 1.0000001; 1.0000001 1', []],
  ])('judges whether %s is a covariance', async (text, notes) => {
    expect(await fit(rowsOf(text), { k: 2, matrix: true })).toMatchObject({ status: 'optimal', notes });
  });

  it('explains a gap that rounding keeps open', async () => {
    const notes = [expect.stringContaining('below what rounding error allows')];
    expect(await fit(WINE, { k: 5, gap: 0 })).toMatchObject({ status: 'feasible', notes });
  });
});

describe('stopping', () => {
  it('reports progress, and stops on the signal', async () => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = (progress) => {
      seen.push(progress);
      controller.abort();
    };
    const result = await fit(noiseRows(), { k: 10, signal: controller.signal, onProgress });
    expect(result.status).toBe('limit');
    expect(result.bound).toBeGreaterThan(result.objective);
    expect(result.bound).toBeLessThanOrEqual(seen[0].bound);
    expect(result.seconds).toBeGreaterThan(seen[0].seconds);
  });

  it.each([{ timeLimit: 0 }, { signal: AbortSignal.abort() }])(
    'answers when stopped at once: %#',
    async (stop) => {
      const result = await fit(noiseRows(), { k: 10, ...stop });
      expect(result.status).toBe('limit');
      expect(result.bound).toBeGreaterThan(result.objective);
    },
  );
});

describe('bad input', () => {
  const covariance = { k: 1, scale: 'covariance' };
  it.each([
    ['k, the most features to use, must be a positive integer', T, undefined],
    ['but it is "2"', T, { k: '2' }],
    ['no option "timelimit"', T, { k: 1, timelimit: 1 }],
    ['the gap must be', T, { k: 1, gap: 1 }],
    ['the gap must be', T, { k: 1, gap: NaN }],
    ['the time limit must be', T, { k: 1, timeLimit: -1 }],
    ['the number of threads must be', T, { k: 1, threads: 0 }],
    ['the method must be exact, relax, greedy, tpm, sort or swap', T, { k: 1, method: 'lasso' }],
    ['the scale must be correlation or covariance', T, { k: 1, scale: 'cor' }],
    ['matrix must be true or false', T, { k: 1, matrix: 'no' }],
    ['signal must be an AbortSignal', T, { k: 1, signal: new AbortController() }],
    ['--scale applies to observations', T, { ...covariance, matrix: true }],
    ['must be a file path, an array of rows', null, { k: 1 }],
    ['the data is empty', [], { k: 1 }],
    ['row 1: a row must be an array', [1, 2], { k: 1 }],
    ['row 2: the row has 1 cell', rowsOf('1 2; 3'), { k: 1 }],
    ['row 6, column "a": NaN is not a finite number', { ...D, rows: [...D.rows, [NaN, 20, 5]] }, { k: 1 }],
    ['"1" is not a finite number', [['1'], [2]], { k: 1 }],
    ['names must be 2 strings', { rows: T, names: ['a'] }, { k: 1 }],
    ['both named "a"', { rows: T, names: ['a', 'a'] }, { k: 1 }],
    ['needs at least 2', [[1, 2]], { k: 1 }],
    ['every column is constant', rowsOf('1 2; 1 2'), { k: 1 }],
    ['every column is constant', rowsOf('1 2; 1 2'), covariance],
    ['the variance is too large', [[1e200], [-1e200]], covariance],
    ['the variance is too small', [[1e-200], [-1e-200]], covariance],
    ['the entries are too large', rowsOf('1e308 1e308; 1e308 1e308'), { k: 2, matrix: true }],
  ])('%s', async (message, data, options) => {
    const error = await fit(data, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });
});
