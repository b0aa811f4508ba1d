/** Each random expression comes with its value in plain JavaScript, which is the truth that the cones must match. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { largestEigenvalue } from '../support/enumeration.js';
import { entries, maximum } from './cutting-planes.js';
import { conicOf } from './support.js';

interface Formula {
  readonly text: string;
  /** NaN outside the domain of a root. */
  readonly value: (x: number[]) => number;
}

const Q = [
  [2, -1, 0.5],
  [-1, 1, 0],
  [0.5, 0, 3],
];
const HEAD = 'param Q: symmetric[3]\nvar x: real[3] in [-2, 2]\n';
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const quad = (v: number[]) => sum(v.flatMap((a, i) => v.map((b, j) => a * b * Q[i][j])));

/** `$1` in the template stands for the first operand. */
function form(
  template: string,
  value: (...operands: number[]) => number,
  ...operands: fc.Arbitrary<Formula>[]
) {
  return fc.tuple(...operands).map((parts) => ({
    text: `(${template.replace(/\$(\d)/g, (_, at) => parts[at - 1].text)})`,
    value: (x: number[]) => value(...parts.map((part) => part.value(x))),
  }));
}

const small = fc.integer({ min: -2, max: 2 });
const entry = fc.integer({ min: 1, max: 3 });
const affine = fc.tuple(small, entry, small, entry, small).map(([a, i, b, j, c]) => ({
  text: `(${a} * x[${i}] + ${b} * x[${j}] + ${c})`,
  value: (x: number[]) => a * x[i - 1] + b * x[j - 1] + c,
}));
const three = [affine, affine, affine];

const { convex } = fc.letrec<Record<'size' | 'convex' | 'concave', Formula>>((tie) => {
  const [size, convex, concave] = [tie('size'), tie('convex'), tie('concave')];
  const depth = { maxDepth: 3, depthIdentifier: 'formula' };
  return {
    // Convex, and never negative.
    size: fc.oneof(
      depth,
      fc.oneof(
        form('abs($1)', Math.abs, affine),
        form('$1^2', (a) => a * a, affine),
        form('norm1([$1, $2])', (a, b) => Math.abs(a) + Math.abs(b), affine, affine),
        form('norm2([$1, $2, $3])', Math.hypot, ...three),
        form('square(norm2([$1, $2]))', (a, b) => a * a + b * b, affine, affine),
      ),
      form('max($1, 0)', (a) => Math.max(a, 0), convex),
      form('square($1) / 8', (a) => (a * a) / 8, size),
      form('norm2([$1, $2])', Math.hypot, size, size),
      form('abs(-$1 - 1)', (a) => a + 1, size),
    ),
    convex: fc.oneof(
      depth,
      fc.oneof(
        affine,
        form('quad([$1, $2, $3], Q)', (...v) => quad(v), ...three),
        form(
          'lambda_max([[$1, $2], [$2, $3]])',
          (a, b, c) =>
            largestEigenvalue([
              [a, b],
              [b, c],
            ]),
          ...three,
        ),
        fc.constant({ text: '(x[1]^2 - x[1] * x[2] + x[2]^2)', value: ([a, b]) => a * a - a * b + b * b }),
        fc.constant({
          text: 'max(i * x[i] for i in 1..3 where i != 2)',
          value: ([a, , c]) => Math.max(a, 3 * c),
        }),
      ),
      size,
      size,
      form('$1 + $2 / 2', (a, b) => a + b / 2, convex, convex),
      form('max($1, $2)', Math.max, convex, convex),
      form('-3 * $1', (a) => -3 * a, concave),
    ),
    concave: fc.oneof(
      depth,
      affine,
      form('min($1, $2)', Math.min, concave, concave),
      form('sqrt($1 + 2.9)', (a) => Math.sqrt(a + 2.9), concave),
      form('1 - $1', (a) => 1 - a, convex),
    ),
  };
});

const point = fc.array(
  fc.integer({ min: -4, max: 4 }).map((halves) => halves / 2),
  { minLength: 3, maxLength: 3 },
);
const withCard = fc.oneof(
  convex,
  form(
    '$1 + card($2) + card(max($3, 0))',
    (a, b, c) => a + Number(b !== 0) + Number(c > 0),
    convex,
    affine,
    affine,
  ),
);
const near = (value: number) =>
  expect.toSatisfy((found: number) => Math.abs(found - value) < 1e-4 * (1 + Math.abs(value)));

/** The route; nothing where a root of a negative constant is refused. */
function lowered(text: string) {
  try {
    return conicOf(text, { Q });
  } catch (error) {
    if (/not a finite number|is false for this data/.test(String(error))) return undefined;
    throw error;
  }
}

it('gives an objective its value at every point', () => {
  const property = fc.property(withCard, point, ({ text, value }, x) => {
    fc.pre(!(Math.abs(value(x)) > 1e3));
    const route = lowered(`${HEAD}minimize ${text}`);
    const found = route && maximum(route.problem, entries('x', x));
    if (Number.isNaN(value(x))) return found === undefined;
    expect(found?.value).toEqual(near(-value(x)));
    expect(route!.recover(found!.point).objective).toEqual(near(value(x)));
  });
  fc.assert(property);
});

it('admits a point exactly where an inequality holds', () => {
  const property = fc.property(withCard, affine, point, fc.boolean(), ({ text, value }, side, x, holds) => {
    const excess = value(x) - side.value(x);
    fc.pre(Math.abs(excess) < 1e3);
    const limit = excess + (holds ? 0.01 : -0.01) * (1 + Math.abs(excess));
    const route = lowered(`${HEAD}subject to\n${side.text} + ${limit} >= ${text}`);
    const found = route && maximum(route.problem, entries('x', x));
    expect(found !== undefined).toBe(holds);
    if (found) expect(route!.recover(found.point).variables).toEqual({ x: x.map(near) });
  });
  fc.assert(property);
});

it('lets an indicator switch a relation on, and off at every point within the bounds', () => {
  const bit = fc.constantFrom(0, 1);
  const property = fc.property(withCard, point, bit, bit, ({ text, value }, x, trigger, z) => {
    fc.pre(!(Math.abs(value(x) - 1.3) < 0.01 || Math.abs(value(x)) > 1e3));
    const route = lowered(`${HEAD}var z: binary\nsubject to\nz == ${trigger} => ${text} <= 1.3`);
    fc.pre(route !== undefined);
    const found = maximum(route!.problem, { ...entries('x', x), z });
    expect(found !== undefined).toBe(z !== trigger || value(x) <= 1.3);
    if (found) route!.recover(found.point);
  });
  fc.assert(property);
});
