import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatOf, FORMATS, readProgram, writeProgram, type Format } from '../../src/formats/index.js';
import { safeNames } from '../../src/formats/names.js';
import { columnOf, valueAt, type Cone } from '../../src/problem/conic.js';
import { IS_THOROUGH } from '../support/depth.js';
import { affine, constraint, isFeasible, messageOf, problemOf, roundTrip } from './support.js';

const COUNT = 3;

/** Halves keep the arithmetic exact, and put many points on the boundary. */
const half = fc.integer({ min: -3, max: 4 }).map((value) => value / 2);
const some = <Item>(item: fc.Arbitrary<Item>, length: number) =>
  fc.array(item, { minLength: length, maxLength: length });
const row = fc
  .tuple(some(fc.oneof(fc.constant(0), half), COUNT), half)
  .map(([dense, shift]) => affine(dense, shift));
const name = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom(
    'End',
    'x\nEnd',
    'RHS',
    'free',
    'objective',
    'e1',
    'inf',
    "'MARKER'",
    '\n*INTEGER\n*1',
    's.t.',
  ),
);

/** Each cone, with a point well inside it. */
const SHAPES: [Cone, number[]][] = [
  ['zero', [0]],
  ['nonnegative', [1]],
  ['second-order', [1]],
  ['second-order', [2, 0, 0]],
  ['rotated', [1, 1]],
  ['rotated', [2, 1, 0, 0]],
  ['semidefinite', [1]],
  ['semidefinite', [3, 0, 3, 0, 0, 3]],
];

function programs(format: Format) {
  const shapes = format === 'lp' || format === 'mps' ? SHAPES.slice(0, 2) : SHAPES;
  const constraints = fc.constantFrom(...shapes).chain(([cone, centre]) =>
    fc.record({
      name,
      cone: fc.constant(cone),
      lazy: fc.boolean(),
      rows: some(row, centre.length).map((rows) =>
        rows.map((each, at) => ({ ...each, constant: each.constant + centre[at] })),
      ),
    }),
  );
  const bounds = (infinity: number) =>
    some(fc.oneof({ weight: 3, arbitrary: fc.constant(infinity) }, half), COUNT).map((all) =>
      Float64Array.from(all),
    );
  const parts = fc.record({
    names: some(name, COUNT),
    lower: bounds(-Infinity),
    upper: bounds(Infinity),
    integers: fc.subarray([0, 1, 2]),
    objective: row,
    constraints: fc.array(constraints, { maxLength: 3 }),
  });
  return fc.record({
    sense: fc.constantFrom('maximize' as const, 'minimize' as const),
    problem: parts.map((each) => problemOf(COUNT, each)),
  });
}

describe.each(FORMATS)('%s', (format) => {
  test('a round trip keeps the sense, the objective and the feasible points', async () => {
    let feasibleCount = 0;
    const property = fc.asyncProperty(
      programs(format),
      some(some(half, COUNT), 60),
      async (program, points) => {
        const { notes } = await writeProgram(program, format);
        const { sense, problem } = await roundTrip(program, format);
        expect(sense).toBe(program.sense);
        expect(problem.integers).toEqual(program.problem.integers);
        const fixesSigns = notes.some((note) => note.includes('fixes the sign'));
        for (const point of points) {
          expect(valueAt(problem.objective, point) + 0).toBe(valueAt(program.problem.objective, point) + 0);
          const feasible = isFeasible(problem, point);
          if (feasible || !fixesSigns) expect(feasible).toBe(isFeasible(program.problem, point));
          if (feasible) feasibleCount++;
        }
      },
    );
    await fc.assert(property);
    expect(feasibleCount).toBeGreaterThan(100);
  });

  test('numbers come back exactly', async () => {
    const double = fc.double({ noNaN: true, min: -1e29, max: 1e29 }).filter((value) => value !== 0);
    const property = fc.asyncProperty(some(double, 3), async ([a, b, c]) => {
      const objective = affine([a, b], c);
      const constraints = [constraint('zero', affine([b, c], a))];
      const { problem } = await roundTrip(
        { sense: 'minimize', problem: problemOf(2, { objective, constraints }) },
        format,
      );
      expect([problem.objective, problem.constraints[0].rows]).toEqual([objective, constraints[0].rows]);
    });
    await fc.assert(property);
  });

  test.each(['9', 'x', ' ', 'é☃'])('a very long run of "%s" is refused', async (unit) => {
    await messageOf(readProgram(`${unit.repeat(10_000_000)}!`, 'file', format));
  });

  test.runIf(IS_THOROUGH)('150,000 columns in one row, all of one name', async () => {
    const dense = affine(new Array(150_000).fill(1));
    const names = dense.columns.map(() => 'x');
    const problem = problemOf(names.length, {
      names,
      objective: dense,
      constraints: [constraint('zero', dense)],
    });
    const back = await roundTrip({ sense: 'maximize', problem }, format);
    expect(back.problem.constraints[0].rows[0].columns.length).toBe(names.length);
  });

  test('refuses sparse_eig, and a problem with no variables', async () => {
    const matrix = { kind: 'dense', size: 1, entries: Float64Array.of(1) } as const;
    const problem = problemOf(2, { blocks: [{ name: 'spectral', level: 0, markers: [1], matrix }] });
    const refusal = (each) => messageOf(writeProgram({ sense: 'maximize', problem: each }, format));
    expect(await refusal(problem)).toMatch(/'spectral' uses sparse_eig.*misdo/);
    expect(await refusal(problemOf(0))).toContain('no variables');
  });
});

test.each([
  [
    'lp',
    constraint('second-order', columnOf(0), columnOf(1)),
    /'c' needs a second-order cone.*\.cbf or \.dat-s/,
  ],
  ['mps', constraint('semidefinite', columnOf(0)), /'c' needs a semidefinite cone/],
  ['mps', constraint('nonnegative', affine([-1], 1e30)), /'c' has the limit 1e\+30/],
  ['dat-s', constraint('rotated', affine([1e308]), columnOf(1), columnOf(1)), /holds Infinity/],
] as const)('%s refuses what it cannot hold (%#)', async (format, refused, message) => {
  const problem = problemOf(2, { constraints: [refused] });
  expect(await messageOf(writeProgram({ sense: 'maximize', problem }, format))).toMatch(message);
});

test('names stay readable', () => {
  const names = ['X[2, 1]', 'z["a b"]', 'X(2,1)', 'End', '2x', 'e1', 'énergie', '', 'x\n\\y'];
  expect(safeNames(names).join(' ')).toBe('X(2,1) z(a_b) X(2,1)~2 _End _2x _e1 energie _ x_y');
  expect(safeNames(['x'.repeat(999)])[0].length).toBeLessThan(100);
});

test('the extension gives the format', () => {
  const paths = ['a.LP', 'b/a.mps', 'a.cbf', 'a.Dat-S', 'a.spca', 'help', 'a.lp/b'];
  expect(paths.map(formatOf)).toEqual([...FORMATS, undefined, undefined, undefined]);
});
