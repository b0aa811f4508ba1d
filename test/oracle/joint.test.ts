import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BackendError } from '../../src/backends/backend.js';
import { solveJointly } from '../../src/backends/joint.js';
import { createOperator, WORK_PER_SLICE } from '../../src/linalg/operator.js';
import { complete } from '../../src/linalg/task.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { largestPositions } from '../../src/oracle/heuristics/ranking.js';
import { Block } from '../../src/oracle/joint/block.js';
import { Chains } from '../../src/oracle/joint/chains.js';
import { Columns } from '../../src/oracle/joint/columns.js';
import { CommonSearch } from '../../src/oracle/joint/common.js';
import { Contest } from '../../src/oracle/joint/contest.js';
import { DisjointSearch } from '../../src/oracle/joint/disjoint.js';
import { Oracle } from '../../src/oracle/joint/oracle.js';
import { PricedBound } from '../../src/oracle/joint/priced-bound.js';
import { spectralRange } from '../../src/oracle/joint/whole-spectrum.js';
import { fewRuns } from '../support/depth.js';
import { denseOf, factorModel, gramOf, smallInstances, table } from '../support/instances.js';
import { describeWithShared, referenceRows, sharedPath } from '../support/shared.js';
import { jointInstances, jointOptimum } from './joint-instances.js';
import { countRow, maskOf, meets, range } from './variant-instances.js';

const SETTINGS = { method: 'exact', gap: 1e-6, deadline: Infinity, threads: 1 };

const magnitudeOf = (rows) => Math.max(...rows.flat().map(Math.abs));
const dot = (left, right) => left.reduce((sum, entry, i) => sum + entry * right[i], 0);
const problemOf = (matrix, supports, cardinalities, more = {}) => ({
  kind: 'joint',
  matrix,
  supports,
  cardinalities,
  scale: 1,
  offset: 0,
  ...more,
});

const hasRoom = ({ rows, problem: { supports, cardinalities } }) =>
  cardinalities.length <= (supports === 'common' ? cardinalities[0] : rows.length);

/** The components are what the problem asks for, and are worth the objective. */
function expectFeasible({ rows, problem }, { components, objective }) {
  const { supports, cardinalities, side, nonnegative, scale, offset } = problem;
  const vectors = components.map(({ support, loadings }) =>
    rows.map((_, i) => loadings[support.indexOf(i)] ?? 0),
  );
  const variances = vectors.map((x) =>
    dot(
      x,
      rows.map((row) => dot(row, x)),
    ),
  );
  const slack = 1e-10 * magnitudeOf(rows);
  expect(components).toHaveLength(cardinalities.length);
  components.forEach(({ support, loadings, marked }, t) => {
    expect(support.length).toBeLessThanOrEqual(cardinalities[t]);
    if (nonnegative) expect(Math.min(...loadings)).toBeGreaterThan(0);
    if (side) expect(meets(side.rows, maskOf(marked)) && support.every((i) => marked.includes(i))).toBe(true);
    for (let other = 0; other <= t; other++) {
      expect(dot(vectors[t], vectors[other])).toBeCloseTo(Number(other === t), 10);
      if (cardinalities[other] === cardinalities[t])
        expect(variances[other]).toBeGreaterThanOrEqual(variances[t] - slack);
    }
  });
  if (supports === 'common') {
    expect(new Set(components.flatMap(({ support }) => support)).size).toBeLessThanOrEqual(cardinalities[0]);
    expect(new Set(components.map(({ marked }) => marked?.join())).size).toBe(1);
  } else {
    const claimed = components.flatMap(({ support, marked = support }) =>
      marked.filter((i) => i < rows.length),
    );
    expect(new Set(claimed).size).toBe(claimed.length);
  }
  const total = variances.reduce((sum, variance) => sum + variance);
  expect(Math.abs(scale * total + offset - objective)).toBeLessThanOrEqual(scale * slack);
}

async function expectSolved(instance) {
  const optimum = jointOptimum(instance);
  const outcome = await solveJointly(instance.problem, SETTINGS);
  if (optimum === -Infinity) {
    expect(outcome).toMatchObject({ status: 'infeasible', components: [] });
    return;
  }
  const magnitude = magnitudeOf(instance.rows);
  expectFeasible(instance, outcome);
  expect(outcome.bound).toBeGreaterThanOrEqual(optimum - 1e-14 * magnitude);
  expect(outcome.bound - outcome.objective).toBeLessThanOrEqual(1e-6 * Math.abs(optimum) + 1e-8 * magnitude);
  if (Math.abs(optimum) > 0.01 * magnitude) expect(outcome.status).toBe('optimal');
}

function withOperator(matrix, use) {
  const workspace = Workspace.acquire();
  use(createOperator(workspace, matrix));
  workspace.release();
}

/** Runs a search to the optimum, and checks its figures wherever it can be stopped. */
function expectSoundThroughout(instance, searchOn) {
  const optimum = jointOptimum(instance);
  const slack = 1e-14 * magnitudeOf(instance.rows);
  withOperator(instance.problem.matrix, (operator) => {
    const search = searchOn(operator, instance.problem);
    let leastBound = search.bound;
    for (const task = search.prove(); !task.next().done;) leastBound = Math.min(leastBound, search.bound);
    expect(Math.min(leastBound, search.bound) * operator.unit).toBeGreaterThanOrEqual(optimum - slack);
    const value = search.value * operator.unit;
    expect(value).toBeLessThanOrEqual(optimum + 100 * slack);
    expect(value).toBeGreaterThanOrEqual(optimum - 1e-6 * Math.abs(optimum) - 1e6 * slack);
  });
}

describe('a common support', () => {
  const instances = jointInstances('common');

  it('agrees with enumeration', () => fc.assert(fc.asyncProperty(instances, expectSolved)));

  it.each([
    ['as shipped', undefined],
    ['by the tree alone', 'tree'],
    ['by chains alone', 'chains'],
  ])('has a valid bound at every step, %s', (_, only) => {
    const searchOn = (operator, { cardinalities, side }) =>
      new CommonSearch(operator, {
        cardinality: cardinalities[0],
        rank: cardinalities.length,
        side,
        gap: 1e-6,
        shift: 0,
        only,
      });
    const fits = ({ problem: { cardinalities } }) =>
      cardinalities.length + Number(only === 'chains') <= cardinalities[0];
    fc.assert(fc.property(instances.filter(fits), (instance) => expectSoundThroughout(instance, searchOn)));
  });

  it('is reached by a chain at the tightest rung, from any base', () => {
    const fits = ({ problem: { cardinalities } }) => cardinalities.length < cardinalities[0];
    const property = fc.property(instances.filter(fits), fc.nat(), (instance, feature) => {
      const { matrix, cardinalities, side } = instance.problem;
      withOperator(matrix, (operator) => {
        const optimum = jointOptimum(instance) / operator.unit;
        const options = { cardinality: cardinalities[0], rank: cardinalities.length, side, gap: 0, shift: 0 };
        const contest = new Contest(operator, options);
        contest.pool = largestPositions(operator.diagonal, operator.size);
        complete(new Chains(contest).prove(optimum - 1e-12, operator.diagonal[feature % operator.size]));
        expect(contest.best).toBeGreaterThanOrEqual(optimum - 1e-9);
      });
    });
    fc.assert(property);
  });

  it('gains no more from newcomers than their shares', () => {
    const property = fc.property(
      smallInstances,
      fc.integer({ min: 1, max: 3 }),
      fc.nat(),
      ({ matrix }, rank, seed) => {
        fc.pre(matrix.size > rank);
        withOperator(matrix, (operator) => {
          const { size, everything } = operator;
          const floor = complete(spectralRange(operator, everything, rank)).least;
          const block = new Block(new Columns(operator), rank, size);
          const members = range(rank + (seed % (size - rank)));
          const newcomers = range(size).slice(members.length);
          const [whole, ...singly] = [newcomers, ...newcomers.map((j) => [j])].map((more) =>
            block.evaluate([...members, ...more]),
          );
          const value = block.load(members);
          const shares = newcomers.reduce((sum, j) => sum + block.share(j, newcomers.length, floor), 0);
          expect(value + shares).toBeGreaterThanOrEqual(whole - 1e-10);
          newcomers.forEach((j, at) => {
            const gain = singly[at] - value - 1e-10;
            if (gain > 0) expect(block.mayGain(j, gain)).toBe(true);
          });
        });
      },
    );
    fc.assert(property);
  });

  it('refuses non-negative loadings', async () => {
    const problem = problemOf(denseOf(table(3, 3, () => 1)), 'common', [2, 2], { nonnegative: true });
    await expect(solveJointly(problem, SETTINGS)).rejects.toThrow(BackendError);
  });
});

describe('disjoint supports', () => {
  const instances = jointInstances('disjoint');
  const oracleOf = ({ matrix, side, nonnegative }) => new Oracle(matrix, { side, nonnegative, gap: 0 });

  it('agree with enumeration', () => fc.assert(fc.asyncProperty(instances, expectSolved), fewRuns(0.6)));

  it('have a valid bound at every step, with no head start and little memory', () => {
    const searchOn = (operator, problem) =>
      new DisjointSearch(operator, oracleOf(problem), {
        ...problem,
        gap: 1e-6,
        shift: 0,
        headStart: 0,
        mostOpen: 2,
      });
    const property = fc.property(instances.filter(hasRoom), (instance) =>
      expectSoundThroughout(instance, searchOn),
    );
    fc.assert(property, fewRuns(0.3));
  });

  it('are bounded by prices', () => {
    const property = fc.property(instances.filter(hasRoom), (instance) => {
      const { rows, problem } = instance;
      withOperator(problem.matrix, (operator) => {
        const oracle = oracleOf(problem);
        const search = new DisjointSearch(operator, oracle, { ...problem, gap: 0.5, shift: 0 });
        complete(search.prove());
        fc.pre(search.incumbent !== undefined);
        const priced = new PricedBound(operator, oracle, problem.cardinalities);
        complete(
          priced.descend(search.incumbent, () => Math.min(priced.ceiling, search.bound + operator.largest)),
        );
        expect(priced.ceiling * operator.unit).toBeGreaterThanOrEqual(
          jointOptimum(instance) - 1e-13 * magnitudeOf(rows),
        );
      });
    });
    fc.assert(property, fewRuns(0.1));
  });

  it.each([1, 2])('are soon found infeasible when three need one of %i features', async (count) => {
    const side = { size: 100, rows: [countRow('scarce', range(count), 1, Infinity)] };
    const problem = problemOf(gramOf(factorModel(1, 30, 100)), 'disjoint', [8, 8, 8], { side });
    expect(await solveJointly(problem, SETTINGS)).toMatchObject({
      status: 'infeasible',
      conflict: ['scarce'],
    });
  });

  it('take one eigenvalue from each block, where (30) as printed takes two', async () => {
    const matrix = denseOf(table(3, 3, (i, j) => (i === j ? 1 : -0.5)));
    const { objective } = await solveJointly(problemOf(matrix, 'disjoint', [3, 3]), SETTINGS);
    expect(objective).toBeCloseTo(2.5, 12);
  });
});

describe.each(['common', 'disjoint'])('%s components', (supports) => {
  const rows = table(6, 6, (i, j) => 0.8 ** Math.abs(i - j));

  it('measure the gap on the scaled and shifted sum', async () => {
    const problem = problemOf(denseOf(rows), supports, [3, 3], { scale: 4, offset: -11 });
    const outcome = await solveJointly(problem, SETTINGS);
    expectFeasible({ rows, problem }, outcome);
    expect(outcome.status).toBe('optimal');
    expect(outcome.objective).toBeCloseTo(4 * jointOptimum({ rows, problem }) - 11, 5);
  });

  it('name the rows that cannot hold together', async () => {
    const rowsOfZ = [countRow('in', [0], 1, 1), countRow('idle', [1, 2], 0, 1), countRow('out', [0], 0, 0)];
    const problem = problemOf(denseOf(rows), supports, [3, 3], { side: { size: 6, rows: rowsOfZ } });
    expect(await solveJointly(problem, SETTINGS)).toMatchObject({
      status: 'infeasible',
      conflict: ['in', 'out'],
    });
  });

  it('have an answer and a finite bound when stopped at once', async () => {
    const problem = problemOf(gramOf(factorModel(1, 20, 200)), supports, [10, 10]);
    const { status, bound, components } = await solveJointly(problem, { ...SETTINGS, deadline: 0 });
    expect(components).toHaveLength(2);
    expect(status).toBe('limit');
    expect(bound).toBeLessThan(Infinity);
  });

  it('are found among thousands of observed features', async () => {
    const observations = factorModel(2, 40, 3000, 0);
    for (const row of observations)
      range(8).forEach((j) => (row[300 * j] = row[300 * j] / 20 + row[1 + (j % 2)] * 3));
    const problem = problemOf(gramOf(observations), supports, supports === 'common' ? [8, 8] : [4, 4]);
    const { status, components } = await solveJointly(problem, SETTINGS);
    expect(status).toBe('optimal');
    expect(new Set(components.flatMap(({ support }) => support))).toEqual(
      new Set(range(8).map((j) => 300 * j)),
    );
  });
});

describeWithShared('the reference values', () => {
  const numbersIn = (file) =>
    readFileSync(sharedPath(`data/${file}`), 'utf8')
      .trim()
      .split('\n')
      .map((line) =>
        line
          .split(',')
          .filter((cell) => cell !== '')
          .map(Number)
          .filter(Number.isFinite),
      )
      .filter((row) => row.length > 0);
  const matrices = {
    pitprops: () => denseOf(numbersIn('pitprops.matrix.csv')),
    wine: () => gramOf(numbersIn('wine.csv'), 'correlation'),
  };

  it('are listed', () => {
    expect(referenceRows('reference/variants.tsv').length).toBeGreaterThan(0);
  });

  for (const row of referenceRows('reference/variants.tsv').filter(({ model }) =>
    model.endsWith('-support'),
  )) {
    it.each(Object.keys(matrices))(`${row.model} at ${row.settings} on %s`, async (name) => {
      const [k, r] = row.settings.match(/\d+/g).map(Number);
      const problem = problemOf(matrices[name](), row.model.split('-')[0], Array(r).fill(k));
      const { status, objective, bound } = await solveJointly(problem, SETTINGS);
      expect(status).toBe('optimal');
      expect(Math.abs(objective - Number(row[name]))).toBeLessThanOrEqual(1e-6 * objective + 5e-7);
      expect(bound).toBeGreaterThanOrEqual(Number(row[name]) - 5e-7);
    });
  }
});

describe('an offer that yields while the rows are searched', () => {
  const rows = table(6, 6, (i, j) => (i === j ? 6 - i : 0));
  const side = { size: 6, rows: [countRow('budget', range(6), 0, 2), countRow('needed', [0, 5], 1, 2)] };
  const interrupted = (features, meanwhile) => {
    const workspace = Workspace.acquire();
    try {
      const operator = createOperator(workspace, denseOf(rows));
      const contest = new Contest(operator, { cardinality: 2, rank: 2, gap: 0, shift: 0, side });
      contest.variant.completion.assignment.work = WORK_PER_SLICE;
      const offer = contest.offer(features);
      expect(offer.next().done).toBe(false);
      complete(meanwhile(contest));
      complete(offer);
      return contest.incumbent;
    } finally {
      workspace.release();
    }
  };

  it('keeps its own z', () => {
    const incumbent = interrupted([0, 1], ({ variant }) => variant.allows([4, 5]));
    expect(incumbent).toMatchObject({ features: [0, 1], marked: [0, 1] });
  });

  it('does not replace a better one', () => {
    expect(interrupted([4, 5], (contest) => contest.offer([0, 1])).features).toEqual([0, 1]);
  });
});
