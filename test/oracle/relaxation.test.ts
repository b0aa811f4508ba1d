import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createOperator } from '../../src/linalg/operator.js';
import { buildRowLists } from '../../src/linalg/row-lists.js';
import { complete } from '../../src/linalg/task.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { dualBound, rowGains } from '../../src/oracle/relaxation/dual.js';
import { solveByGmres } from '../../src/oracle/relaxation/gmres.js';
import { buildGraph } from '../../src/oracle/relaxation/graph.js';
import { RowRelaxation } from '../../src/oracle/relaxation/relaxation.js';
import { enumeratedOptimum } from '../support/enumeration.js';
import { denseOf, factorModel, gaussian, gramOf, smallInstances, table } from '../support/instances.js';
import { feasibleValue, noiseOf } from '../support/relaxed-point.js';

function withOperator(matrix, use) {
  const workspace = Workspace.acquire();
  try {
    return use(createOperator(workspace, matrix));
  } finally {
    workspace.release();
  }
}

const boundAt = (operator, k, parameters, lists?) =>
  dualBound(operator, k, parameters, complete(rowGains(operator, parameters, k, lists))) * operator.unit;

/** Runs at most `steps` steps. `certified` is the bound of the final parameters, evaluated afresh without lists. */
const relax = (matrix, cardinality, options = {}, steps = Infinity) =>
  withOperator(matrix, (operator) => {
    const relaxation = new RowRelaxation(operator, {
      cardinality,
      gap: 1e-6,
      offset: 0,
      threads: 1,
      ...options,
    });
    const task = relaxation.solve();
    for (let step = 0; step < steps && !task.next().done; step++);
    const { point, bound, parameters } = relaxation;
    const certified = boundAt(operator, cardinality, parameters);
    return { point, value: point.value * operator.unit, bound: bound * operator.unit, certified };
  });

function expectSound({ rows, matrix, cardinality }, { point, value, bound, certified }) {
  const noise = noiseOf(rows);
  expect(Math.abs(feasibleValue(matrix, cardinality, point) - value)).toBeLessThanOrEqual(noise);
  expect(bound).toBeGreaterThanOrEqual(value);
  expect(bound).toBeGreaterThanOrEqual(enumeratedOptimum(rows, cardinality) - noise / 100);
  expect(Math.abs(certified - bound)).toBeLessThanOrEqual(noise);
}

describe('the dual function', () => {
  const draws = fc.record({
    seed: fc.nat(),
    threshold: fc.constantFrom(0, 0.1, 0.3, 0.6, 1, 2),
    shift: fc.constantFrom(-3, 0, 0.5, 1, 4, 1e6),
    spread: fc.constantFrom(0, 1, 100),
    listLength: fc.integer({ min: 1, max: 12 }),
  });

  it('bounds the relaxation at any parameters, and lists do not change it', () => {
    fc.assert(
      fc.property(smallInstances, draws, ({ rows, matrix, cardinality }, draw) => {
        const { value } = relax(matrix, cardinality);
        withOperator(matrix, (operator) => {
          const normal = gaussian(draw.seed);
          const parameters = {
            threshold: draw.threshold * operator.largest,
            shift: draw.shift * operator.largest,
            weights: Float64Array.from(rows, () => Math.exp(draw.spread * normal())),
          };
          const lists = complete(buildRowLists(operator, draw.listLength, 1));
          const bound = boundAt(operator, cardinality, parameters);
          expect(bound).toBeGreaterThanOrEqual(value);
          expect(bound).toBeGreaterThanOrEqual(enumeratedOptimum(rows, cardinality) - noiseOf(rows) / 100);
          const listed = boundAt(operator, cardinality, parameters, lists);
          expect(Math.abs(listed - bound)).toBeLessThanOrEqual(noiseOf(rows));
        });
      }),
    );
  });

  it('is not below the optimum where it is tight', () => {
    // On a matrix of ones the optimum is k, and so is the dual function at a = 1, λ = (1 − ρ) k / 2.
    for (let k = 2; k < 40; k++) {
      withOperator(denseOf(table(k, k, () => 1)), (operator) => {
        for (const threshold of [0, 0.1, 1 / 3, 1 - 1e-9, 1]) {
          const shift = ((1 - threshold) * k) / 2;
          const bound = boundAt(operator, k, { threshold, shift, weights: new Float64Array(k).fill(0.7) });
          expect(bound).toBeGreaterThanOrEqual(k);
          expect(bound).toBeLessThan(k + 1e-9);
        }
      });
    }
  });

  it.each([
    { threshold: -0.1 },
    { shift: NaN },
    { shift: -1e300 },
    { weights: Float64Array.of(1, 0) },
    { weights: Float64Array.of(1, Infinity) },
  ])('proves nothing at %o', (change) => {
    const parameters = { threshold: 0, shift: 0, weights: Float64Array.of(1, 1), ...change };
    const bound = withOperator(denseOf(table(2, 2, () => 1)), (operator) => boundAt(operator, 2, parameters));
    expect(bound).toBe(Infinity);
  });
});

describe('the relaxation', () => {
  it('closes its gap, also from short lists and a small working set', () => {
    fc.assert(
      fc.property(
        smallInstances,
        fc.integer({ min: 1, max: 12 }),
        fc.nat(3),
        (instance, listLength, spare) => {
          const { rows, matrix, cardinality } = instance;
          const result = relax(matrix, cardinality, { listLength, firstSize: cardinality + spare });
          expectSound(instance, result);
          expect(result.bound - result.value).toBeLessThanOrEqual(
            1e-6 * Math.abs(result.bound) + 100 * noiseOf(rows),
          );
        },
      ),
    );
  });

  it('is sound when stopped after any number of steps', () => {
    fc.assert(
      fc.property(smallInstances, fc.noBias(fc.nat(250)), (instance, steps) => {
        const { matrix, cardinality } = instance;
        expectSound(instance, relax(matrix, cardinality, { listLength: 2, firstSize: cardinality }, steps));
      }),
    );
  });

  it('is sound with room for only a few entries', () => {
    fc.assert(
      fc.property(smallInstances, fc.integer({ min: 1, max: 12 }), (instance, edgeLimit) => {
        const { matrix, cardinality } = instance;
        const result = relax(matrix, cardinality, { edgeLimit });
        expectSound(instance, result);
        expect(result.point.values.length).toBeLessThanOrEqual(matrix.size + edgeLimit);
        expect(result.bound).toBeGreaterThanOrEqual(relax(matrix, cardinality).value);
      }),
    );
  });

  it('finds the same optimum on a working set as on all the features', () => {
    const matrix = gramOf(factorModel(3, 25, 300, 4), 'correlation');
    const [part, whole] = [relax(matrix, 6, { listLength: 8 }), relax(matrix, 6, { firstSize: 300 })];
    expect(part.point.z.filter((share) => share > 0).length).toBeLessThan(300);
    expect(part.bound).toBeGreaterThanOrEqual(whole.value);
    expect(part.bound).toBeLessThanOrEqual(whole.value * (1 + 2e-6));
  });
});

it('keeps in a graph exactly the entries above its floor', () => {
  const rows = table(12, 12, (i, j) => Math.sin((i + 1) * (j + 1)) + (i === j ? 0.5 : 0));
  withOperator(denseOf(rows), (operator) => {
    const { entries, floor } = complete(buildGraph(operator, operator.everything, 20));
    const above = rows.flatMap((row, i) => row.slice(0, i).filter((entry) => Math.abs(entry) > floor));
    expect([...entries]).toEqual(above);
    expect(entries.length).toBeGreaterThanOrEqual(10);
  });
});

it('solves an unsymmetric system by GMRES', () => {
  const rows = table(9, 9, gaussian(4));
  const multiply = (vector) =>
    Float64Array.from(rows, (row) => row.reduce((sum, entry, j) => sum + entry * vector[j], 0));
  const wanted = Float64Array.from(rows.keys());
  const solution = complete(solveByGmres(multiply, multiply(wanted), 1e-11));
  solution.forEach((entry, i) => expect(entry).toBeCloseTo(i, 8));
});
