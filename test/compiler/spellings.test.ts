import { describe, expect, it } from 'vitest';
import { compileText, type Edit, edited, type FormName, NAMES, routeOf, rowsOf } from './support.js';
import { SHIPPED, shipped, SIGMA, type Values } from './support.js';

interface Expected {
  k?: number;
  scale?: number;
  offset?: number;
  matrix?: (entry: number, i: number, j: number) => number;
  values?: Values;
}

const PAIRS = 'i in 1..p, j in 1..p';
const filled = (value: number) => SIGMA.map((row) => row.map(() => value));
const A = [
  [1, 2, 0, -1, 3],
  [0, 1, 4, 2, -2],
];
const SKEW = SIGMA.map((row, i) => row.map((entry, j) => entry + i - j));

// prettier-ignore
const spellings: [FormName, Edit, Expected?][] = [
  ['natural', { objective: "maximize x' * Sigma * x" }],
  ['natural', { objective: 'maximize dot(x, Sigma * x)' }],
  ['natural', { objective: `maximize sum(Sigma[i, j] * x[i] * x[j] for ${PAIRS})` }],
  ['natural', { objective: 'minimize -quad(x, Sigma)' }],
  ['natural', { objective: 'maximize 2 * (quad(x, Sigma) + 1) - k' }, { scale: 2, offset: -1 }],
  ['natural', { objective: 'minimize 5 - quad(x, Sigma) / 4' }, { scale: 0.25, offset: -5 }],
  ['natural', { objective: 'minimize quad(x, Sigma)' }, { matrix: (entry) => -entry }],
  ['natural', { objective: 'maximize quad(x, Sigma - 0.1 * eye(p))' }, { matrix: (entry, i, j) => entry - (i === j ? 0.1 : 0) }],
  ['natural', { objective: 'maximize square(norm2(chol(Sigma) * x))' }],
  ['natural', { declare: 'param A: real[n, p]', objective: 'maximize square(norm2(A * x))' }, { values: { A }, matrix: (_, i, j) => A[0][i] * A[0][j] + A[1][i] * A[1][j] }],
  ['natural', { declare: "param A: real[n, p]\nlet S = A' * A", objective: 'maximize quad(x, S)' }, { values: { A }, matrix: (_, i, j) => A[0][i] * A[0][j] + A[1][i] * A[1][j] }],
  ['natural', { declare: 'param B: real[p, p]', objective: "maximize x' * B * x" }, { values: { B: SKEW } }],
  ['natural', { variables: 'var x: real[p]\nlet variance = quad(x, Sigma)', objective: 'maximize variance' }],
  ['natural', { declare: 'let X = 1\nlet z = 1\nlet i = 1', length: 'norm2(x) == X * z * i' }],
  ['natural', { length: 'dot(x, x) == 1' }],
  ['natural', { length: 'sum(square(x)) == 1' }],
  ['natural', { length: 'sum(x[i]^2 for i in 1..p) == 1' }],
  ['natural', { length: "1 == x' * x" }],
  ['natural', { length: 'norm2(x) == 3' }, { scale: 9 }],
  ['natural', { length: 'norm2(2 * x) <= 1' }, { scale: 0.25 }],
  ['natural', { length: 'norm2(x) == sqrt(2)\ndot(x, x) == 2' }, { scale: 2 }],
  ['natural', { budget: 'k >= card(x)\ncard(x) <= 2' }, { k: 2 }],
  ['natural', { budget: '' }, { k: 5 }],
  ['natural', { variables: 'var x: real[p] in [-1, 1]', extra: 'norm1(x) <= sqrt(k)' }],
  ['natural', { variables: 'var x: real[p] in [-inf, inf]' }],
  ['marked', {}],
  ['marked', { link: 'link[i in 1..p]: abs(x[i]) <= 10 * z[i]' }],
  ['marked', { link: 'up[i in 1..p]: x[i] <= z[i]\ndown[i in 1..p]: x[i] >= -z[i]' }],
  ['marked', { link: '-z <= x <= z' }],
  ['marked', { link: 'abs(x) <= z' }],
  ['marked', { link: 'link[i in 1..p]: square(x[i]) <= z[i]' }],
  ['marked', { link: 'abs(x[1]) <= z[1]\nabs(x[2..p]) <= z[2..p]\nrest[i in 2..p]: abs(x[i]) <= z[i]' }],
  ['marked', { budget: 'sum(z) == k' }],
  ['marked', { extra: 'card(x) <= 2' }, { k: 2 }],
  ['marked', { extra: 'card(x) <= 4' }],
  ['lifted', { objective: `maximize sum(Sigma[i, j] * X[i, j] for ${PAIRS})` }],
  ['lifted', { objective: 'maximize sum(sum(X[j, i] * Sigma[i, j] for i in 1..p) for j in 1..p)' }],
  ['lifted', { objective: 'maximize sum(dot(Sigma[i, :], X[:, i]) for i in 1..p)' }],
  ['lifted', { objective: `maximize dot(diag(Sigma), diag(X)) + 2 * sum(Sigma[i, j] * X[i, j] for ${PAIRS} where i < j)` }],
  ['lifted', { objective: 'maximize trace(Sigma * X)' }],
  ['lifted', { objective: 'minimize 1 - 3 * dot(X, Sigma)' }, { scale: 3, offset: -1 }],
  ['lifted', { objective: 'maximize dot(-Sigma, X)' }, { matrix: (entry) => -entry }],
  ['lifted', { length: 'sum(X[i, i] for i in 1..p) == 1' }],
  ['lifted', { length: 'sum(diag(X)) - 1 == 0' }],
  ['lifted', { length: 'dot(eye(p), X) == 1' }],
  ['lifted', { length: 'trace(X) <= 1' }],
  ['lifted', { length: '2 * trace(X) == 1' }, { scale: 0.5 }],
  ['lifted', { variables: 'var X: symmetric[p]\nvar z: binary[p]', extra: 'X >> 0' }],
  ['lifted', { variables: 'var X: psd[p] in [-1, 1]\nvar z: integer[p] in [0, 1]' }],
  ['lifted', { variables: 'var X: psd[p]', link: '', budget: '' }, { k: 5 }],
  ['lifted', { budget: 'k >= sum(z)' }],
  ['lifted', { budget: '2 * sum(z) - 2 * k <= 0' }],
  ['lifted', { budget: 'sum(z) <= k + 0.5' }],
  ['lifted', { budget: 'sum(z) <= k - 1e-9' }, { k: 2 }],
  ['lifted', { budget: '0.1 * sum(z) <= 0.3' }],
  ['lifted', { budget: 'sum(1 - z) >= p - k' }],
  ['lifted', { budget: 'z[1] + z["ash"] + sum(z[3..p]) <= k' }],
  ['lifted', { declare: 'param cost: real[p]', budget: 'dot(cost, z) <= 7' }, { values: { cost: [[2, 2, 2, 2, 2]] } }],
  ['lifted', { budget: 'sum(z) == k\nsum(z) <= 4' }],
  ['lifted', { link: `link[${PAIRS}]: abs(X[i, j]) <= z[j]` }],
  ['lifted', { link: `link[${PAIRS}]: -z[i] <= X[i, j] <= z[i]` }],
  ['lifted', { link: `link[${PAIRS}]: z[i] == 0 => X[i, j] == 0` }],
  ['lifted', { link: 'link[i in 1..p]: z[i] == 0 => X[i, :] == 0' }],
  ['lifted', { link: 'link[i in 1..p]: X[i, i] <= z[i]' }],
  ['lifted', { link: 'diag(X) <= z' }],
  ['lifted', { link: `on[${PAIRS} where i == j]: abs(X[i, j]) <= z[i]\noff[${PAIRS} where i != j]: 2 * abs(X[i, j]) <= z[i]` }],
  ['lifted', { link: `link[${PAIRS} where i <= j]: abs(X[i, j]) <= z[i]` }],
  ['lifted', { link: 'link[i in 1..p, j in i..p]: abs(X[i, j]) <= (z[i] + z[j]) / 2' }],
  ['lifted', { link: 'rows[i in 1..p]: norm1(X[i, :]) <= sqrt(k) * z[i]' }],
  ['lifted', { link: 'cones[i in 1..p]: sum(square(X[i, j]) for j in 1..p) <= X[i, i] * z[i]' }],
  ['lifted', { declare: 'param M: real', link: `link[${PAIRS}]: abs(X[i, j]) <= M * z[i]` }, { values: { M: 1e6 } }],
  ['lifted', { declare: 'param M: real[p, p]', link: `link[${PAIRS}]: abs(X[i, j]) <= M[i, j] * z[i]` }, { values: { M: filled(1.5) } }],
  ['lifted', { extra: 'norm1(X) <= k\nz <= 1\nsum(z) >= 1\ndiag(X) >= 0\nk <= p\nSigma >> 0' }],
  ['lifted', { extra: `lazy minors[${PAIRS} where i < j]: square(X[i, j]) <= X[i, i] * X[j, j]` }],
  ['lifted', { extra: 'rows[i in 1..p]: norm2(X[i, :]) <= z[i]' }],
  ['master', { link: 'sparse_eig(Sigma, z) >= theta' }],
  ['master', { link: '2 * theta - 1 <= 6 * sparse_eig(Sigma, z)' }, { scale: 3, offset: 0.5 }],
  ['master', { objective: 'minimize theta', link: 'theta >= -sparse_eig(2 * Sigma, z)' }, { scale: 2 }],
  ['master', { variables: 'var z: binary[p]', objective: 'maximize sparse_eig(Sigma, z)', link: '' }],
  ['master', { variables: 'var z: binary[p]', objective: 'maximize sparse_eig(Sigma, z)', link: '', budget: 'sum(z) == k' }],
  ['master', { variables: 'var theta: real in [0, inf]\nvar z: binary[p]', extra: 'theta <= trace(Sigma)' }],
  ['master', { extra: 'theta <= lambda_max(Sigma)', budget: 'sum(z) == k' }],
];

describe('the recogniser', () => {
  it.each(spellings)('reads the %s form with %j', (form, edit, expected = {}) => {
    const { k = 3, scale = 1, offset = 0, matrix = (entry: number) => entry, values } = expected;
    const { problem, sense, recover } = routeOf(edited(form, edit), values);
    const close = (value: number) => expect.closeTo(value, 12);
    expect(problem).toMatchObject({ cardinality: k, scale: close(scale), offset: close(offset) });
    const rows = SIGMA.map((row, i) => row.map((entry, j) => matrix(entry, i, j)));
    expect(rowsOf(problem.matrix)).toEqual(rows.map((row) => row.map(close)));

    const { objective } = recover({ support: [0, 2], loadings: [-0.6, 0.8] });
    const value = scale * (0.36 * rows[0][0] - 0.96 * rows[0][2] + 0.64 * rows[2][2]) + offset;
    if (edit.objective?.includes('sparse_eig')) expect(objective).toBeGreaterThan(value);
    else expect(objective).toBeCloseTo(sense === 'maximize' ? value : -value, 12);
  });

  it.each(SHIPPED)('reads %s under other names, even those of Object', (name) => {
    const renamed = shipped(name)
      .replace(/\bz\b/g, '__proto__')
      .replace(/\b(x|X|theta)\b/g, 'constructor');
    const route = routeOf(renamed);
    expect(route.featureNames).toEqual(NAMES);
    const { variables } = route.recover({ support: [1], loadings: [1] });
    const names = name === 'sparse-pca' ? ['constructor'] : ['__proto__', 'constructor'];
    expect(Object.keys(variables)).toEqual(names);
  });

  it.each(SHIPPED)('notes a budget above p in %s', (name) => {
    const { route, notes } = compileText(shipped(name), { k: 9 });
    expect(route).toMatchObject({ problem: { cardinality: 5 } });
    expect(notes).toEqual([expect.stringContaining('no limit on the support')]);
    expect(compileText(shipped(name), { k: 5 }).notes).toEqual([]);
  });

  it.each(SHIPPED)('reads %s with a single feature', (name) => {
    const route = routeOf(shipped(name), { Sigma: [[7]], k: 1 });
    expect(route.recover({ support: [0], loadings: [1] }).objective).toBe(7);
  });
});
