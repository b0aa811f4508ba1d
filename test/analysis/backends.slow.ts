import fc from 'fast-check';
import { Matrix, solve as leastSquares } from 'ml-matrix';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { explain, fit, solve } from '../../src/index.js';
import { projectPath, WINE } from '../support/cli.js';
import { fewRuns } from '../support/depth.js';
import { enumeratedOptimum, subsets } from '../support/enumeration.js';
import { covarianceOf, factorModel, smallInstances } from '../support/instances.js';
import { describeWithShared, referenceRows, sharedPath, sigmaOption } from '../support/shared.js';

const GENERAL = ['highs', 'glpk', 'scs', 'sdp'];
const MODELS = ['sparse-pca', 'misdo', 'outer-approximation'];

function expectOptimum(
  { status, objective, bound },
  optimum,
  { gap = 1e-6, error = 1e-8 * Math.abs(optimum) } = {},
) {
  expect(status).toBe('optimal');
  expect(Math.abs(objective - optimum)).toBeLessThanOrEqual(1.1 * gap * Math.abs(optimum) + error);
  expect(bound).toBeGreaterThanOrEqual(optimum - error);
}

const TABLE_1 = referenceRows('reference/optima.tsv').slice(0, 16);

describe.each(GENERAL)('on %s', (backend) => {
  it.each(['tree', 'theorem5'])('Algorithm 1 with %s cuts agrees with enumeration', async (cuts) => {
    const instances = smallInstances.filter(({ rows }) => rows.length <= (cuts === 'tree' ? 10 : 6));
    await fc.assert(
      fc.asyncProperty(instances, fc.constantFrom(...MODELS), async ({ rows, cardinality: k }, model) => {
        const result = await solve(model, { data: { Sigma: rows }, set: { k }, backend, cuts });
        expect(result.backend).toBe(backend);
        expectOptimum(result, enumeratedOptimum(rows, k));
      }),
      fewRuns(0.15),
    );
  });

  it.each(MODELS)('%s without recognition agrees with enumeration', async (model) => {
    const rows = covarianceOf(factorModel(MODELS.indexOf(model), 12, 6));
    const result = await solve(model, { data: { Sigma: rows }, set: { k: 3 }, backend, recognition: false });
    expectOptimum(result, enumeratedOptimum(rows, 3));
  });

  it.each(['gershgorin', 'cassini'])('the %s rows keep the optimum', async (family) => {
    const rows = covarianceOf(factorModel(5, 12, 5));
    const text = `include "outer-approximation.spca"\ninclude "cuts/${family}.spca"`;
    const result = await solve({ text }, { data: { Sigma: rows }, set: { k: 3 }, backend, cuts: 'theorem5' });
    expectOptimum(result, enumeratedOptimum(rows, 3));
  });

  it('best-subset regression agrees with enumeration', async () => {
    const data = Object.fromEntries(
      ['A', 'y'].map((name) => [name, projectPath(`examples/best-subset-${name}.csv`)]),
    );
    const [A, y] = Object.values(data).map(
      (path) =>
        new Matrix(
          readFileSync(path, 'utf8')
            .trim()
            .split('\n')
            .slice(1)
            .map((line) => line.split(',').map(Number)),
        ),
    );
    const errors = [...subsets(A.columns, 3)].map((support) => {
      const part = A.subMatrixColumn(support);
      return part.mmul(leastSquares(part, y)).sub(y).norm() ** 2;
    });
    const result = await solve(projectPath('examples/best-subset.spca'), { data, set: { k: 3 }, backend });
    expectOptimum({ ...result, objective: -result.objective, bound: -result.bound }, -Math.min(...errors));
    expect(result.variables.beta.filter(Boolean)).toHaveLength(3);
  });
});

describeWithShared('the published instances', () => {
  const runs = GENERAL.flatMap((backend) =>
    TABLE_1.slice(0, backend.startsWith('s') ? 4 : 16).map(({ file, k, ...rest }, at) => ({
      backend,
      file,
      k: Number(k),
      optimum: Number(Object.values(rest)[0]),
      models: at < 4 ? MODELS : ['sparse-pca'],
    })),
  );
  it.each(runs)('$file at k = $k closes on $backend', async ({ backend, file, k, optimum, models }) => {
    for (const model of models) {
      expectOptimum(await solve(model, { ...sigmaOption(file), set: { k }, backend }), optimum, {
        error: 1e-6,
      });
    }
  });

  const files = referenceRows('formats/expected.tsv').filter((row) => row.class !== 'SDP');
  it.each(files)('$file ($size) is $status', async ({ file, sense, status, objective, tolerance, size }) => {
    const result = await solve(sharedPath(`formats/${file}`), {
      timeLimit: size === 'hard' ? 0.7 : Infinity,
    });
    const [amount, kind] = tolerance.split(' ');
    const error = Number(amount) * (kind === 'rel' ? Math.abs(objective) : 1);
    if (size === 'hard' && result.status === 'limit') {
      expect(sense).toBe('min');
      return expect(result.bound ?? -Infinity).toBeLessThan(Number(objective) + error);
    }
    expect(result.status).toBe(status);
    if (status === 'optimal') expect(Math.abs(result.objective - objective)).toBeLessThan(error);
  });
});

it('fits on a general back end, by either route', async () => {
  const observations = factorModel(3, 20, 5);
  const [expected] = (await fit(observations, { k: 2 })).components;
  for (const recognition of [true, false]) {
    const { components, backend, boundKind } = await fit(observations, {
      k: 2,
      backend: 'glpk',
      recognition,
    });
    expect([backend, boundKind, components[0].features]).toEqual(['glpk', 'reported', expected.features]);
    expect(components[0].loadings[0]).toBeCloseTo(expected.loadings[0], 9);
  }
});

describe('the choice of a back end', () => {
  const cone = { text: 'var x: real[2]\nmaximize sum(x)\nsubject to\nnorm2(x) <= 1' };

  it.each([
    ['misdo', {}, 'native', /fastest proof/],
    ['misdo', { backend: 'glpk' }, 'glpk', /Algorithm 1, with cuts from the tree/],
    ['misdo', { cuts: 'theorem5' }, 'highs', /Theorem 5/],
    ['misdo', { recognition: false }, 'highs', /has integers.*eigenvector cuts/],
    ['misdo', { recognition: false, backend: 'scs' }, 'scs', /as asked.*branch and bound/],
    [cone, {}, 'sdp', /continuous/],
  ])('is explained for %j with %j', async (model, options, backend, reason) => {
    const explanation = await explain(model, options);
    expect(explanation.backend).toBe(backend);
    expect(explanation.backendReason).toMatch(reason);
  });

  it.each([
    [cone, { backend: 'native' }, /--backend native needs a model that is recognised/],
    [cone, { method: 'greedy' }, /--method greedy needs a model that is recognised/],
    [cone, { cuts: 'tree' }, /sparse_eig, which this problem does not use/],
    ['misdo', { backend: 'highs', method: 'tpm' }, /--backend highs cannot apply/],
    ['misdo', { backend: 'native', cuts: 'tree' }, /makes no cuts/],
  ])('refuses %j with %j', async (model, options, message) => {
    const data = model === cone ? {} : { cor: { Sigma: WINE }, set: { k: 2 } };
    await expect(solve(model, { ...data, ...options })).rejects.toThrow(message);
  });
});
