import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { check, explain, InputError, solve } from '../../src/index.js';
import { projectPath, scratchFolder, WINE } from '../support/cli.js';

const { folder, write } = scratchFolder();
const SPARSE_PCA = readFileSync(projectPath('models/sparse-pca.spca'), 'utf8');
const EXTRA_CONSTRAINT = { text: `${SPARSE_PCA}  x[1] + x[2] <= 0.1\n` };
const wine = { cor: { Sigma: WINE }, set: { k: 5 } };
const T = [
  [4, 2],
  [2, 3],
];

describe('solve', () => {
  it.each(['misdo', 'misdo.spca', 'models/misdo.spca'])('finds the shipped model as %s', async (model) => {
    const result = await solve(model, wine);
    expect(result).toMatchObject({ status: 'optimal', objective: expect.closeTo(3.439778, 5) });
    expect(Object.keys(result.variables)).toEqual(['z', 'X']);
    expect(result.features).toHaveLength(5);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  it('takes arrays, and names no features where the data does not', async () => {
    const result = await solve('sparse-pca', { data: { Sigma: T }, set: { k: 1 } });
    expect(result).toMatchObject({ objective: 4, variables: { x: [1, 0] } });
    expect(result).not.toHaveProperty('features');
  });

  it('computes a covariance', async () => {
    const result = await solve('sparse-pca', { cov: { Sigma: [[1], [3], [5]] }, set: { k: 1 } });
    expect(result.objective).toBeCloseTo(4, 10);
  });

  it('bounds a minimum from below', async () => {
    const result = await solve({ text: SPARSE_PCA.replace('maximize ', 'minimize -') }, wine);
    expect(result).toMatchObject({ status: 'optimal', objective: expect.closeTo(-3.439778, 5) });
    expect(result.bound).toBeLessThan(result.objective);
    expect(result.bound).toBeCloseTo(result.objective, 4);
  });

  it('says how positions count once a constant column is gone', async () => {
    const rows = [1, 2, 4].map((value) => [7, value]);
    const result = await solve('sparse-pca', {
      cor: { Sigma: { rows, names: ['flat', 'a'] } },
      set: { k: 1 },
    });
    expect(result).toMatchObject({ features: ['a'], variables: { x: [1] } });
    expect(result.notes).toEqual([expect.stringMatching(/"flat".*count the remaining columns/)]);
  });

  it('has no figures for an infeasible model', async () => {
    const result = await solve({ text: SPARSE_PCA.replace('<= k', '<= 0') }, wine);
    expect(result).toMatchObject({
      status: 'infeasible',
      objective: null,
      bound: null,
      gap: null,
      variables: {},
    });
  });

  it('rejects with the diagnostics of an unbound parameter', async () => {
    const error = await solve('sparse-pca', { set: { k: 1 } }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain('the parameter Sigma has no value');
    expect(error.diagnostics).toMatchObject([{ code: 'unbound-parameter', line: 2 }]);
  });

  it('refuses a model that it cannot solve', async () => {
    await expect(solve(EXTRA_CONSTRAINT, wine)).rejects.toThrow(InputError);
  });

  it('matches the rows of a symmetric parameter to its columns by name', async () => {
    const solveOn = (text) => solve('misdo', { data: { Sigma: write('named.csv', text) }, set: { k: 1 } });
    expect(await solveOn(',a,b\nb,2,3\na,4,2\n')).toMatchObject({ objective: 4, features: ['a'] });
    await expect(solveOn(',a,b\na,4,2\nc,2,3\n')).rejects.toThrow('row 2 is named "c"');
  });
});

describe('check', () => {
  it('finds nothing in a valid model', async () => {
    expect(await check('outer-approximation')).toEqual([]);
  });

  it('gives plain diagnostics', async () => {
    const text = expect.any(String);
    expect(await check({ text: 'var x: real\nmaximize y\n', file: 'm.spca' })).toEqual([
      { file: 'm.spca', line: 2, column: 10, code: 'unknown-name', message: text, help: text },
    ]);
  });

  it.each([join(folder, 'absent.spca'), folder, 42])('rejects what it cannot read: %#', async (model) => {
    await expect(check(model)).rejects.toThrow(InputError);
  });

  it('looks for an include beside the file, then among the shipped models', async () => {
    expect(await check(write('plain/main.spca', 'include "misdo.spca"\n'))).toEqual([]);
    const own = write('shadowed/misdo.spca', 'maximize y\n');
    expect(await check(write('shadowed/main.spca', 'include "misdo.spca"\n'))).toMatchObject([{ file: own }]);
  });

  it('knows a file however it is reached', async () => {
    write('cycle/parts/back.spca', 'include "../main.spca"\n');
    write('cycle/main.spca', 'include "parts/back.spca"\n');
    expect(await check(`${folder}/cycle/./main.spca`)).toMatchObject([{ code: 'include-cycle' }]);
  });
});

describe('explain', () => {
  it('lists the parameters that had stand-ins', async () => {
    expect(await explain('misdo')).toMatchObject({ route: 'sparse-eigenvalue', standIns: ['Sigma', 'k'] });
    expect(await explain('misdo', wine)).toMatchObject({ route: 'sparse-eigenvalue', standIns: [] });
  });

  it('points at what keeps a model from being solved', async () => {
    expect(await explain(EXTRA_CONSTRAINT)).toMatchObject({
      route: 'unsupported',
      diagnostics: [{ line: 12 }],
    });
  });
});
