import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { prepare } from '../../src/analysis/prepare.js';
import type { ParameterOptions } from '../../src/analysis/types.js';
import { Reduction } from '../../src/backends/layers/reduction.js';
import { interiorPoint, iterationCost } from '../../src/backends/sdp/interior/interior-point.js';
import { findLeaves } from '../../src/backends/sdp/interior/leaves.js';
import { Packing, type Cones, type Control, type Pair } from '../../src/backends/sdp/standard-form.js';
import { gaussian, table } from '../support/instances.js';
import { describeWithShared, referenceRows, sharedPath } from '../support/shared.js';
import { dot, formOf, infeasible, solvable, spoilers, transposed, unbounded, violation } from './planted.js';
import type { Draft, Shape } from './planted.js';

const CONTROL: Control = { accuracy: 1e-9, deadline: Infinity };
const NO_CONES: Cones = { zero: 0, nonnegative: 0, secondOrder: [], semidefinite: [] };

const solve = (draft: Draft, control: Partial<Control> = {}) =>
  interiorPoint(formOf(draft), { ...CONTROL, ...control });

/** Maximise c'x with each row'x + b >= 0. */
const linear = (c: number[], rows: number[][], b: number[]): Draft => ({
  c,
  rows,
  b,
  cones: { ...NO_CONES, nonnegative: b.length },
});

const between = (min: number, max: number) => fc.integer({ min, max });
const shapes: fc.Arbitrary<Shape> = fc.record({
  seed: fc.nat(),
  size: between(1, 12),
  sparsity: fc.constantFrom(0, 0.5, 0.8),
  cones: fc.record({
    zero: between(1, 4),
    nonnegative: between(0, 9),
    secondOrder: fc.array(between(2, 5), { maxLength: 2 }),
    semidefinite: fc.array(between(1, 5), { maxLength: 2 }),
  }),
});

function expectOptimal({ rows, b, c, cones }: Draft, { x, y }: Pair, optimum: number, error: number): void {
  const sizeOf = (row: number[]): number => Math.max(1, ...row.map(Math.abs));
  const [primalUnit, dualUnit] = [sizeOf(rows.flat()) * sizeOf([...x]), sizeOf(c)];
  const slack = rows.map((row, at) => dot(row, x) + b[at]);
  const imbalance = transposed(rows).map((column, at) => Math.abs(dot(column, y) + c[at]));
  expect(Math.max(violation(cones, slack), ...slack.slice(0, cones.zero).map(Math.abs))).toBeLessThan(
    error * primalUnit,
  );
  expect(Math.max(violation(cones, y), ...imbalance)).toBeLessThan(error * dualUnit);
  for (const value of [dot(c, x), dot(b, y)]) {
    expect(Math.abs(value - optimum)).toBeLessThan(error * Math.max(1, Math.abs(optimum)));
  }
}

describe('a planted optimum', () => {
  it.each(Object.keys(spoilers))('is found in spite of %s', (name) => {
    fc.assert(
      fc.property(shapes, (shape) => {
        const problem = spoilers[name](solvable(shape), gaussian(shape.seed + 1));
        const { status, pair } = solve(problem);
        expect(['converged', 'stopped']).toContain(status);
        expectOptimal(problem, pair!, problem.optimum, status === 'converged' ? 1e-7 : 1e-5);
      }),
    );
  });

  it('is found when leaves are eliminated', () => {
    // Maximise c'x with |x − centre| <= t and Σ weight × t <= 1: all goes to the best ratio |c| / weight.
    const size = 60;
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const [costs, centre, spread] = table(3, size, gaussian(seed));
        const weights = spread.map(Math.exp);
        const sides = table(2 * size, 2 * size, (i, j) =>
          j % size !== i >> 1 ? 0 : j < size ? 1 : (-1) ** i,
        );
        const zeros = costs.map(() => 0);
        const b = [...centre.flatMap((value) => [-value, value]), 1];
        const problem = linear([...zeros, ...costs], [...sides, [...weights.map((w) => -w), ...zeros]], b);
        expect(findLeaves(formOf(problem))).toHaveLength(size);
        const optimum = dot(costs, centre) + Math.max(...costs.map((cost, j) => Math.abs(cost) / weights[j]));
        expectOptimal(problem, solve(problem).pair!, optimum, 1e-8);
      }),
      { numRuns: 10 },
    );
  });
});

describe('a verdict', () => {
  it.each([
    ['infeasible', infeasible],
    ['unbounded', unbounded],
  ] as const)('of %s is mostly reached, and never another', (verdict, plant) => {
    const statuses = fc.sample(shapes, 200).map((shape) => solve(plant(shape)).status);
    const others = statuses.filter((status) => status !== verdict);
    expect(others.filter((status) => status !== 'stopped')).toEqual([]);
    expect(others.length).toBeLessThan(statuses.length / 8);
  });

  it('is infeasible where there is a ray but no point', () => {
    expect(solve(linear([1, 0], [[1, 0], [0, 1], [0, -1]], [0, -1, 0])).status).toBe('infeasible'); // prettier-ignore
  });

  it.each([3, 5, 8, 12])('is not drawn from a solution as large as 1000^%d', (length) => {
    const chain = (sign: number): number[][] =>
      table(length, length, (i, j) => sign * (j === i ? 1 : j === i - 1 ? -1000 : 0));
    const unit = (at: number, value: number): number[] =>
      table(1, length, (_, j) => (j === at ? value : 0))[0];
    for (const sign of [1, -1]) {
      const { status } = solve(linear(unit(length - 1, -sign), chain(sign), unit(0, -sign)));
      expect(['converged', 'stopped']).toContain(status);
    }
  });

  it.each([1e-6, 1e-9, 1e-11])('is not drawn from rows that meet at an angle of %d', (angle) => {
    const { status } = solve(linear([-1, 0], [[1, -1], [angle - 1, 1]], [-1, 0])); // prettier-ignore
    expect(['converged', 'stopped']).toContain(status);
  });

  it('is not drawn from an optimum that is only approached', () => {
    // Minimise u with uv >= 1.
    const cones = { ...NO_CONES, semidefinite: [2] };
    const { pair } = solve({ c: [-1, 0], rows: [[1, 0], [0, 0], [0, 1]], b: [0, Math.SQRT2, 0], cones }); // prettier-ignore
    expect(pair!.x[0]).toBeCloseTo(0, 5);
  });

  it('tells a thin set from an empty one', () => {
    const interval = (width: number): Draft => linear([1], [[1], [-1]], [-1, 1 + width]);
    expect([1e-6, 0, -1e-6].map((width) => solve(interval(width)).status)).toEqual([
      'converged',
      'converged',
      'infeasible',
    ]);
  });
});

describe('control', () => {
  const cones = { zero: 2, nonnegative: 5, secondOrder: [3], semidefinite: [4] };
  const problem = solvable({ seed: 1, size: 8, sparsity: 0, cones });

  it('ends with the pair that the watcher accepts', () => {
    const seen: Pair[] = [];
    const { status, pair } = solve(problem, { watch: (next) => seen.push(next) === 3 });
    expect([status, seen.length]).toEqual(['converged', 3]);
    expect(pair).toBe(seen[2]);
  });

  it('stops at the deadline with multipliers in the cones', () => {
    const { status, pair } = solve(problem, { deadline: 0 });
    expect([status, violation(cones, pair!.y) > 0]).toEqual(['stopped', false]);
  });

  it('repeats itself exactly, whatever was solved in between', () => {
    const first = solve(problem);
    solve(unbounded({ seed: 2, size: 11, sparsity: 0, cones: { ...cones, semidefinite: [7] } }));
    expect(solve(problem)).toEqual(first);
  });
});

describeWithShared('the reference problems', () => {
  async function solveFile(file: string, options: ParameterOptions = {}) {
    const { route } = await prepare(file, options, { recognition: false, backend: 'sdp' });
    if (route.kind !== 'conic') throw new Error(`${file} is not a conic problem`);
    const reduction = new Reduction(route.problem.objective, route.problem.constraints, route.problem);
    const { form } = new Packing(reduction);
    const { status, pair } = interiorPoint(form, CONTROL);
    return { form, status, value: pair ? dot(form.c, pair.x) + reduction.objective.constant : NaN };
  }

  it('give their stated answers', async () => {
    for (const row of referenceRows('formats/expected.tsv').filter((row) => !row.class.startsWith('MI'))) {
      const { status, value } = await solveFile(sharedPath(`formats/${row.file}`));
      expect(status, row.file).toBe(row.status === 'optimal' ? 'converged' : row.status);
      if (row.status === 'optimal') expect(-value / Number(row.objective), row.file).toBeCloseTo(1, 6);
    }
  });

  it('give the values of relaxation (20), at the cost of its matrix alone', async () => {
    for (const row of referenceRows('reference/relaxations.tsv').filter(({ model }) => model === 'strong')) {
      const option = row.file.includes('.matrix.') ? 'data' : 'cor';
      const options = { [option]: { Sigma: sharedPath(`data/${row.file}`) }, set: { k: Number(row.k) } };
      const { form, status, value } = await solveFile('models/relaxations/strong.spca', options);
      expect(status).toBe('converged');
      expect(Math.abs(value - Number(row.value))).toBeLessThan(1e-6);
      expect(findLeaves(form)).toHaveLength((13 * 12) / 2);
      expect(iterationCost(form)).toBeLessThan(1e7);
    }
  });
});
