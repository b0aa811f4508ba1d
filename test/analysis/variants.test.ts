import fc from 'fast-check';
import { Matrix, solve as leastSquares } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { readTable } from '../../src/data/read-table.js';
import { entryOf } from '../../src/linalg/symmetric.js';
import { sigmaOfMatrix, sigmaOfObservations } from '../../src/analysis/sigma.js';
import { fit, solve } from '../../src/index.js';
import { runCli, WINE } from '../support/cli.js';
import { fewRuns } from '../support/depth.js';
import { enumeratedOptimum, largestEigenvalue, subsets } from '../support/enumeration.js';
import { covarianceOf, factorModel, table } from '../support/instances.js';
import { describeWithShared, referenceRows, sharedPath } from '../support/shared.js';

describeWithShared('the reference values', () => {
  const FILES = { pitprops: 'pitprops.matrix.csv', wine: 'wine.csv' };
  const runs = referenceRows('reference/variants.tsv').flatMap((row) =>
    Object.keys(FILES).map((name) => ({ ...row, name, value: Number(row[name]) })),
  );
  it.each(runs)('$model on $name with $settings', async ({ model, settings, name, value }) => {
    const read = await readTable(sharedPath(`data/${FILES[name]}`));
    const { matrix } = name === 'wine' ? sigmaOfObservations(read, 'correlation') : sigmaOfMatrix(read);
    const Sigma = table(13, 13, (i, j) => entryOf(matrix, i, j));
    const set = Object.fromEntries(
      [...settings.matchAll(/\b([kr])=(\d+)/g)].map(([, key, number]) => [key, Number(number)]),
    );
    const data = model === 'rectangular' ? { A: Sigma.slice(0, 6).map((row) => row.slice(6)) } : { Sigma };
    const sideRows = (base) => ({
      text: [`include "${base}.spca"`, 'subject to', ...settings.split(', ').slice(1)].join('\n'),
    });
    const attempts =
      model === 'sparse-pca'
        ? ['variants/marked', 'misdo', 'outer-approximation'].flatMap((base) =>
            ['native', 'highs'].map((backend) => [sideRows(base), backend]),
          )
        : [[`variants/${model}`, 'native']];
    for (const [source, backend] of attempts) {
      const { status, objective, bound } = await solve(source, { data, set, backend });
      expect(status).toBe('optimal');
      expect(objective).toBeCloseTo(value, 5);
      expect(bound).toBeGreaterThan(value - 5.1e-7);
    }
  });
});

describe('the general route agrees with the native one', () => {
  const observations = factorModel(11, 15, 5);
  it.each([
    { k: 3, include: [2], exclude: [1] },
    { k: 3, nonnegative: true },
    { k: 3, nonnegative: true, exclude: [2] },
    { k: 3, components: 2, joint: 'common', include: [5] },
    { k: [3, 1], joint: 'disjoint', exclude: [4] },
    { k: 2, components: 2, joint: 'disjoint', nonnegative: true },
    { k: [2, 2], include: [1] },
    { k: [2, 3], rectangular: true },
  ])('for %j', async (options) => {
    const data = options.rectangular ? observations.slice(0, 3) : observations;
    const native = await fit(data, options);
    const general = await fit(data, { ...options, recognition: false, backend: 'sdp' });
    expect([native.backend, general.backend, general.status]).toEqual(['native', 'sdp', native.status]);
    expect(general.objective).toBeCloseTo(native.objective, 5);
    const supports = ({ components }) => components.map(({ features }) => features.join()).sort();
    expect(supports(general)).toEqual(supports(native));
  });
});

describe('deflation', () => {
  it('proves that each step adds the most variance to the scores before it', async () => {
    const sizes = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 2, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(fc.nat(), sizes, fc.boolean(), async (seed, k, stored) => {
        const observations = factorModel(seed, 12, 6);
        const options = stored ? { matrix: true } : { scale: 'covariance' };
        const result = await fit(stored ? covarianceOf(observations) : observations, { k, ...options });
        expect(result).toMatchObject({ status: 'feasible', bound: null, gap: null });
        expect(result.components.at(-1).cumulativeShare).toBeCloseTo(
          result.objective / result.totalVariance,
          9,
        );

        const centred = new Matrix(observations).center('column');
        let residuals = centred;
        const scores = [];
        for (const [at, component] of result.components.entries()) {
          const optimum = enumeratedOptimum(covarianceOf(residuals.to2DArray()), k[at]);
          expect(component.status).toBe('optimal');
          expect(component.adjustedVariance / optimum).toBeCloseTo(1, 5);
          expect(component.bound).toBeGreaterThan(optimum * (1 - 1e-12));
          const columns = centred.subMatrixColumn(component.features.map((feature) => feature - 1));
          const score = columns.mmul(Matrix.columnVector(component.loadings));
          expect(component.variance).toBeCloseTo(score.norm() ** 2 / 11, 9);
          scores.push(score.to1DArray());
          const earlier = new Matrix(scores).transpose();
          residuals = Matrix.sub(centred, earlier.mmul(leastSquares(earlier, centred)));
        }
        expect(scores).toHaveLength(k.length);
      }),
      fewRuns(0.25),
    );
  });

  it('stops, with a note, where no variance is left', async () => {
    const { components, notes } = await fit(factorModel(1, 3, 5), { k: 5, components: 4 });
    expect(components).toHaveLength(2);
    expect(notes).toContainEqual(expect.stringMatching(/no variance is left to explain after 2 components/));
  });

  it('says that the set is not proved', async () => {
    const { stdout, stderr } = await runCli(['fit', WINE, '-k', '5,3,3']);
    expect(stdout).toMatch(
      /^3 +1\.589579 +1\.589579 +1\.464691 +11\.3% +52\.6% +1\.46469\d +1e-6 +optimal$/m,
    );
    expect(stderr).toMatch(/set as a whole is not proved/);
  });
});

describe('--include and --exclude', () => {
  it('agree with enumeration', async () => {
    const choice = fc.shuffledSubarray([1, 2, 3, 4, 5, 6, 7], { minLength: 1, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(fc.nat(), choice, fc.nat(2), async (seed, chosen, split) => {
        const rows = covarianceOf(factorModel(seed, 12, 7));
        const [include, exclude] = [chosen.slice(0, split), chosen.slice(split)];
        const allowed = [...subsets(7, 3)].filter(
          (support) =>
            include.every((at) => support.includes(at - 1)) &&
            !exclude.some((at) => support.includes(at - 1)),
        );
        const { objective, components } = await fit(rows, { k: 3, matrix: true, include, exclude });
        expect(
          objective / Math.max(...allowed.map((support) => largestEigenvalue(rows, support))),
        ).toBeCloseTo(1, 5);
        expect(components[0].features).toEqual(expect.arrayContaining(include));
      }),
      fewRuns(0.25),
    );
  });

  it('take names with commas between, and name an impossible set', async () => {
    const { code, stdout } = await runCli([
      'fit',
      WINE,
      '-k',
      '2',
      '--include',
      'hue,ash',
      '--include',
      'proline',
      '--exclude',
      'alcohol',
      '--json',
    ]);
    const { status, conflict, components } = JSON.parse(stdout);
    expect([code, status, components]).toEqual([0, 'infeasible', []]);
    expect(conflict.join()).toMatch(/sparse/);
    expect(conflict.filter((name) => name.startsWith('included'))).toHaveLength(3);
    expect(conflict.join()).not.toMatch(/excluded/);
  });
});

it.each([
  [{ k: 3, include: ['flavanoid'] }, /--include: .* has no numeric column "flavanoid"/],
  [{ k: 3, exclude: 'hue' }, /exclude must be a list/],
  [{ k: [3, 2], components: 3 }, /-k lists 2 sizes/],
  [{ k: [3, 0] }, /must be a positive integer/],
  [{ k: 3, joint: 'common' }, /needs at least 2 components/],
  [{ k: [3, 2], joint: 'common' }, /one support for all 2 components/],
  [{ k: 3, components: 2, joint: 'common', nonnegative: true }, /--nonnegative rules out/],
  [{ k: 3, rectangular: true, nonnegative: true }, /cannot be solved together/],
  [{ k: 3, nonnegative: true, method: 'relax' }, /plain sparse PCA, not a variant/],
])('refuses %j', async (options, message) => {
  await expect(fit(WINE, options)).rejects.toThrow(message);
});
