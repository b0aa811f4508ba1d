import { describe, expect, it } from 'vitest';
import { impliedBox } from '../../src/problem/propagation.js';
import { conicOf, read, rowsOf, shipped, SIGMA } from './support.js';

describe('a family of matrices', () => {
  const MODEL = `param n: integer
    var P[i in 1..n]: psd[2] in [-1, 4]
    maximize sum(i * P[i][1, 2] for i in 1..n)
    subject to
      order: P[2] >> P[1]`;

  it('has a triangle of columns, a cone and the bounds for each member', () => {
    const { names, lower, constraints } = conicOf(MODEL, { n: 2 }).problem;
    expect(names.join(' ')).toBe('P[1][1, 1] P[1][2, 1] P[1][2, 2] P[2][1, 1] P[2][2, 1] P[2][2, 2]');
    expect([...lower]).toEqual([0, -1, 0, 0, -1, 0]);
    expect(constraints.map(({ cone }) => cone)).toEqual(Array(3).fill('semidefinite'));
  });

  it('is checked member by member, and comes back as a list', () => {
    const { recover } = conicOf(MODEL, { n: 2 });
    const { objective, variables } = recover(Float64Array.of(1, 0.5, 1, 3, 1, 4));
    expect(objective).toBe(2.5);
    expect(JSON.stringify(variables.P)).toBe('[[[1,0.5],[0.5,1]],[[3,1],[1,4]]]');
    expect(() => recover(Float64Array.of(0, 0, 0, 1, 2, 1))).toThrow(/P be positive semidefinite/);
  });

  it('may be rectangular and binary', () => {
    const text =
      'var B[i in 1..2]: binary[1, 2]\nvar t: real in [0, 1]\nsubject to\nB[2][1, 1] == 0 => t == 0';
    const { problem, recover } = conicOf(text);
    expect(problem.integers).toHaveLength(4);
    expect(recover(Float64Array.of(0, 1, 1, 0, 1)).variables.B).toEqual([[[0, 1]], [[1, 0]]]);
  });

  it('checks a position against the data', () => {
    expect(() => conicOf(MODEL, { n: 1 })).toThrow(/position 2 is outside 1\.\.1/);
  });

  it.each([
    ['var P[i in 1..3]: psd[2]\nmaximize trace(P)', /takes one position/],
    ['var P[i in 1..3]: psd[2]\nmaximize P[1, 2]', /takes one position/],
    ['var P[i in 1..3]: psd[2]\nmaximize trace(P[1..2])', /takes one position/],
    ['var P[i in 1..3]: psd[2]\nmaximize trace(P[4])', /past the end/],
    ['var P[i in 1..3]: psd[i]', /the index `i` has no range/],
    ['var P[i in 2..3]: psd[2]', /one index, from 1/],
    ['var P[i in 1..3, j in 1..3]: psd[2]', /one index, from 1/],
    ['var x[i in 1..3]: real[2]', /are matrices/],
    ['param P[i in 1..3]: psd[2]', /only a variable/],
    ['param Sigma: symmetric[p]\nvar X[i in 1..2]: symmetric[p]\ninclude "cuts/minors.spca"', /as a family/],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe('the shipped relaxations', () => {
  const NAMES = 'l1 boolean strong strong-minors strong-rows factor factor-strong doubly-nonnegative'.split(
    ' ',
  );

  it.each(NAMES)('%s rounds on Sigma, and bounds every column, as a proved bound needs', (name) => {
    const { problem, rounding } = conicOf(shipped(`relaxations/${name}`), { Sigma: SIGMA, k: 2 });
    expect(rounding).toMatchObject({ count: 2, scale: 1, offset: 0 });
    expect(rounding && rowsOf(rounding.matrix)).toEqual(SIGMA);
    const box = impliedBox(problem.constraints, problem.integers, problem);
    expect(box && [...box.lower, ...box.upper].every(Number.isFinite)).toBe(true);
  });

  it('factor takes a singular Sigma', () => {
    const a = [0, 1, -2, 3];
    const { problem, recover } = conicOf(shipped('relaxations/factor'), {
      Sigma: a.map((left) => a.map((right) => left * right)),
      k: 2,
    });
    // Any unit y, with features 3 and 4, is worth (y' a_3)² + (y' a_4)²; over a basis that adds up to 4 + 9.
    const worth = [1, 2, 3, 4].map((t) => {
      const ones = ['z[3]', 'z[4]', ...['Y', 'P[3]', 'P[4]'].map((name) => `${name}[${t}, ${t}]`)];
      return recover(Float64Array.from(problem.names, (name) => Number(ones.includes(name)))).objective;
    });
    expect(worth.reduce((sum, value) => sum + value)).toBeCloseTo(13, 12);
  });
});
