import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { prepare } from '../../src/analysis/prepare.js';
import { solveConic } from '../../src/backends/general.js';
import { continuousSolver } from '../../src/backends/layers/continuous.js';
import { interiorPoint } from '../../src/backends/sdp/interior/interior-point.js';
import { splitting } from '../../src/backends/sdp/splitting/splitting.js';
import { Packing } from '../../src/backends/sdp/standard-form.js';
import { sdp } from '../../src/backends/solvers/sdp.js';
import { fit, solve } from '../../src/index.js';
import { runCli, WINE } from '../support/cli.js';
import { fewRuns, IS_THOROUGH } from '../support/depth.js';
import { enumeratedOptimum, largestEigenvalue } from '../support/enumeration.js';
import { covarianceOf, factorModel, smallInstances } from '../support/instances.js';
import { describeWithShared, referenceRows, sharedPath, sigmaOption } from '../support/shared.js';

const RELAXATIONS = [
  'l1',
  'boolean',
  'strong',
  'strong-minors',
  'strong-rows',
  'factor',
  'factor-strong',
  'doubly-nonnegative',
];
const NOT_COVARIANCES = ['indefinite', 'ties', 'hollow', 'negative'];
const onWine = (k) => ({ cor: { Sigma: WINE }, set: { k } });

const instancesFor = (name) =>
  smallInstances.filter(
    ({ rows, kind }) => !name.startsWith('factor') || (rows.length <= 6 && !NOT_COVARIANCES.includes(kind)),
  );

describe.each(RELAXATIONS)('%s', (name) => {
  it('has a proved bound above the optimum, and rounds to a component below it', async () => {
    await fc.assert(
      fc.asyncProperty(instancesFor(name), async ({ rows, cardinality: k }) => {
        const { bound, boundKind, rounded } = await solve(`relaxations/${name}`, {
          data: { Sigma: rows },
          set: { k },
          gap: 1e-4,
          backend: name === 'strong-rows' ? 'native' : 'sdp',
        });
        const optimum = enumeratedOptimum(rows, k);
        const rounding = 1e-12 * Math.max(...rows.flat().map(Math.abs));
        expect(bound).toBeGreaterThanOrEqual(optimum - rounding);
        expect(boundKind === 'proved' || bound === 0).toBe(true);
        expect(rounded.features.length).toBeLessThanOrEqual(k);
        const support = rounded.features.map((feature) => feature - 1);
        expect(Math.abs(rounded.objective - largestEigenvalue(rows, support))).toBeLessThanOrEqual(rounding);
      }),
      fewRuns(0.12),
    );
  });

  it.each([
    ['the interior-point method', interiorPoint],
    ['the splitting method', splitting],
  ])('keeps a proved bound when %s is stopped early', async (_, method) => {
    let open = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.nat(),
        fc.integer({ min: 2, max: 4 }),
        fc.integer({ min: 1, max: 4 }),
        async (seed, k, looks) => {
          const rows = covarianceOf(factorModel(seed, 9, 5));
          const { route } = await prepare(
            `relaxations/${name}`,
            { data: { Sigma: rows }, set: { k } },
            { recognition: false },
          );
          const stoppedEarly = (program) => {
            const packing = new Packing(program);
            let seen = 0;
            const { pair } = method(packing.form, {
              accuracy: 1e-9,
              deadline: Infinity,
              watch: () => ++seen >= looks,
            });
            return { status: 'stopped', isFinal: true, iterate: packing.unpack(pair) };
          };
          const backend = { ...sdp, open: async (master) => continuousSolver(master, stoppedEarly) };
          const outcome = await solveConic(route.problem, backend, {
            gap: 1e-6,
            deadline: Infinity,
            cuts: 'tree',
          });
          expect(outcome.boundKind).toBe('proved');
          expect(outcome.bound).toBeGreaterThanOrEqual(enumeratedOptimum(rows, k));
          expect(route.relaxedAt(outcome.point ?? outcome.guess).scores).toHaveLength(5);
          if (outcome.status !== 'optimal') open++;
        },
      ),
      { numRuns: 6 },
    );
    expect(open).toBeGreaterThan(0);
  });
});

describeWithShared('the reference values', () => {
  const rows = referenceRows('reference/relaxations.tsv').filter(
    ({ file, k }) => IS_THOROUGH || (file === 'wine.csv' && k === '5'),
  );
  const runs = rows.flatMap((row) =>
    (/minors|rows/.test(row.model) ? ['auto', 'scs'] : ['auto']).map((backend) => ({ ...row, backend })),
  );
  it.each(runs)('$model on $file at k = $k, by $backend', async ({ model, file, k, value, backend }) => {
    const result = await solve(`relaxations/${model}`, {
      ...sigmaOption(file),
      set: { k: Number(k) },
      backend,
    });
    const expected = backend === 'scs' ? backend : model === 'strong-rows' ? 'native' : 'sdp';
    expect(result).toMatchObject({ status: 'optimal', boundKind: 'proved', backend: expected });
    expect(Math.abs(result.objective - value)).toBeLessThan(1e-5);
    expect(result.bound).toBeGreaterThan(value - 5.1e-7);
  });

  const files = referenceRows('formats/expected.tsv').filter(
    (row) => /SDP/.test(row.class) && row.size === 'small',
  );
  it.each(files)('$file is $status on sdp', async ({ file, status, objective }) => {
    const result = await solve(sharedPath(`formats/${file}`), { backend: 'sdp' });
    expect(result.status).toBe(status);
    if (status === 'optimal') expect(result.objective / objective).toBeCloseTo(1, 5);
  });
});

it.runIf(IS_THOROUGH)('tightens the minors with each round of eigenvector cuts', async () => {
  const bounds = [];
  for (const rounds of [0, 2]) {
    const result = await solve('relaxations/strong', { ...onWine(10), backend: 'scs', rounds, gap: 1e-4 });
    expect(result).toMatchObject({ status: 'limit', objective: null, boundKind: 'proved' });
    expect(result.rounded.features).toHaveLength(10);
    bounds.push(result.bound);
  }
  expect(bounds[0]).toBeCloseTo((await solve('relaxations/strong-minors', onWine(10))).bound, 3);
  expect(bounds[1]).toBeLessThan(bounds[0] - 0.01);
  expect(bounds[1]).toBeGreaterThan((await solve('relaxations/strong', onWine(10))).objective);
});

it('reports a bound, and no point, when the rounds of eigenvector cuts run out', async () => {
  const options = { ...onWine(5), columns: ['1..7'], gap: 1e-4 };
  const result = await solve('relaxations/strong', { ...options, backend: 'scs', rounds: 0 });
  expect(result).toMatchObject({ status: 'limit', objective: null, boundKind: 'proved' });
  expect(result.bound).toBeCloseTo((await solve('relaxations/strong-minors', options)).bound, 2);
});

it.skipIf(spawnSync('csdp').error)('gets the same value and a proved bound from csdp', async () => {
  const [ours, theirs] = await Promise.all(
    ['sdp', 'csdp'].map((backend) => solve('relaxations/strong', { ...onWine(5), backend })),
  );
  expect(theirs).toMatchObject({ status: 'optimal', boundKind: 'proved', backend: 'csdp' });
  expect(theirs.bound).toBeCloseTo(ours.bound, 4);
});

it.runIf(IS_THOROUGH)('samples the same roundings from the same seed, and keeps the best', async () => {
  const rounded = async (seed) =>
    (await solve('relaxations/doubly-nonnegative', { ...onWine(4), columns: ['5..12'], seed })).rounded;
  const results = await Promise.all([1, 1, 2, 3].map(rounded));
  expect(results[0]).toEqual(results[1]);
  const { objective: optimum } = await fit(WINE, { k: 4, columns: ['5..12'] });
  for (const { objective } of results)
    expect(objective / optimum).toSatisfy((share) => share > 0.9 && share < 1 + 1e-12);
});

it('gives no rounding that breaks a constraint on z', async () => {
  const text = 'include "relaxations/strong.spca"\nsubject to\n  cheap: z["flavanoids"] <= 0.9';
  const { rounded, notes } = await solve({ text }, onWine(5));
  expect([rounded, notes]).toEqual([undefined, [expect.stringMatching(/rounding violates .*cheap/)]]);
});

describe('--method relax', () => {
  it('rounds the strongest relaxation that fits', async () => {
    const exact = await fit(WINE, { k: 5 });
    const relaxed = await fit(WINE, { k: 5, method: 'relax' });
    expect(relaxed).toMatchObject({
      status: 'feasible',
      relaxation: 'strong',
      backend: 'sdp',
      boundKind: 'proved',
    });
    expect(relaxed.components[0].features).toEqual(exact.components[0].features);
    expect(relaxed.rounded.objective).toBe(relaxed.components[0].variance);
    expect(relaxed.bound).toBeCloseTo((await solve('relaxations/strong', onWine(5))).bound, 3);
  });

  it.each([
    ['wide data', factorModel(1, 20, 700), {}],
    ['no time', factorModel(1, 20, 30), { timeLimit: 0 }],
  ])('falls back on the matrix-free bound with %s', async (_, observations, options) => {
    const relaxed = await fit(observations, { k: 3, method: 'relax', ...options });
    const { objective: optimum } = await fit(observations, { k: 3 });
    expect(relaxed).toMatchObject({ relaxation: 'strong-rows', backend: 'native' });
    expect(relaxed.bound).toBeGreaterThanOrEqual(optimum);
    expect(relaxed.objective).toBeLessThanOrEqual(optimum + 1e-5);
  });
});

it('prints the rounded component', async () => {
  const { stdout } = await runCli([
    'solve',
    'relaxations/factor',
    '--cor',
    `Sigma=${WINE}`,
    '--set',
    'k=5',
    '--columns',
    '6..12',
  ]);
  expect(stdout).toMatch(/^P: \d+ non-zeros of 7 x 7 x 7$/m);
  expect(stdout).toMatch(
    /rounded to 3\.43\d+, a gap of \d\.\d+% to the bound:\nfeature +loading\nflavanoids/,
  );
});
