import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Matrix, pseudoInverse, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { certificateOf } from '../../src/analysis/certificates/write.js';
import { fit, solve, verify } from '../../src/index.js';
import { complete } from '../../src/linalg/task.js';
import { noiseRows, projectPath, runCli, scratchFolder, WINE } from '../support/cli.js';
import { fewRuns, IS_THOROUGH } from '../support/depth.js';
import { enumeratedOptimum, largestEigenvalue, subsets } from '../support/enumeration.js';
import { covarianceOf, factorModel } from '../support/instances.js';
import { describeWithShared, referenceRows, sharedPath } from '../support/shared.js';
import { certify, check, scaleOption, smallData } from './support.js';

const { folder, write } = scratchFolder();
const certificate = join(folder, 'proof.json');
const stored = () => JSON.parse(readFileSync(certificate, 'utf8'));
const largest = (rows) => Math.max(...rows.flat().map(Math.abs));

async function verified(data, options?) {
  const result = await verify(certificate, data, options);
  expect(result.reason).toBeUndefined();
  return result;
}

function expectBrackets({ objective, bound }, optimum, scale) {
  expect(objective).toBeLessThanOrEqual(optimum + 1e-13 * scale);
  expect(bound).toBeGreaterThanOrEqual(optimum - 1e-13 * scale);
}

describe('what the engine records verifies, and brackets the optimum by enumeration', () => {
  it('with lists, rising thresholds, ladders, heuristics, and stops at any point', async () => {
    const settings = fc.record({
      cardinality: fc.integer({ min: 1, max: 7 }),
      gap: fc.constantFrom(1e-6, 0, 0.05),
      heuristics: fc.boolean(),
      hurried: fc.boolean(),
      tuning: fc.record(
        {
          alwaysDense: fc.constant(3),
          listLength: fc.integer({ min: 1, max: 6 }),
          matrixMemory: fc.constant(0),
          turn: fc.constant(300),
          longestProof: fc.constant(400),
        },
        { requiredKeys: [] },
      ),
    });
    const runs = fc.oneof(fc.constantFrom('prove', 'prove', 'prove', 'greedy', 'sort'), fc.nat(12));
    await fc.assert(
      fc.asyncProperty(smallData, settings, runs, async ({ rows, matrix, sigma }, options, how) => {
        const { certificate, proof } = certify(rows, matrix, options, (search) => {
          const task = typeof how === 'number' || how === 'prove' ? search.prove() : search.estimate(how);
          if (typeof how === 'number') for (let step = 0; step < how; step++) task.next();
          else complete(task);
        });
        const result = await check(certificate, rows);
        expect(result.reason).toBeUndefined();
        expectBrackets(result.components[0], enumeratedOptimum(sigma, options.cardinality), largest(sigma));
        if (!options.tuning.longestProof) expect(proof.fallsShort).toBe(false);
      }),
      { numRuns: 3 * fc.readConfigureGlobal().numRuns },
    );
  });

  it('with required and forbidden features, and for components in turn', async () => {
    const request = fc.record({
      k: fc.array(fc.integer({ min: 2, max: 5 }), { minLength: 1, maxLength: 3 }),
      order: fc.shuffledSubarray([1, 2, 3, 4, 5, 6, 7]),
      required: fc.nat(2),
      forbidden: fc.nat(2),
      method: fc.constantFrom('exact', 'exact', 'swap'),
    });
    await fc.assert(
      fc.asyncProperty(
        smallData,
        request,
        async ({ rows, matrix, sigma }, { k, order, method, ...counts }) => {
          const listed = order.filter((feature) => feature < sigma.length);
          const include = listed.slice(0, counts.required);
          const exclude = listed.slice(counts.required, counts.required + counts.forbidden);
          const result = await fit(rows, {
            k,
            include,
            exclude,
            method,
            certificate,
            ...scaleOption(matrix),
          });
          const { components, required, forbidden } = await verified(rows);
          expect([required, forbidden]).toEqual([include, exclude]);
          expect(components).toHaveLength(result.components.length);

          const whole = new Matrix(sigma).div(largest(sigma) || 1);
          const open = [...sigma.keys()].filter((i) => !exclude.includes(i + 1));
          const claims = stored().components;
          components.forEach((component, at) => {
            let left = whole.clone();
            for (const { support, loadings } of claims.slice(0, at)) {
              const x = Matrix.columnVector(sigma.map((_, i) => loadings[support.indexOf(i + 1)] ?? 0));
              const image = left.mmul(x);
              left = left.sub(image.mmul(pseudoInverse(x.transpose().mmul(image))).mmul(image.transpose()));
            }
            const values = [...subsets(open.length, Math.min(k[at], open.length))]
              .map((support) => support.map((i) => open[i]))
              .filter((support) => include.every((feature) => support.includes(feature - 1)))
              .map((support) => largest(sigma) * largestEigenvalue(left.to2DArray(), support));
            expectBrackets(component, Math.max(...values), 100 * largest(sigma));
            if (method === 'exact' && at === 0 && sigma.length > 1)
              expect(component.bound).toBe(result.components[0].bound ?? result.bound);
          });
        },
      ),
      fewRuns(1 / 2),
    );
  });

  it('for rectangular matrices', async () => {
    const size = (max) => fc.integer({ min: 1, max });
    await fc.assert(
      fc.asyncProperty(fc.nat(), size(6), size(4), size(4), fc.nat(3), async (seed, height, k, l, fixed) => {
        const rows = factorModel(seed, height, 5, 1);
        const [include, exclude] = [fixed & 1 ? [2] : [], fixed & 2 ? [4] : []];
        await fit(rows, { k: [k, l], rectangular: true, include, exclude, certificate });
        const values = [...subsets(height, Math.min(k, height))].flatMap((chosen) =>
          [...subsets(5, l)]
            .filter(
              (columns) => include.every((j) => columns.includes(j - 1)) && !columns.includes(exclude[0] - 1),
            )
            .map((columns) => new Matrix(rows).selection(chosen, columns))
            .map((block) => new SingularValueDecomposition(block, { autoTranspose: true }).norm2),
        );
        const [component] = (await verified(rows)).components;
        expectBrackets(component, Math.max(...values), 10);
        expect(component.gap).toBeLessThanOrEqual(1e-6);
      }),
      fewRuns(1 / 4),
    );
  });

  it('for the dual of the matrix-free bound', async () => {
    await fc.assert(
      fc.asyncProperty(smallData, fc.integer({ min: 1, max: 5 }), async ({ rows, matrix, sigma }, k) => {
        await fit(rows, { k, method: 'relax', certificate, ...scaleOption(matrix) });
        expect(stored().components[0].proof.kind).toBe('dual');
        expectBrackets((await verified(rows)).components[0], enumeratedOptimum(sigma, k), largest(sigma));
      }),
      fewRuns(1 / 4),
    );
  });
});

it('verifies columns whose offset is 10¹⁵ times their spread as it does those without one', async () => {
  const rows = factorModel(3, 20, 8).map((row) => row.map((cell) => Math.round(cell)));
  const shifted = rows.map((row) => row.map((cell) => cell + 2 ** 50));
  await fit(shifted, { k: 3, gap: 0, certificate });
  const [{ objective, bound }] = (await verified(shifted)).components;
  const plain = await fit(rows, { k: 3 });
  expectBrackets({ objective, bound }, plain.objective, 1);
  expect(bound - objective).toBeLessThan(1e-11);
});

it('certifies the gap that a stopped run reached', async () => {
  const rows = noiseRows(60, 200);
  const result = await fit(rows, { k: 15, timeLimit: 0.3, certificate });
  const [component] = (await verified(rows)).components;
  expect(result.status).toBe('limit');
  expect(component.bound).toBe(result.bound);
  expect(component.gap).toBeCloseTo(result.gap, 9);
});

it('verifies a spectral bound from the smaller side of wide data', async () => {
  const rows = factorModel(1, 5, 40, 0);
  await fit(rows, { k: 30, method: 'sort', certificate });
  expect(stored().components[0].proof).toEqual({ kind: 'spectrum' });
  await verified(rows);
});

it('verifies a rectangular matrix whose k is far above one of its sides', async () => {
  const rows = [Array.from({ length: 30 }, (_, j) => j + 1)];
  await fit(rows, { k: [40, 1], rectangular: true, gap: 0, certificate });
  expectBrackets((await verified(rows)).components[0], 30, 0);
});

it('says when the deflation leaves a later component a much wider gap', async () => {
  const rows = factorModel(1, 50, 2, 0).map(([first, second]) => [first, second * 2e-5]);
  const { notes } = await fit(rows, { k: [1, 1], scale: 'covariance', certificate });
  expect((await verified(rows)).components[1].gap).toBeGreaterThan(1e-4);
  expect(notes.at(-1)).toMatch(/proves wider gaps .* for component 2/);
});

it.each([
  { k: 8, gap: 0 },
  { k: 2, method: 'greedy' },
])('verifies the later components of a matrix of nearly rank one, with %j', async (options) => {
  const noise = factorModel(1, 30, 8, 0);
  const rows = covarianceOf(noise.map((row, i) => row.map((cell, j) => Math.sin(i) * (j + 1) + cell / 1e3)));
  await fit(rows, { ...options, components: 8, matrix: true, certificate });
  expect((await verified(rows)).components).toHaveLength(8);
});

it('verifies a subnormal matrix, whose thresholds round to the optimum', async () => {
  const rows = [
    [200, 70],
    [70, 100],
  ].map((row) => row.map((cell) => cell * Number.MIN_VALUE));
  const { certificate } = certify(rows, 'symmetric', { cardinality: 2, gap: 0 });
  expect((await check(certificate, rows)).reason).toBeUndefined();
});

const splitEarly = { cardinality: 13, hurried: true, tuning: { turn: 1 } };

function untilSplit(search) {
  for (const task = search.prove(); search.proof.evidence.kind !== 'split';)
    expect(task.next().done).toBe(false);
}

it.each([
  ['covariance', 1e-40],
  ['symmetric', 1e40],
])(
  'verifies the low-rank split of a %s matrix, which beats λmax where signs conflict',
  async (matrix, scale) => {
    const observations = factorModel(4, 40, 16, 3).map((row) => row.map((cell) => cell * scale));
    const sigma = covarianceOf(observations);
    const rows = matrix === 'symmetric' ? sigma : observations;
    const { certificate } = certify(rows, matrix, splitEarly, untilSplit);
    const [component] = (await check(certificate, rows)).components;
    expectBrackets(component, enumeratedOptimum(sigma, 13), largest(sigma));
    expect(component.bound).toBeLessThan(largestEigenvalue(sigma));

    const [claim] = certificate.components;
    const { rest, vectors } = claim.proof;
    const tampered = [
      { rest: rest * 0.999 },
      { rest: rest * 1.01 },
      { vectors: [] },
      { vectors: vectors.map((vector) => vector.map(() => 1e308)) },
    ];
    for (const change of tampered) {
      const components = [{ ...claim, proof: { ...claim.proof, ...change } }];
      expect((await check({ ...certificate, components }, rows)).valid).toBe(false);
    }
  },
);

it('verifies the split of a later component that is small beside the first', async () => {
  const small = covarianceOf(factorModel(4, 40, 16, 3));
  const withCorner = (corner) => [...small.map((row) => [...row, 0]), [...small.map(() => 0), corner]];
  const rows = withCorner(1e7);
  const { proof: first, statement } = certify(rows, 'symmetric', { cardinality: 1 });
  const { proof: second } = certify(withCorner(0), 'symmetric', splitEarly, untilSplit);
  const both = certificateOf({ ...statement, sizes: [[1], [13]] }, {}, [first, second]);
  expect(both.components[1].proof.kind).toBe('split');
  expect((await check(both, rows)).reason).toBeUndefined();
});

it.each(['exact', 'relax'])('verifies a single feature, by the method %s', async (method) => {
  const rows = factorModel(1, 3000, 1);
  await fit(rows, { k: 1, scale: 'covariance', method, certificate });
  expect((await verified(rows)).components[0].gap).toBeLessThan(1e-9);
});

it('opens a certificate of version 1', async () => {
  const result = await verify(projectPath('test/certificate/version-1.json'), WINE);
  expect(result).toMatchObject({
    valid: true,
    required: ['ash'],
    forbidden: ['hue'],
    read: { drop: ['proline'] },
  });
  expect(result.components.map(({ k }) => k)).toEqual([[5], [4]]);
});

describe('solve', () => {
  const marked = (line) => ({ text: `include "variants/marked.spca"\nsubject to\n  ${line}\n` });
  const parameters = { cor: { Sigma: WINE }, set: { k: 4 }, certificate };

  it.each([
    ['misdo', { k: [4] }, []],
    ['relaxations/strong-rows', { k: [4] }, []],
    [marked('z["ash"] == 1\n  2 * z[7] <= 1\n  sum(z) == 3'), { k: [3] }, ['ash']],
  ])('certifies %j', async (model, claim, required) => {
    const { bound } = await solve(model, parameters);
    expect(await verified(WINE)).toMatchObject({ required, components: [{ ...claim, bound }] });
  });

  it.each([',a,b\nb,1,3\na,2,0\n', ',a,b\nr,1,3\ns,2,0\n'])(
    'offers none where the model and `verify` would read %j differently',
    async (cells) => {
      const text =
        "param A: real[2, 2]\nvar x: real[2]\nmaximize x' * A * x\nsubject to\n  norm2(x) == 1\n  card(x) <= 1\n";
      const options = { data: { A: write('named.csv', cells) }, certificate };
      await expect(solve({ text }, options)).rejects.toThrow('no certificate is offered');
    },
  );

  it('certifies a rectangular model', async () => {
    const { bound } = await solve('variants/rectangular', {
      data: { A: WINE },
      set: { k: 3, l: 2 },
      certificate,
    });
    expect(await verified(WINE)).toMatchObject({ matrix: 'rectangular', components: [{ k: [3, 2], bound }] });
  });

  it.each([
    [marked('pair: z[1] + z[2] <= 1'), 'the constraint pair'],
    ['variants/nonnegative', 'non-negative loadings'],
    ['relaxations/l1', 'this model'],
    [
      {
        text: 'param Sigma: symmetric[p]\nparam k: integer\nvar x: real[p]\nminimize quad(x, Sigma)\nsubject to\n  norm2(x) == 1\n  card(x) <= k\n',
      },
      'a matrix that the model computes',
    ],
  ])('offers none for %j', async (model, subject) => {
    await expect(solve(model, parameters)).rejects.toThrow(`no certificate is offered for ${subject}`);
  });
});

it.each([
  { nonnegative: true },
  { shrink: true },
  { joint: 'common', components: 2 },
  { backend: 'highs' },
  { recognition: false },
])('says that %j has no certificate before it reads the data', async (options) => {
  await expect(fit('absent.csv', { k: 3, certificate, ...options })).rejects.toThrow(
    'no certificate is offered',
  );
});

it('writes no certificate for an infeasible problem, and says so', async () => {
  const path = join(folder, 'none.json');
  const { notes } = await fit(WINE, { k: 1, include: [1, 2], certificate: path });
  expect(notes.at(-1)).toBe(`there is no component, so ${path} is not written.`);
  expect(existsSync(path)).toBe(false);
});

it('exits with 0 for a proof, 1 for one that fails, and 2 for a file that is none', async () => {
  const resaved = write('wine.tsv', readFileSync(WINE, 'utf8').replaceAll(',', '\t'));
  expect((await runCli(['fit', WINE, '-k', '5', '--drop', 'ash', '--certificate', certificate])).code).toBe(
    0,
  );
  const other = write('other.csv', readFileSync(WINE, 'utf8').replace('14.23', '14.24'));
  const runs = [
    [certificate, resaved],
    [certificate, other],
    [WINE, certificate],
  ].map((files) => runCli(['verify', ...files]));
  const [good, wrong, swapped] = await Promise.all(runs);
  expect([good.code, wrong.code, swapped.code]).toEqual([0, 1, 2]);
  expect(good.stdout).toMatch(/drop = \["ash"\][^]*3\.439782, for any 5 features[^]*verified/);
  expect(wrong.stderr).toContain('it is for other data');
  expect(swapped.stderr).toContain('is not a certificate');
});

describeWithShared('the published optima', () => {
  const rows = referenceRows('reference/optima.tsv').filter(
    ({ file, k }) => IS_THOROUGH || (file.includes('.matrix') && k <= 20),
  );
  it.each(rows)('$file, k = $k', async ({ file, k, optimum }) => {
    await fit(sharedPath(`data/${file}`), { k: Number(k), matrix: file.includes('.matrix'), certificate });
    const [{ objective, gap }] = (await verified(sharedPath(`data/${file}`))).components;
    expect(objective).toBeCloseTo(Number(optimum), 5);
    expect(gap).toBeLessThanOrEqual(1e-6);
  });
});
