import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createOperator } from '../../src/linalg/operator.js';
import { complete } from '../../src/linalg/task.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { Search } from '../../src/oracle/search.js';
import { enumeratedOptimum, largestEigenvalue, subsets } from '../support/enumeration.js';
import { exactly, isPositiveDefinite } from '../support/exact.js';
import { covarianceOf, denseOf, factorModel, gramOf, smallInstances, table } from '../support/instances.js';

/** Runs `use` on a search, whose `view()` is its state in the data's own unit. */
function withSearch(matrix, options, use, instructions = 'simd') {
  const workspace = Workspace.acquire(instructions);
  const operator = createOperator(workspace, matrix);
  const search = new Search(operator, { gap: 1e-6, ...options });
  const view = () => ({
    value: search.incumbent.value * operator.unit,
    bound: search.bound * operator.unit,
    support: [...search.incumbent.support],
    nodes: search.nodes,
  });
  use(search, view);
  const state = view();
  workspace.release();
  return state;
}

const prove = (matrix, options, instructions) =>
  withSearch(matrix, options, (search) => complete(search.prove()), instructions);

const magnitudeOf = (rows) => Math.max(...rows.flat().map(Math.abs));

/** Limits so small that a tiny problem takes the paths of a huge one. */
const tunings = {
  'as shipped': {},
  'on short lists alone': { alwaysDense: 0, largestDense: 0, listLength: 3 },
  'on lists, then dense': { alwaysDense: 3, largestDense: 7, listLength: 5 },
  'with room for one matrix': { matrixMemory: 0 },
  'with the ladder': { turn: 20, alwaysDense: 6, listLength: 6 },
};

describe.each(Object.entries(tunings))('the search %s', (_, tuning) => {
  it.each([true, false])('agrees with enumeration (heuristics: %s)', (heuristics) => {
    fc.assert(
      fc.property(
        smallInstances,
        fc.constantFrom('simd', 'scalar'),
        ({ rows, matrix, cardinality }, instructions) => {
          const optimum = enumeratedOptimum(rows, cardinality);
          const noise = 1e-14 * magnitudeOf(rows);
          const { value, bound, support } = prove(matrix, { cardinality, heuristics, tuning }, instructions);
          expect(support.length).toBeLessThanOrEqual(cardinality);
          expect(Math.abs(value - largestEigenvalue(rows, support))).toBeLessThanOrEqual(1e4 * noise);
          expect(bound).toBeGreaterThanOrEqual(optimum);
          expect(bound - value).toBeLessThanOrEqual(1e-6 * Math.abs(bound) + 1e3 * noise);
        },
      ),
    );
  });

  it('holds a valid bound wherever it is stopped, at any gap', () => {
    fc.assert(
      fc.property(
        smallInstances,
        fc.constantFrom(0, 1e-3, 0.05, 0.3),
        ({ rows, matrix, cardinality }, gap) => {
          const optimum = enumeratedOptimum(rows, cardinality);
          withSearch(matrix, { cardinality, gap, heuristics: false, tuning }, (search, view) => {
            const task = search.prove();
            do expect(view().bound).toBeGreaterThanOrEqual(optimum);
            while (!task.next().done);
            expect(view().bound).toBeGreaterThanOrEqual(optimum);
          });
        },
      ),
    );
  });
});

describe('at gap 0, in exact arithmetic', () => {
  const exceedsEverySupport = (bound, integers, cardinality) =>
    [...subsets(integers.length, cardinality)].every((support) =>
      isPositiveDefinite(support.map((i) => support.map((j) => (i === j ? bound : 0n) - integers[i][j]))),
    );

  it('the bound is above every support of a stored matrix, and within rounding of the best', () => {
    const instances = smallInstances.filter(({ rows }) => rows.length <= 7 && magnitudeOf(rows) > 0);
    fc.assert(
      fc.property(instances, fc.boolean(), ({ rows, cardinality }, heuristics) => {
        const { bound } = prove(denseOf(rows), { cardinality, gap: 0, heuristics });
        const integers = rows.map((row) => row.map(exactly));
        expect(exceedsEverySupport(exactly(bound), integers, cardinality)).toBe(true);
        expect(exceedsEverySupport(exactly(bound - 1e-10 * magnitudeOf(rows)), integers, cardinality)).toBe(
          false,
        );
      }),
    );
  });

  it('the bound is above the covariance of observations, however large their offset', () => {
    fc.assert(
      fc.property(
        fc.nat(),
        fc.constantFrom(0, 1e8, -1e15),
        fc.integer({ min: 1, max: 5 }),
        (seed, offset, cardinality) => {
          const observations = factorModel(seed, 4, 5).map((row) => row.map((cell) => cell + offset));
          const { bound } = prove(gramOf(observations), { cardinality, gap: 0 });
          const cells = observations.map((row) => row.map(exactly));
          const total = (term) => cells.reduce((sum, row) => sum + term(row), 0n);
          // n (n − 1) Σ_ij = n Σ xy − Σ x Σ y, with n = 4.
          const scaled = table(
            5,
            5,
            (i, j) => 4n * total((row) => row[i] * row[j]) - total((row) => row[i]) * total((row) => row[j]),
          );
          expect(exceedsEverySupport(12n * exactly(bound) * exactly(1), scaled, cardinality)).toBe(true);
          expect(
            exceedsEverySupport(12n * exactly(bound * (1 - 1e-10)) * exactly(1), scaled, cardinality),
          ).toBe(false);
        },
      ),
    );
  });
});

describe('beyond enumeration', () => {
  it('lists, dense matrices and the bare tree reach one optimum', () => {
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 2, max: 7 }), (seed, cardinality) => {
        const observations = factorModel(seed, 25, 90, 3);
        const expected = prove(denseOf(covarianceOf(observations)), { cardinality });
        const tuning = { alwaysDense: 20, largestDense: 40, listLength: 16 };
        const listed = prove(gramOf(observations), { cardinality, heuristics: false, tuning });
        expect(listed.bound).toBeGreaterThanOrEqual(expected.value);
        expect(listed.value / expected.value).toBeCloseTo(1, 5);
      }),
      { numRuns: 25 },
    );
  });

  it('with no limit on the support, proves the leading eigenvalue of wide data without a tree', () => {
    const observations = factorModel(1, 20, 3000);
    const { value, bound, nodes } = prove(gramOf(observations), { cardinality: 3000 });
    const means = observations[0].map((_, j) => observations.reduce((sum, row) => sum + row[j], 0) / 20);
    const products = table(20, 20, (a, b) =>
      means.reduce((sum, mean, j) => sum + (observations[a][j] - mean) * (observations[b][j] - mean), 0),
    );
    const expected = largestEigenvalue(products) / 19;
    expect(value / expected).toBeCloseTo(1, 10);
    expect(bound).toBeGreaterThanOrEqual(expected);
    expect(bound / expected).toBeCloseTo(1, 7);
    expect(nodes).toBe(1);
  });

  it('the ladder lowers the bound of a problem that stays open', () => {
    const matrix = gramOf(factorModel(1, 100, 200, 0), 'correlation');
    const root = withSearch(matrix, { cardinality: 10 }, (search) => complete(search.estimate('swap')));
    const later = withSearch(matrix, { cardinality: 10, hurried: true, tuning: { turn: 1e7 } }, (search) => {
      const task = search.prove();
      while (search.nodes < 2000 && !task.next().done);
    });
    expect(later.bound).toBeLessThan(0.9 * root.bound);
    expect(later.bound).toBeGreaterThan(1.001 * later.value);
  });
});

describe('the search comes to an end', () => {
  it('when asked, even if each turn of the ladder is a single sweep', () => {
    const matrix = gramOf(factorModel(1, 100, 200, 0), 'correlation');
    let longest = 0;
    const { nodes } = withSearch(matrix, { cardinality: 6, tuning: { turn: 1 } }, (search) => {
      const task = search.prove();
      for (let before = 0, done = false; !done; before = search.nodes) {
        done = task.next().done;
        longest = Math.max(longest, search.nodes - before);
      }
    });
    expect(longest).toBeLessThan(nodes / 4);
  });

  it.each([Infinity, -Infinity])('when the shift has overflowed to %d', (shift) => {
    for (const gap of [0, 1e-6]) {
      withSearch(gramOf(factorModel(1, 10, 6)), { cardinality: 3, shift, gap }, (search) => {
        const task = search.prove();
        expect(Array.from({ length: 100 }, () => task.next().done)).toContain(true);
      });
    }
  });
});

describe('the heuristics', () => {
  const estimate = (matrix, cardinality, method) =>
    withSearch(matrix, { cardinality }, (search) => complete(search.estimate(method)));

  it.each(['greedy', 'tpm', 'sort', 'swap'])('%s returns a feasible point under a valid bound', (method) => {
    fc.assert(
      fc.property(smallInstances, ({ rows, matrix, cardinality }) => {
        const { value, bound, support } = estimate(matrix, cardinality, method);
        expect(new Set(support).size).toBe(support.length);
        expect(support.length).toBeLessThanOrEqual(cardinality);
        expect(Math.abs(value - largestEigenvalue(rows, support))).toBeLessThanOrEqual(
          1e-10 * magnitudeOf(rows),
        );
        expect(bound).toBeGreaterThanOrEqual(enumeratedOptimum(rows, cardinality));
      }),
    );
  });

  it('greedy is forward selection, and sort takes the largest variances', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const rows = covarianceOf(factorModel(seed, 15, 12, 3));
        const byVariance = rows.map((_, i) => i).sort((i, j) => rows[j][j] - rows[i][i]);
        const chosen = [byVariance[0]];
        while (chosen.length < 5) {
          const gain = (j) => (chosen.includes(j) ? -Infinity : largestEigenvalue(rows, [...chosen, j]));
          chosen.push(byVariance.reduce((best, j) => (gain(j) > gain(best) ? j : best)));
        }
        expect(new Set(estimate(denseOf(rows), 5, 'greedy').support)).toEqual(new Set(chosen));
        expect(new Set(estimate(denseOf(rows), 5, 'sort').support)).toEqual(new Set(byVariance.slice(0, 5)));
      }),
      { numRuns: 30 },
    );
  });

  it('swap search never loses to the truncated power method, and sometimes wins', () => {
    const gains = Array.from({ length: 30 }, (_, seed) => {
      const matrix = gramOf(factorModel(seed, 40, 60, 0), 'correlation');
      return estimate(matrix, 6, 'swap').value - estimate(matrix, 6, 'tpm').value;
    });
    expect(Math.min(...gains)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...gains)).toBeGreaterThan(1e-3);
  });
});
