import { EigenvalueDecomposition, Matrix, QrDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { splitting } from '../../src/backends/sdp/splitting/splitting.js';
import type { Cones, Control, Pair, StandardForm } from '../../src/backends/sdp/standard-form.js';
import { gaussian, table } from '../support/instances.js';

type Vector = ArrayLike<number> & Iterable<number>;

const dot = (left: Vector, right: Vector): number => [...left].reduce((sum, x, at) => sum + x * right[at], 0);
const transpose = (rows: number[][]): number[][] => rows[0].map((_, j) => rows.map((row) => row[j]));
const NO_CONES: Cones = { zero: 0, nonnegative: 0, secondOrder: [], semidefinite: [] };

function formOf(c: number[], rows: number[][], b: number[], cones: Partial<Cones>): StandardForm {
  const entries = rows.map((row) => [...row.entries()].filter(([, value]) => value !== 0));
  let count = 0;
  return {
    c: Float64Array.from(c),
    b: Float64Array.from(b),
    starts: Int32Array.from([0, ...entries.map(({ length }) => (count += length))]),
    columns: Int32Array.from(entries.flat(), ([column]) => column),
    values: Float64Array.from(entries.flat(), ([, value]) => value),
    cones: { ...NO_CONES, ...cones },
  };
}

const solve = (form: StandardForm, control: Partial<Control> = {}) =>
  splitting(form, { accuracy: 1e-9, deadline: Infinity, ...control });

/** A slack in the cones and a multiplier in their duals, with a product of zero. */
function complementary({ zero, nonnegative, secondOrder, semidefinite }: Cones, random: () => number) {
  const [s, y] = [Array<number>(zero).fill(0), Array.from({ length: zero }, random)];
  const positive = (): number => 0.2 + Math.abs(random());
  for (let row = 0; row < nonnegative; row++) {
    s.push(row % 2 ? positive() : 0);
    y.push(row % 2 ? 0 : positive());
  }
  for (const length of secondOrder) {
    const tail = Array.from({ length: length - 1 }, random);
    s.push(Math.hypot(...tail), ...tail);
    y.push(Math.hypot(...tail), ...tail.map((x) => -x));
  }
  for (const side of semidefinite) {
    const basis = new QrDecomposition(new Matrix(table(side, side, random))).orthogonalMatrix;
    [s, y].forEach((vector, parity) => {
      const values = Array.from({ length: side }, (_, i) => (i % 2 === parity ? positive() : 0));
      const rows = basis.mmul(Matrix.diag(values)).mmul(basis.transpose()).to2DArray();
      vector.push(
        ...rows.flatMap((row, i) => row.slice(0, i + 1).map((x, j) => (j < i ? Math.SQRT2 * x : x))),
      );
    });
  }
  return { s, y };
}

/** How far a vector is outside the cones. The equations are left out. */
function outside({ zero, nonnegative, secondOrder, semidefinite }: Cones, vector: Vector): number {
  const rest = [...vector].slice(zero);
  const margins = rest.splice(0, nonnegative);
  for (const length of secondOrder) margins.push(rest.shift()! - Math.hypot(...rest.splice(0, length - 1)));
  for (const side of semidefinite) {
    const lower = Array.from({ length: side }, (_, i) => rest.splice(0, i + 1));
    const rows = table(
      side,
      side,
      (i, j) => lower[Math.max(i, j)][Math.min(i, j)] / (i === j ? 1 : Math.SQRT2),
    );
    margins.push(...new EigenvalueDecomposition(new Matrix(rows)).realEigenvalues);
  }
  return -Math.min(0, ...margins);
}

/** Problems around one random matrix, which has rows of every length and columns on scales from 0.01 to 100. */
function problemsOf(cones: Cones, seed: number) {
  const random = gaussian(seed);
  const { s, y } = complementary(cones, random);
  const width = Math.ceil(s.length / 2.5);
  const units = Array.from({ length: width }, (_, j) => 10 ** ((j % 5) - 2));
  const isUsed = (i: number, j: number): boolean => i % 7 === 0 || j === i % width || random() > 1;
  const rows: number[][] = table(s.length, width, (i, j) => (isUsed(i, j) ? units[j] * random() : 0));
  const x = units.map((unit) => random() / unit);
  const constantsOf = (matrix: number[][]): number[] => matrix.map((row, i) => s[i] - dot(row, x));
  const b = constantsOf(rows);
  const c = transpose(rows).map((column) => -dot(column, y));

  // Taking y out of each column makes A'y = 0. A last column that leads inside the cones makes a ray.
  const refuted = rows.map((row, i) => row.map((value, j) => value + (y[i] * c[j]) / dot(y, y)));
  const tooLow = constantsOf(refuted).map((constant, i) => constant - y[i]);
  const open = rows.map((row, i) => [...row, (i < cones.zero ? 0 : s[i] + y[i]) - row[0] / units[0]]);
  return {
    rows,
    optimum: { x: Float64Array.from(x), y: Float64Array.from(y) },
    solvable: formOf(c, rows, b, cones),
    infeasible: formOf(c, refuted, tooLow, cones),
    unbounded: formOf([...c, 1 - c[0] / units[0]], open, b, cones),
  };
}

const MIXED: Cones = { zero: 3, nonnegative: 12, secondOrder: [4, 3], semidefinite: [1, 4, 5] };

describe.each<[string, Cones]>([
  ['linear rows', { ...NO_CONES, zero: 5, nonnegative: 50 }],
  ['second-order cones', { ...NO_CONES, secondOrder: [2, 3, 5, 8, 13] }],
  ['a semidefinite cone', { ...NO_CONES, semidefinite: [9] }],
  ['every cone', MIXED],
])('splitting on %s', (_, cones) => {
  const problems = [1, 2, 3, 4, 5].map((seed) => problemsOf(cones, seed));

  it('finds a known optimum', () => {
    for (const { solvable, rows, optimum } of problems) {
      const { status, pair } = solve(solvable);
      expect(status).toBe('converged');
      const { x, y } = pair!;
      const { b, c } = solvable;
      expect(dot(c, x)).toBeCloseTo(dot(c, optimum.x), 5);
      expect(dot(b, y)).toBeCloseTo(dot(c, optimum.x), 5);
      const slacks = rows.map((row, i) => dot(row, x) + b[i]);
      expect(Math.max(outside(cones, slacks), ...slacks.slice(0, cones.zero).map(Math.abs))).toBeLessThan(
        1e-6,
      );
      expect(outside(cones, y)).toBeLessThan(1e-11);
      transpose(rows).forEach((column, j) => expect(dot(column, y)).toBeCloseTo(-c[j], 5));
    }
  });

  it.each(['infeasible', 'unbounded'] as const)('finds a problem %s', (status) => {
    expect(problems.map((problem) => solve(problem[status]).status)).toEqual(problems.map(() => status));
  });
});

describe('the verdicts of splitting', () => {
  const chain = (sign: number): number[][] =>
    table(15, 15, (i, j) => sign * (i === j ? 1 : i === j + 1 ? -10 : 0));
  const unit = (at: number, value: number): number[] =>
    Array.from({ length: 15 }, (_, i) => (i === at ? value : 0));

  it.each<[string, StandardForm]>([
    ['points that are all far away', formOf(unit(14, -1), chain(1), unit(0, -1), { nonnegative: 15 })],
    ['an optimum that is far away', formOf(unit(14, 1), chain(-1), unit(0, 1), { nonnegative: 15 })],
    ['x >= 1e12 as a matrix', formOf([-1], [[1], [0], [0]], [0, Math.SQRT2, 1e-12], { semidefinite: [2] })],
    ['x >= 1e10 as a cone', formOf([-1], [[1], [1], [0]], [0.25, -0.25, 1e5], { secondOrder: [3] })],
    ['a single point', formOf([1], [[1], [-1]], [-3, 3], { nonnegative: 2 })],
    ['an optimum that is not attained', formOf([-1, 0], [[1, 0], [0, 0], [0, 1]], [0, 1, 0], { semidefinite: [2] })], // prettier-ignore
  ])('are not misled by %s', (_, form) => {
    expect(['converged', 'stopped']).toContain(solve(form).status);
  });

  it('call a problem with a ray but no point infeasible', () => {
    const rows = [[1, 0], [0, 1], [0, -1]]; // prettier-ignore
    expect(solve(formOf([1, 0], rows, [0, -1.001, 1], { nonnegative: 3 })).status).toBe('infeasible');
  });

  it('find a ray that no row sees', () => {
    expect(solve(formOf([1, 2], [[1, 1]], [-1], { zero: 1 })).status).toBe('unbounded');
  });

  it('allow for repeated equations and dependent columns', () => {
    const { pair } = solve(formOf([1, 1], table(2, 2, () => 1), [-3, -3], { zero: 2 })); // prettier-ignore
    expect(pair!.x[0] + pair!.x[1]).toBeCloseTo(3, 8);
  });
});

describe('the control of splitting', () => {
  const { solvable, optimum } = problemsOf(MIXED, 7);

  function watched(control: Partial<Control> = {}): Pair[] {
    const seen: Pair[] = [];
    solve(solvable, { ...control, watch: (pair) => seen.push(pair) === 12 });
    return seen;
  }

  it('shows multipliers in the dual cones until told to end, the same in every run', () => {
    const seen = watched({ accuracy: 0 });
    expect(seen).toHaveLength(12);
    for (const { y } of seen) expect(outside(MIXED, y)).toBeLessThan(1e-11);
    expect(watched({ accuracy: 0 })).toEqual(seen);
  });

  it('ends in its first round from an optimal start', () => {
    expect(watched()).not.toHaveLength(0);
    expect(watched({ start: optimum })).toHaveLength(0);
  });

  it('stops at the deadline with its best pair', () => {
    expect(solve(solvable, { deadline: 0 })).toEqual({ status: 'stopped' });
    const deadline = performance.now() + 200;
    const waitOut = (): boolean => {
      while (performance.now() < deadline);
      return false;
    };
    expect(solve(solvable, { deadline, watch: waitOut })).toMatchObject({ status: 'stopped', pair: {} });
  });
});
