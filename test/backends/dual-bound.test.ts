import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dualBound } from '../../src/backends/layers/dual-bound.js';
import { columnOf, constantOf } from '../../src/problem/conic.js';

const [x, y] = [columnOf(0), columnOf(1)];
const objective = { columns: [0, 1], values: [3, 4], constant: 1 };
const boxOf = (reach) => ({ lower: Float64Array.of(-reach, -reach), upper: Float64Array.of(reach, reach) });

/** The unit disc, on which the objective reaches 6, with its exact multipliers. */
const DISCS = [
  [{ cone: 'second-order', rows: [constantOf(1), x, y] }, [5, -3, -4]],
  [{ cone: 'rotated', rows: [constantOf(1), constantOf(0.5), x, y] }, [2.5, 5, -3, -4]],
];

it.each(DISCS)('is the optimum at exact multipliers, and above it at any others: %j', (disc, exact) => {
  const boundAt = (weights, reach = 1) =>
    dualBound(objective, new Map([[disc, Float64Array.from(weights)]]), boxOf(reach), new Float64Array(2));
  expect(boundAt(exact).proved).toBeCloseTo(6, 9);
  expect(boundAt(exact, Infinity).proved).toBe(Infinity);
  expect(boundAt(exact, Infinity).estimated).toBeCloseTo(6, 9);
  const errors = fc.array(fc.double({ min: -1, max: 1, noNaN: true }), { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(errors, fc.constantFrom(1e-14, 1e-6, 0.1, 20), (noise, size) => {
      expect(boundAt(exact.map((weight, at) => weight + size * noise[at])).proved).toBeGreaterThanOrEqual(6);
    }),
  );
});
