import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createOperator } from '../../src/linalg/operator.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { finalize } from '../../src/oracle/component.js';
import { Search } from '../../src/oracle/search.js';
import { denseOf, gaussian, table } from '../support/instances.js';
import {
  allowedSupports,
  countRow,
  maskOf,
  meets,
  range,
  variantInstances,
  variantOptimum,
} from './variant-instances.js';

const tunings = [
  {},
  { alwaysDense: 0, largestDense: 0, listLength: 3 },
  { alwaysDense: 3, largestDense: 7, listLength: 5 },
  { matrixMemory: 0 },
  { turn: 20, alwaysDense: 6, listLength: 6 },
];

/** Runs a method, and checks the bound and the incumbent wherever it could be stopped. */
function check(instance, optimum, method, options) {
  const { rows, matrix, cardinality, side, nonnegative } = instance;
  const { gap = 1e-6 } = options;
  const noise = 1e-11 * Math.max(...rows.flat().map(Math.abs));
  const workspace = Workspace.acquire();
  const operator = createOperator(workspace, matrix);
  const search = new Search(operator, { cardinality, side, nonnegative, gap, ...options });
  const task = method === 'exact' ? search.prove() : search.estimate(method);
  for (let done = false; !done;) {
    done = task.next().done;
    expect(search.bound * operator.unit).toBeGreaterThanOrEqual(optimum);
    if (!search.marked) continue;
    const marked = maskOf(search.marked);
    expect(meets(side.rows, marked) && (maskOf(search.incumbent.support) & ~marked) === 0).toBe(true);
  }
  expect(search.conflict !== undefined).toBe(optimum === -Infinity);
  if (!search.conflict) {
    const { support, loadings } = finalize(operator, search.incumbent, nonnegative);
    const terms = table(
      support.length,
      support.length,
      (i, j) => loadings[i] * loadings[j] * rows[support[i]][support[j]],
    );
    const value = terms.flat().reduce((sum, term) => sum + term);
    const bound = search.bound * operator.unit;
    expect(support.length).toBeLessThanOrEqual(cardinality);
    expect(value).toBeLessThanOrEqual(optimum + noise);
    if (nonnegative) expect(Math.min(...loadings)).toBeGreaterThan(0);
    if (method === 'exact') expect(bound - value).toBeLessThanOrEqual(gap * Math.abs(bound) + noise);
  }
  workspace.release();
  return search;
}

function checkEverything(instance, gap) {
  const optimum = variantOptimum(instance);
  for (const tuning of tunings) check(instance, optimum, 'exact', { tuning, heuristics: false });
  check(instance, optimum, 'exact', {});
  check(instance, optimum, 'exact', { tuning: tunings.at(-1), gap });
  check(instance, optimum, 'exact', { heuristics: false, gap });
  for (const method of ['greedy', 'tpm', 'sort', 'swap']) check(instance, optimum, method, {});
}

const gaps = fc.constantFrom(0, 1e-3, 0.05, 0.3);

describe('every method agrees with enumeration', () => {
  it.each(['side', 'nonnegative', 'both'])('on the variant: %s', (variant) => {
    fc.assert(fc.property(variantInstances(variant), gaps, checkEverything));
  });

  it('on rectangular matrices', () => {
    const budgets = fc.integer({ min: 1, max: 4 });
    fc.assert(
      fc.property(fc.nat(), budgets, budgets, fc.boolean(), gaps, (seed, left, right, nonnegative, gap) => {
        const block = table(4, 5, gaussian(seed));
        const rows = table(9, 9, (i, j) => (i < 4 === j < 4 ? 0 : block[Math.min(i, j)][Math.max(i, j) - 4]));
        const side = {
          size: 9,
          rows: [countRow('u', range(4), 0, left), countRow('v', range(5, 4), 0, right)],
        };
        checkEverything({ rows, matrix: denseOf(rows), cardinality: left + right, side, nonnegative }, gap);
      }),
    );
  });

  it('where strong negative entries mislead both Σ⁺ and the signed eigenvalue', () => {
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 3, max: 8 }), gaps, (seed, cardinality, gap) => {
        const normal = gaussian(seed);
        const upper = table(8, 8, () => (normal() > 0.5 ? -3 : 1) * Math.abs(1 + 0.3 * normal()));
        const rows = table(8, 8, (i, j) => (i === j ? 0 : upper[Math.min(i, j)][Math.max(i, j)]));
        checkEverything({ rows, matrix: denseOf(rows), cardinality, nonnegative: true }, gap);
      }),
    );
  });
});

it('blames a minimal set of rows', () => {
  const isFeasible = ({ rows, side }, names) =>
    allowedSupports(rows.length, 1, { ...side, rows: side.rows.filter(({ name }) => names.includes(name)) })
      .length > 0;
  const impossible = variantInstances('side').filter(
    ({ rows, side }) => allowedSupports(rows.length, 1, side).length === 0,
  );
  fc.assert(
    fc.property(impossible, (instance) => {
      const { conflict } = check(instance, -Infinity, 'exact', {});
      expect(isFeasible(instance, conflict)).toBe(false);
      for (const at of conflict.keys()) expect(isFeasible(instance, conflict.toSpliced(at, 1))).toBe(true);
    }),
  );
});
