import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { searchFor, solveJointly } from '../../src/backends/joint.js';
import { createOperator } from '../../src/linalg/operator.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { CommonSearch } from '../../src/oracle/joint/common.js';
import { largestEigenvalue } from '../support/enumeration.js';
import { smallInstances } from '../support/instances.js';

const SETTINGS = { method: 'exact', gap: 1e-6, deadline: Infinity, threads: 1 };

const magnitudeOf = (rows) => Math.max(...rows.flat().map(Math.abs));
const membersOf = (mask) => [...Array(16).keys()].filter((i) => mask & (1 << i));
const masksOf = (size) => [...Array(1 << size).keys()];

function leadingSum(rows, support, rank) {
  const block = new Matrix(support.map((i) => support.map((j) => rows[i][j])));
  const unit = Math.max(block.max(), -block.min()) || 1;
  const { realEigenvalues } = new EigenvalueDecomposition(block.div(unit), { assumeSymmetric: true });
  return unit * realEigenvalues.slice(-rank).reduce((sum, value) => sum + value);
}

/** The optimum by trying everything; −Infinity if there is nothing. */
function enumerated(rows, { supports, cardinalities }) {
  const masks = masksOf(rows.length);
  const rank = cardinalities.length;
  const sizes = masks.map((mask) => membersOf(mask).length);
  if (supports === 'common') {
    const fitting = masks.filter((mask) => sizes[mask] >= rank && sizes[mask] <= cardinalities[0]);
    return Math.max(...fitting.map((mask) => leadingSum(rows, membersOf(mask), rank)));
  }
  const values = masks.map((mask) =>
    mask && sizes[mask] <= Math.max(...cardinalities) ? largestEigenvalue(rows, membersOf(mask)) : -Infinity,
  );
  let best = masks.map(() => 0);
  for (const cardinality of cardinalities) {
    best = masks.map((mask) => {
      let most = -Infinity;
      for (let part = mask; part > 0; part = (part - 1) & mask)
        if (sizes[part] <= cardinality) most = Math.max(most, values[part] + best[mask ^ part]);
      return most;
    });
  }
  return best.at(-1);
}

/** The components are what the problem asks for, and are worth the objective. */
function expectFeasible(rows, problem, { components, objective }) {
  const { supports, cardinalities, scale, offset } = problem;
  const vectors = components.map(({ support, loadings }) =>
    rows.map((_, i) => loadings[support.indexOf(i)] ?? 0),
  );
  const dot = (left, right) => left.reduce((sum, entry, i) => sum + entry * right[i], 0);
  const variances = vectors.map((x) =>
    dot(
      x,
      rows.map((row) => dot(row, x)),
    ),
  );
  const slack = 1e-10 * magnitudeOf(rows);
  expect(components).toHaveLength(cardinalities.length);
  components.forEach(({ support }, t) => {
    expect(support.length).toBeLessThanOrEqual(cardinalities[t]);
    for (let other = 0; other <= t; other++) {
      expect(dot(vectors[t], vectors[other])).toBeCloseTo(Number(other === t), 10);
      if (cardinalities[other] === cardinalities[t])
        expect(variances[other]).toBeGreaterThanOrEqual(variances[t] - slack);
    }
  });
  const used = components.flatMap(({ support }) => support);
  if (supports === 'common') expect(new Set(used).size).toBeLessThanOrEqual(cardinalities[0]);
  else expect(new Set(used).size).toBe(used.length);
  const total = variances.reduce((sum, variance) => sum + variance);
  expect(Math.abs(scale * total + offset - objective)).toBeLessThanOrEqual(scale * slack);
}

const instancesOf = (supports) =>
  fc
    .tuple(
      smallInstances,
      fc.constantFrom(2, 3, 2, 3, 1, 4),
      fc.array(fc.integer({ min: 1, max: 6 }), { maxLength: 3 }),
    )
    .map(([{ rows, matrix, cardinality }, rank, others]) => {
      const cardinalities = Array.from({ length: rank }, (_, t) =>
        supports === 'common' ? cardinality : Math.min(rows.length, others[t] ?? cardinality),
      );
      return { rows, problem: { kind: 'joint', matrix, supports, cardinalities, scale: 1, offset: 0 } };
    });

async function expectSolved({ rows, problem }) {
  const optimum = enumerated(rows, problem);
  const outcome = await solveJointly(problem, SETTINGS);
  if (optimum === -Infinity)
    return void expect(outcome).toMatchObject({ status: 'infeasible', components: [] });
  const magnitude = magnitudeOf(rows);
  expectFeasible(rows, problem, outcome);
  expect(outcome.bound).toBeGreaterThanOrEqual(optimum - 1e-14 * magnitude);
  expect(outcome.bound - outcome.objective).toBeLessThanOrEqual(1e-6 * Math.abs(optimum) + 1e-8 * magnitude);
  if (Math.abs(optimum) > 0.01 * magnitude) expect(outcome.status).toBe('optimal');
}

/** Runs a search to its end, and checks its figures wherever it can be stopped. */
function expectSoundThroughout({ rows, problem }, searchOn) {
  const optimum = enumerated(rows, problem);
  const slack = 1e-14 * magnitudeOf(rows);
  const workspace = Workspace.acquire();
  const operator = createOperator(workspace, problem.matrix);
  const search = searchOn(operator);
  for (let task = search.prove(), done = false; ; done = task.next().done) {
    expect(search.bound * operator.unit).toBeGreaterThanOrEqual(optimum - slack);
    expect(search.value * operator.unit).toBeLessThanOrEqual(optimum + 100 * slack);
    if (done) break;
  }
  expect(search.value * operator.unit).toBeGreaterThanOrEqual(
    optimum - 2e-6 * Math.abs(optimum) - 1e6 * slack,
  );
  workspace.release();
}

const hasRoom = ({ rows, problem: { supports, cardinalities } }) =>
  cardinalities.length <= (supports === 'common' ? cardinalities[0] : rows.length);

describe.each(['common', 'disjoint'])('%s supports', (supports) => {
  it('agree with enumeration', () => fc.assert(fc.asyncProperty(instancesOf(supports), expectSolved)));

  it('have a valid bound at every step', () => {
    fc.assert(
      fc.property(instancesOf(supports).filter(hasRoom), (instance) =>
        expectSoundThroughout(instance, (operator) => searchFor(operator, instance.problem, SETTINGS)),
      ),
    );
  });
});

describe('each prover of a common support', () => {
  it.each(['tree', 'chains'])('finds the optimum alone: %s', (only) => {
    const instances = instancesOf('common').filter(
      ({ problem: { cardinalities } }) => cardinalities.length < cardinalities[0],
    );
    fc.assert(
      fc.property(instances, (instance) => {
        const { cardinalities } = instance.problem;
        const options = {
          cardinality: cardinalities[0],
          rank: cardinalities.length,
          gap: 1e-6,
          shift: 0,
          only,
        };
        expectSoundThroughout(instance, (operator) => new CommonSearch(operator, options));
      }),
    );
  });
});
