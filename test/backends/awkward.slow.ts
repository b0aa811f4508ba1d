import { spawnSync } from 'node:child_process';
import { Matrix, solve as leastSquares } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { solve, type SolveResult } from '../../src/index.js';
import { conicOf } from '../compiler/support.js';
import { projectPath } from '../support/cli.js';
import { largestEigenvalue, subsets } from '../support/enumeration.js';
import { covarianceOf, factorModel, gaussian, table } from '../support/instances.js';
import { randomModel } from '../support/random-models.js';

const lines = (text: string): string => text.replaceAll('; ', '\n');

/** Whatever the status, the optimum lies between the objective and the bound. */
function expectAround({ status, sense, objective, bound }: SolveResult, optimum: number, share = 2e-6): void {
  const [sign, error] = [sense === 'maximize' ? 1 : -1, share * Math.abs(optimum)];
  expect(['optimal', 'feasible', 'limit']).toContain(status);
  if (objective !== null) expect(sign * (objective - optimum)).toBeLessThanOrEqual(error);
  if (bound !== null) expect(sign * (bound - optimum)).toBeGreaterThanOrEqual(-error);
}

// prettier-ignore
const SOLVED: [string, number, string][] = [
  ['a big-M of 1e12', 6.5, 'var x: real[2] in [-3, 3]; var z: binary[2]; maximize sum(x) + 3 * z[1] + 2 * z[2]; subject to; abs(x) <= 0.5 + 1e12 * (1 - z)'],
  ['a constant that a big-M of 1e12 would round', 5.3, 'var x: real in [-3, 3]; var z: binary; maximize x + 5 * z; subject to; abs(x) <= 0.3 + 1e12 * (1 - z)'],
  ['a shift that a big-M of 1e12 would round', 5.3, 'var x: real in [-3, 3]; var z: binary; maximize x + 5 * z; subject to; abs(x - 0.3) / 1e12 <= 1 - z'],
  ['an indicator whose range would round its constant', 0.3, 'var x: real in [-1, 1e12]; var z: binary[2]; maximize x; subject to; sum(z) == 1; c[i in 1..2]: z[i] == 1 => x <= 0.3 / i'],
  ['a diagonal entry that an integer puts at 0', 0, 'var y: real; var z: binary; maximize z; subject to; [[1 - z, 2], [2, y]] >> 0'],
  ['a radius that an integer uses up', 3, 'var x: real; var z: binary; maximize x + 3 * z; subject to; norm2([x, z]) <= 1'],
  ['a coefficient of 1e9', 1e9, 'var x: real[2]; maximize x[1]; subject to; x[2] <= 1; -1 <= x[1] <= 1e9 * x[2]'],
  ['fixed charges with loose capacities', 10, 'var x: real[3] in [0, 1e12]; var z: binary[3]; minimize dot([1, 2, 3], x) + dot([10, 5, 1], z); subject to; sum(x) >= 3; x <= 1e12 * z'],
  ['indicators on wide ranges', 3, 'var x: real[2] in [-1e6, 1e6]; var z: binary; minimize norm1(x - [2, 3]) + z; subject to; z == 0 => sum(x) <= 1; z == 1 => x[1] - x[2] >= 1'],
  ['a matrix with one tiny diagonal entry', 1e10, 'var X: psd[2]; minimize X[1, 1]; subject to; X[1, 2] == 1; X[2, 2] <= 1e-10'],
  ['a matrix with a large entry off its diagonal', 1e14, 'var X: psd[2]; minimize X[1, 1]; subject to; X[1, 2] == 1e7; X[2, 2] <= 1'],
  ['a bound of 1e25', 1e25, 'var x: real in [0, 1e25]; maximize x'],
  ['a long sum of integers that rounds', 1000, 'var z: binary[1000]; maximize sum(z); subject to; sum(0.1 * z) == 100'],
  ['an objective that is flat where the cuts are', 10, 'var x: real[3] in [-2, 2]; var n: integer[2] in [-2, 2]; var z: binary; maximize 2 * n[1] - 3 * n[2] + z + 2 - square(1 - 2 * n[1]); subject to; lazy sum(square([2 * x[2] - x[3] + 1, 1 - 3 * x[1], 3 * x[2] + 1])) <= 5 + n[1] + 3 * x[2]'],
  ['free integers along a flat direction', -2, 'var n: integer[2]; var z: binary; minimize -0.5 * n[1] + norm1([4 * z + 0.5 * n[1] - 2, 3 * n[1] - 2 * n[2] + 1]); subject to; n[1] >= -1'],
];

// prettier-ignore
const BEYOND_TOLERANCES: [string, number, string][] = [
  ['a penalty of 1e12', 9.2, 'var x: real in [0, 10]; var s: real in [0, inf]; var n: integer in [0, 10]; maximize x + 2 * n - 1e12 * s; subject to; x + 1.5 * n <= 7.2 + s'],
  ['a small residual of large numbers', 1, 'var x: real[2]; minimize square(x[1] - 1e6) + square(x[2] - 1) + 1'],
  ['indicators on ranges of 1e9', 3, 'var x: real[2] in [-1e9, 1e9]; var z: binary; minimize norm1(x - [2, 3]) + z; subject to; z == 0 => sum(x) <= 1; z == 1 => x[1] - x[2] >= 1'],
  ['a distant peak of a parabola', 2.5e8, 'var x: real; maximize x - square(x) / 1e9'],
  ['a distant peak of a root', 2.5e5, 'var x: real; maximize sqrt(x) - x / 1e6'],
  ['a small residual of huge numbers', 1, 'var x: real[2]; minimize square(x[1] - 1e12) + square(x[2] - 1) + 1'],
  ['a faint cost on a wide range', 1001, 'var x: real in [0, 1e13]; var y: real in [0, 1]; maximize y + 1e-10 * x'],
  ['rows that meet at an angle of 1e-9', 2 ** 30, 'var x: real; var y: real; maximize x; subject to; y >= x; y <= (1 - 2^-30) * x + 1'],
  ['rows that meet at an angle of 1e-11', 2 ** 37, 'var x: real; var y: real; maximize x; subject to; y >= x; y <= (1 - 2^-37) * x + 1'],
  ['a cone that closes at an angle of 1e-9', 2 ** 30, 'var x: real[2]; maximize x[1]; subject to; norm2(x) <= (1 - 2^-30) * x[1] + 1'],
  ['a coefficient of 1e12', 1e12, 'var x: real[2]; maximize x[1]; subject to; x[2] <= 1; -1 <= x[1] <= 1e12 * x[2]'],
];

const BACKENDS = ['highs', 'glpk', 'scs', 'sdp'] as const;

describe.each(BACKENDS)('%s', { timeout: 60_000 }, (backend) => {
  it.each(SOLVED)('solves a model with %s', async (_, optimum, text) => {
    const result = await solve({ text: lines(text) }, { backend, timeLimit: 30 });
    expect(result.status).toBe('optimal');
    expectAround(result, optimum);
  });

  it.each(BEYOND_TOLERANCES)('claims nothing false about %s', async (_, optimum, text) => {
    await solve({ text: lines(text) }, { backend, timeLimit: 2 }).then(
      (result) => expectAround(result, optimum),
      (error: Error) => expect(error.message).toMatch(/found no (bound|point)/),
    );
  });

  it.each([
    ['y in millionths', 1e-6, [1, 1, 1, 1], 10],
    ['some columns in millions', 1, [1e6, 1, 1, 1e6], 10],
    ['a limit of 1e9', 1, [1, 1, 1, 1], 1e9],
  ])('finds the best subset with %s', async (_, unit, units, limit) => {
    const normal = gaussian(4);
    const plain = table(20, 4, normal);
    const y = plain.map((row) => [unit * (2 * row[0] - row[2] + 0.7 * row[3] + 0.5 * normal())]);
    const errors = [...subsets(4, 2)].map((support) => {
      const part = new Matrix(plain).subMatrixColumn(support);
      return part.mmul(leastSquares(part, y)).sub(y).norm() ** 2;
    });
    const data = { A: plain.map((row) => row.map((entry, at) => entry * units[at])), y };
    const result = await solve(projectPath('examples/best-subset.spca'), {
      data,
      set: { k: 2, limit },
      backend,
      timeLimit: 30,
    });
    // An interior point lies far inside so loose a limit, which costs it the last digits.
    if (backend !== 'sdp' || limit < 1e9) expect(result.status).toBe('optimal');
    expectAround(result, Math.min(...errors));
  });

  it.each([
    'var x: real; maximize sqrt(x)',
    'var x: real; var y: real; maximize sqrt(sqrt(x)) + x - y; subject to; y >= x',
    'var x: real; var y: real; maximize x; subject to; y >= x; y <= (1 + 1e-9) * x + 1',
    'var x: real; maximize x; subject to; norm2([0.3 * x, 0.4 * x]) <= 0.5 * x + 1',
  ])('finds no end to %s', async (text) => {
    expect((await solve({ text: lines(text) }, { backend })).status).toBe('unbounded');
  });

  it('is not drawn far out by a face that it only approaches', async () => {
    const { text, data } = randomModel(263, { columns: 9 });
    const result = await solve({ text }, { data, backend, timeLimit: 30 });
    // A matrix inequality rules out the second feature, and every square can be 0.
    expectAround(result, largestEigenvalue(data.T, [0, 2, 3]) - 3);
  });

  it('finds a ray through a lazy cone', async () => {
    const text =
      'var x: real[3]; minimize 2 * x[3] + 2.5 * x[2]; subject to; 0.5 * x[1] + 2 <= 2 * x[3]; ' +
      'lazy lambda_max([[2 * (x[3] - x[1] - x[2]), 1.5 * x[1] - 3 * x[3]], [1.5 * x[1] - 3 * x[3], -0.5 * x[3]]]) <= 6';
    expect((await solve({ text: lines(text) }, { backend })).status).toBe('unbounded');
  });
});

it.each(['highs', 'glpk'] as const)(
  '%s leaves a row with a coefficient of 1e9 where that pays',
  async (backend) => {
    const text = lines(
      'var x: real[3] in [0, 1]; maximize dot([1, 0.01, 0.51], x); subject to; x[2] <= 1e9 * (1 - x[1]); x[1] + 0.5 * x[3] <= 1',
    );
    expectAround(await solve({ text }, { backend }), 1.02);
  },
);

describe('a factored matrix', () => {
  const text = lines('param Q: symmetric[2]; var x: real[2] in [-1e4, 1e4]; minimize 1 + quad(x, Q)');
  const coupled = (by: number) => ({ data: { Q: table(2, 2, (i, j) => (i === j ? 1 : by)) } });

  it('is refused if it bends the wrong way by more than rounding', async () => {
    // The optimum is 0.96, at a corner, while a factor of rank one would give 1.
    await expect(solve({ text }, coupled(1 + 2e-10))).rejects.toThrow(/not convex.*1e-9 \* eye/s);
  });

  it('proves nothing about a form that it matches only to rounding', async () => {
    expect((await solve({ text }, coupled(1 + 1e-15))).boundKind).toBe('reported');
  });

  it('may be singular', () => {
    const Q = covarianceOf(factorModel(1, 20, 60));
    expect(conicOf(text.replaceAll('[2]', '[60]'), { Q }).problem.constraints).toHaveLength(1);
  });

  it('keeps a column in small units', async () => {
    const text = lines(
      'param Q: psd[2]; var x: real[2] in [-1e10, 1e10]; maximize x[2]; subject to; norm2(chol(Q) * x) <= 1',
    );
    expectAround(await solve({ text }, { data: { Q: Matrix.diag([1, 1e-18]).to2DArray() } }), 1e9);
  });
});

describe('distant points', () => {
  const text = lines(
    'var x: real[6]; minimize x[6]; subject to; x[1] >= 2; c[i in 1..5]: square(x[i]) <= x[i + 1]',
  );

  it.skipIf(spawnSync('csdp').error)('are not taken for none by csdp', async () => {
    // Five squarings magnify the tolerance on the first row 32 times.
    expectAround(await solve({ text }, { backend: 'csdp' }), 2 ** 32, 2e-5);
  });

  it('are not taken for none by glpk', async () => {
    await solve({ text }, { backend: 'glpk' }).then(
      (result) => expectAround(result, 2 ** 32),
      (error: Error) => expect(error.message).toMatch(/found no point/),
    );
  });
});

describe('the check against the source', () => {
  it.each([
    'abs(x) <= 0.5 + 1e12 * (1 - z)',
    'x + 1e12 * z <= 0.5 + 1e12',
    '(x - 0.5) / 1e9 <= sum(1 - z for i in 1..3)',
  ])('sees through the large M of %s', (relation) => {
    const { problem, recover } = conicOf(
      lines(`var x: real in [-5, 5]; var z: binary; subject to; c: ${relation}`),
    );
    const at = (x: number) => () =>
      recover(Float64Array.from(problem.names, (name) => (name === 'z' ? 1 : x)));
    expect(at(0.5 + 1e-7)).not.toThrow();
    expect(at(3)).toThrow(/violates the constraint c/);
  });
});
