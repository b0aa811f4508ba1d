import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Affine, Box, Cone, ConicConstraint } from '../../src/problem/conic.js';
import { impliedBox, largestValue } from '../../src/problem/propagation.js';

/** The coefficients of the columns, then the constant. */
function row(...numbers: number[]): Affine {
  const columns = [...numbers.keys()].slice(0, -1).filter((column) => numbers[column] !== 0);
  return { columns, values: columns.map((column) => numbers[column]), constant: numbers.at(-1)! };
}
const inCone = (cone: Cone, ...rows: Affine[]): ConicConstraint => ({ name: 'c', cone, rows });
const boxOf = (...ends: number[][]): Box => ({
  lower: Float64Array.from(ends, ([low]) => low),
  upper: Float64Array.from(ends, ([, high]) => high),
});
const FREE = [-Infinity, Infinity];
const endsOf = (box?: Box) =>
  box && [...box.lower].map((low, at) => [low, box.upper[at]].map((end) => Number(end.toFixed(9)) + 0));

// prettier-ignore
it.each([
  ['a chain of rows', [inCone('nonnegative', row(-1, 1, 0)), inCone('nonnegative', row(0, -2, 3))], [[-Infinity, 1.5], [-Infinity, 1.5]]],
  ['a simplex', [inCone('zero', row(1, 1, -1)), inCone('nonnegative', row(1, 0, 0)), inCone('nonnegative', row(0, 1, 0))], [[0, 1], [0, 1]]],
  ['a ball', [inCone('second-order', row(0, 0, 2), row(1, 0, -1), row(0, 2, 0))], [[-1, 3], [-1, 1]]],
  ['a rotated cone', [inCone('rotated', row(1, 0, 0), row(0, 0, 2), row(0, 1, 0)), inCone('nonnegative', row(-1, 0, 4))], [[0, 4], [-4, 4]]],
  ['a semidefinite matrix', [inCone('semidefinite', row(1, 0, 0), row(0, 1, 0), row(-1, 0, 2))], [[0, 2], [-2, 2]]],
  ['nothing', [inCone('zero', row(1, 1, 0))], [FREE, FREE]],
  ['a contradiction', [inCone('nonnegative', row(1, 0, -2)), inCone('nonnegative', row(-1, 0, 1))], undefined],
  ['a false constant', [inCone('nonnegative', row(0, 0, -1))], undefined],
])('finds the box of %s', (_, constraints, ends) => {
  expect(endsOf(impliedBox(constraints, [], boxOf(FREE, FREE)))).toEqual(ends);
});

it('rounds integer columns inwards, and leaves its input alone', () => {
  const start = boxOf([0.2, 9]);
  expect(endsOf(impliedBox([inCone('nonnegative', row(-0.1, 0.3))], [0], start))).toEqual([[1, 3]]);
  expect(impliedBox([inCone('zero', row(2, -3))], [0], start)).toBeUndefined();
  expect(start).toEqual(boxOf([0.2, 9]));
});

it('never cuts off a point that satisfies the constraints exactly', () => {
  // Whole numbers keep the truth exact, while division by them still rounds.
  const whole = fc.oneof(fc.integer({ min: -7, max: 7 }), fc.constantFrom(0, 3e6, -1e5));
  const triple = fc.array(whole, { minLength: 3, maxLength: 3 });
  const gap = fc.constantFrom(0, 1, 1e9, Infinity);
  const shapes = fc.constantFrom<[Cone, number[]]>(
    ['zero', [0]],
    ['nonnegative', [0]],
    ['nonnegative', [2]],
    ['second-order', [5, 3, -4]],
    ['second-order', [0, 0]],
    ['rotated', [2, 9, -6]],
    ['semidefinite', [4, -6, 9]],
    ['semidefinite', [1, 2, 4, -3, -6, 9]],
  );
  const constraints = fc.array(fc.tuple(shapes, fc.array(triple, { minLength: 6, maxLength: 6 })), {
    maxLength: 5,
  });
  const gaps = fc.array(fc.tuple(gap, gap), { minLength: 3, maxLength: 3 });
  const property = fc.property(
    triple,
    constraints,
    gaps,
    fc.subarray([0, 1, 2]),
    (x, drawn, room, integers) => {
      const through = (slopes: number[], value: number) =>
        row(
          ...slopes,
          slopes.reduce((rest, slope, at) => rest - slope * x[at], value),
        );
      const made = drawn.map(([[cone, values], slopes]) =>
        inCone(cone, ...values.map((value, at) => through(slopes[at], value))),
      );
      const box = impliedBox(
        made,
        integers,
        boxOf(...x.map((value, at) => [value - room[at][0], value + room[at][1]])),
      )!;
      expect(x.every((value, at) => box.lower[at] <= value && value <= box.upper[at])).toBe(true);
      expect(largestValue(through(x, 1), box)).toBeGreaterThanOrEqual(1);
    },
  );
  fc.assert(property, { numRuns: 20 * fc.readConfigureGlobal().numRuns! });
});

it('leaves whole bounds on an integer that a row all but allows', () => {
  const row = { columns: [0], values: [-1], constant: 1 - 5e-7 };
  const start = { lower: Float64Array.of(5e-7), upper: Float64Array.of(1) };
  const box = impliedBox([{ name: 'near', cone: 'nonnegative', rows: [row] }], [0], start);
  expect([box.lower[0], box.upper[0]]).toEqual([0, 1]);
});
