/** Conic programs built around a known optimal pair or a known certificate. Rows are dense arrays until `formOf`. */
import type { Cones, StandardForm } from '../../src/backends/sdp/standard-form.js';
import { eigenpairsOf } from '../../src/linalg/eigenpairs.js';
import { gaussian, table } from '../support/instances.js';

type Vector = ArrayLike<number>;

export interface Draft {
  rows: number[][];
  b: number[];
  c: number[];
  cones: Cones;
}

export interface Shape {
  seed: number;
  size: number;
  cones: Cones;
  /** Each entry of A is zero with about this chance. */
  sparsity: number;
}

export const dot = (left: Vector, right: Vector): number =>
  Array.from(left).reduce((sum, value, at) => sum + value * right[at], 0);

export const transposed = (rows: number[][]): number[][] =>
  table(rows[0].length, rows.length, (j, i) => rows[i][j]);

export function formOf({ rows, b, c, cones }: Draft): StandardForm {
  const supports = rows.map((row) => row.flatMap((value, column) => (value === 0 ? [] : [column])));
  const starts = new Int32Array(rows.length + 1);
  supports.forEach(({ length }, row) => (starts[row + 1] = starts[row] + length));
  const values = Float64Array.from(rows.flat().filter((value) => value !== 0));
  const columns = Int32Array.from(supports.flat());
  return { c: Float64Array.from(c), b: Float64Array.from(b), starts, columns, values, cones };
}

/** How far a vector is outside the cones. The equalities' rows are not looked at. */
export function violation({ zero, nonnegative, secondOrder, semidefinite }: Cones, vector: Vector): number {
  const rest = Array.from(vector).slice(zero);
  const margins = rest.splice(0, nonnegative);
  for (const length of secondOrder) margins.push(rest.shift()! - Math.hypot(...rest.splice(0, length - 1)));
  for (const side of semidefinite) {
    const lower = Array.from({ length: side }, (_, i) => rest.splice(0, i + 1));
    const matrix = table(
      side,
      side,
      (i, j) => lower[Math.max(i, j)][Math.min(i, j)] / (i === j ? 1 : Math.SQRT2),
    );
    margins.push(eigenpairsOf(matrix)[0].value);
  }
  return -Math.min(0, ...margins);
}

/** s and y in the cones with s'y = 0. Each eigenvalue is positive in exactly one of them. */
function complementary(cones: Cones, normal: () => number): [s: number[], y: number[]] {
  const [s, y]: number[][] = [[], []];
  const add = (frame: number[][]): void => {
    const weights = frame.map(normal);
    for (const entries of transposed(frame)) {
      s.push(
        dot(
          entries,
          weights.map((weight) => (weight > 0 ? 0.1 + weight : 0)),
        ),
      );
      y.push(
        dot(
          entries,
          weights.map((weight) => (weight > 0 ? 0 : 0.1 - weight)),
        ),
      );
    }
  };
  for (let row = 0; row < cones.zero; row++) [s[row], y[row]] = [0, normal()];
  for (let row = 0; row < cones.nonnegative; row++) add([[1]]);
  for (const length of cones.secondOrder) {
    const tail = Array.from({ length: length - 1 }, normal);
    add([1, -1].map((sign) => [1, ...tail.map((value) => (sign * value) / Math.hypot(...tail))]));
  }
  for (const side of cones.semidefinite) {
    const noise = table(side, side, normal);
    const basis = eigenpairsOf(table(side, side, (i, j) => noise[i][j] + noise[j][i]));
    add(
      basis.map(({ vector }) =>
        Array.from(vector).flatMap(
          (high, i) => table(1, i + 1, (_, j) => high * vector[j] * (i === j ? 1 : Math.SQRT2))[0],
        ),
      ),
    );
  }
  return [s, y];
}

function ingredients({ seed, size, cones, sparsity }: Shape) {
  const normal = gaussian(seed);
  const [s, y] = complementary(cones, normal);
  const isZero = (): boolean => Math.atan2(normal(), normal()) < (2 * sparsity - 1) * Math.PI;
  const rows: number[][] = table(s.length, size, () => (isZero() ? 0 : normal()));
  return { normal, s, y, rows, x: Array.from({ length: size }, normal) };
}

const constantsFor = (rows: number[][], x: number[], s: number[]): number[] =>
  rows.map((row, at) => s[at] - dot(row, x));
const costsFor = (rows: number[][], y: number[]): number[] =>
  transposed(rows).map((column) => -dot(column, y));

/** Moves a vector along `direction` until their product is `product`. What is left of a cancelled entry is zero. */
function withProduct(vector: number[], direction: number[], product: number): number[] {
  const step = (product - dot(vector, direction)) / dot(direction, direction);
  return vector
    .map((value, at) => value + step * direction[at])
    .map((value) => (Math.abs(value) < 1e-13 ? 0 : value));
}

export interface Solved extends Draft {
  x: number[];
  optimum: number;
}

export function solvable(shape: Shape): Solved {
  const { rows, x, s, y } = ingredients(shape);
  const c = costsFor(rows, y);
  return { rows, b: constantsFor(rows, x, s), c, cones: shape.cones, x, optimum: dot(c, x) };
}

/** A'y = 0 and b'y = −1. The shape needs an equality, so that y is not zero. */
export function infeasible(shape: Shape): Draft {
  const { rows, x, y, normal } = ingredients(shape);
  const columns = transposed(rows).map((column) => withProduct(column, y, 0));
  return { rows: transposed(columns), b: withProduct(y.map(normal), y, -1), c: x, cones: shape.cones };
}

/** Ax is in the cones, c'x = 1, and some point is strictly feasible. */
export function unbounded(shape: Shape): Draft {
  const { rows: free, x, s, y, normal } = ingredients(shape);
  const rows = free.map((row, at) => withProduct(row, x, s[at]));
  const inside = s.map((value, at) => (at < shape.cones.zero ? 0 : value + y[at]));
  const b = constantsFor(rows, x.map(normal), inside);
  return { rows, b, c: withProduct(x.map(normal), x, 1), cones: shape.cones };
}

/** Ways to state the same problem badly. */
export const spoilers: Record<string, (problem: Solved, normal: () => number) => Solved> = {
  nothing: (problem) => problem,
  'dependent equalities': (problem) => {
    const { rows, b, cones } = problem;
    const twice = <T>(list: T[]): T[] => [...list.slice(0, cones.zero), ...list];
    return { ...problem, rows: twice(rows), b: twice(b), cones: { ...cones, zero: 2 * cones.zero } };
  },
  'dependent and empty columns': (problem) => {
    const widened = (row: number[]): number[] => [...row, 3 * row[0], 0];
    return { ...problem, rows: problem.rows.map(widened), c: widened(problem.c) };
  },
  'equalities as two inequalities': (problem) => {
    const { rows, b, cones } = problem;
    const negated = (list: number[]): number[] => list.map((value) => -value);
    return {
      ...problem,
      rows: [...rows.slice(0, cones.zero).map(negated), ...rows],
      b: [...negated(b.slice(0, cones.zero)), ...b],
      cones: { ...cones, zero: 0, nonnegative: cones.nonnegative + 2 * cones.zero },
    };
  },
  'a matrix with a constant zero on its diagonal': (problem, normal) => {
    const { rows, b, c, x, cones } = problem;
    const added = [c.map(() => 0), c.map(normal), c.map(normal)];
    return {
      ...problem,
      rows: [...rows, ...added],
      b: [...b, ...constantsFor(added, x, [0, 0, 1])],
      cones: { ...cones, semidefinite: [...cones.semidefinite, 2] },
    };
  },
  'units far apart': (problem, normal) => {
    const { rows, b, c, cones } = problem;
    const columnUnits = c.map(() => 10 ** normal());
    const rowUnits = b.map((_, at) => (at < cones.zero + cones.nonnegative ? 10 ** normal() : 1));
    return {
      ...problem,
      rows: rows.map((row, i) => row.map((value, j) => rowUnits[i] * value * columnUnits[j])),
      b: b.map((value, i) => rowUnits[i] * value),
      c: c.map((value, j) => value * columnUnits[j]),
    };
  },
  'very loose bounds': (problem) => {
    const { rows, b, c, cones } = problem;
    const bounds: number[][] = table(2 * c.length, c.length, (i, j) => (i >> 1 === j ? (-1) ** i : 0));
    return {
      ...problem,
      rows: rows.toSpliced(cones.zero, 0, ...bounds),
      b: b.toSpliced(cones.zero, 0, ...bounds.map(() => 1e6)),
      cones: { ...cones, nonnegative: cones.nonnegative + bounds.length },
    };
  },
};
