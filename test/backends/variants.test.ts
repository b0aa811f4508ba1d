import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { GENERAL_BACKENDS } from '../../src/analysis/general/registry.js';
import { sigmaOfMatrix, sigmaOfObservations } from '../../src/analysis/sigma.js';
import { solveByCuts } from '../../src/backends/algorithm-one.js';
import { solveConic } from '../../src/backends/general.js';
import { solveNatively } from '../../src/backends/native.js';
import { readTable } from '../../src/data/read-table.js';
import { entryOf } from '../../src/linalg/symmetric.js';
import { countRow, maskOf, meets, randomSide, range, variantOptimum } from '../oracle/variant-instances.js';
import { fewRuns } from '../support/depth.js';
import { covarianceOf, denseOf, factorModel, gaussian, gramOf, table } from '../support/instances.js';
import { describeWithShared, referenceRows, sharedPath } from '../support/shared.js';

const SETTINGS = { method: 'exact', gap: 1e-6, deadline: Infinity, threads: 1 };

const problemOf = (matrix, cardinality, rest) => ({
  kind: 'sparse-eigenvalue',
  matrix,
  cardinality,
  scale: 1,
  offset: 0,
  ...rest,
});

const sideOf = (size, ...rows) => ({ side: { size, rows } });

const costRow = (name, values, lower, upper) => ({
  name,
  columns: range(values.length),
  values,
  lower,
  upper,
});

const byCuts = (problem, cuts = 'tree') =>
  solveByCuts(problem, SETTINGS, (master, start) =>
    solveConic(master, GENERAL_BACKENDS.highs, { ...SETTINGS, cuts, start }),
  );

it('Algorithm 1 agrees with enumeration under random side constraints', async () => {
  const cuts = fc.constantFrom('tree', 'tree', 'theorem5');
  await fc.assert(
    fc.asyncProperty(
      fc.noBias(fc.nat()),
      fc.integer({ min: 1, max: 4 }),
      cuts,
      async (seed, cardinality, kind) => {
        const rows = covarianceOf(factorModel(seed, 12, 6, seed % 3));
        const side = randomSide(seed, 6, cardinality);
        const optimum = variantOptimum({ rows, cardinality, side });
        const { status, objective, solution, conflict } = await byCuts(
          problemOf(denseOf(rows), cardinality, { side }),
          kind,
        );
        if (optimum === -Infinity)
          return void expect([status, conflict.length > 0]).toEqual(['infeasible', true]);
        expect(status).toBe('optimal');
        expect(objective / optimum).toBeCloseTo(1, 5);
        expect(solution.support.length).toBeLessThanOrEqual(cardinality);
        expect(solution.marked).toEqual(expect.arrayContaining(solution.support));
        expect(meets(side.rows, maskOf(solution.marked))).toBe(true);
      },
    ),
    fewRuns(1 / 5),
  );
}, 60_000);

describe('the native engine', () => {
  const size = 120;
  const all = range(size);
  const matrix = gramOf(factorModel(1, 30, size), 'correlation');
  const normal = gaussian(1);
  const solve = (rows, settings = {}) =>
    solveNatively(problemOf(matrix, 10, sideOf(size, ...rows)), { ...SETTINGS, ...settings });

  it('refutes impossible counts and budgets without trying every choice', async () => {
    const groups = range(12).map((group) => countRow(`group[${group + 1}]`, range(10, 10 * group), 1, 1));
    const crowded = await solve([...groups, countRow('budget', all, 0, 10)]);
    expect(crowded).toMatchObject({ status: 'infeasible', objective: -Infinity });
    expect(crowded.solution).toBeUndefined();
    expect(crowded.conflict).toHaveLength(12);

    const prices = all.map(() => 3 + Math.tanh(normal()));
    const weights = prices.map((price) => 6 - price);
    const { conflict } = await solve([
      countRow('count', all, 10, 10),
      countRow('spare', [0, 1], 0, 1),
      costRow('price', prices, 0, 29),
      costRow('weight', weights, 0, 29),
    ]);
    expect(conflict).toEqual(['count', 'price', 'weight']);
  });

  it('stops on time while it still looks for an allowed support', async () => {
    const even = all.map(() => 2 * Math.round(1e3 * Math.abs(normal())));
    const outcome = await solve([costRow('odd', even, 20001, 20001)], { deadline: performance.now() + 50 });
    expect(outcome).toMatchObject({ status: 'limit', objective: -Infinity });
    expect(outcome.solution).toBeUndefined();
  });

  it('measures a row by the terms that z takes, not by a huge one that it leaves', async () => {
    const costs = all.map((feature) => (feature === 0 ? 1e15 : 0.1));
    const { solution } = await solve([costRow('cost', costs, -Infinity, 0.3)]);
    expect(solution.marked).toHaveLength(3);
  });

  it('proves non-negative loadings on thousands of features', async () => {
    const wide = gramOf(factorModel(2, 40, 3000, 6), 'correlation');
    const { status, solution } = await solveNatively(problemOf(wide, 5, { nonnegative: true }), SETTINGS);
    expect(status).toBe('optimal');
    expect(Math.min(...solution.loadings)).toBeGreaterThan(0);
  });
});

describeWithShared('the reference variants', () => {
  const all = range(13);
  const budget = countRow('budget', all, 0, 5);
  const bordered = (matrix) =>
    denseOf(table(13, 13, (i, j) => (i < 6 === j < 6 ? 0 : entryOf(matrix, Math.min(i, j), Math.max(i, j)))));
  const problems = {
    'nonnegative k=5': (matrix) => problemOf(matrix, 5, { nonnegative: true }),
    'nonnegative k=10': (matrix) => problemOf(matrix, 10, { nonnegative: true }),
    'rectangular k=3, A = rows 1..6 and columns 7..13': (matrix) =>
      problemOf(
        bordered(matrix),
        6,
        sideOf(13, countRow('u', range(6), 0, 3), countRow('v', range(7, 6), 0, 3)),
      ),
    'sparse-pca k=5, z[3] == 1, z[1] + z[2] <= 1': (matrix) =>
      problemOf(matrix, 5, sideOf(13, budget, countRow('in', [2], 1, 1), countRow('one', [0, 1], 0, 1))),
    'sparse-pca k=5, sum(i * z[i] for i in 1..p) <= 20': (matrix) =>
      problemOf(matrix, 5, sideOf(13, budget, costRow('cost', range(13, 1), 0, 20))),
  };

  it.each(Object.keys(problems))(
    '%s',
    async (title) => {
      const row = referenceRows('reference/variants.tsv').find(
        ({ model, settings }) => `${model} ${settings}` === title,
      );
      const sigmas = {
        pitprops: sigmaOfMatrix(await readTable(sharedPath('data/pitprops.matrix.csv'))),
        wine: sigmaOfObservations(await readTable(sharedPath('data/wine.csv')), 'correlation'),
      };
      for (const [name, { matrix }] of Object.entries(sigmas)) {
        const problem = problems[title](matrix);
        const outcomes = [await solveNatively(problem, SETTINGS)];
        if (problem.side) outcomes.push(await byCuts(problem));
        for (const { status, objective } of outcomes) {
          expect(status).toBe('optimal');
          expect(objective).toBeCloseTo(Number(row[name]), 5);
        }
      }
    },
    60_000,
  );
});
