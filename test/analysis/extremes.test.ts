import { expect, it } from 'vitest';
import { fit, solve } from '../../src/index.js';
import { factorModel } from '../support/instances.js';

it('ends where deflation leaves a factor whose square underflows', async () => {
  const rows = [0, 1].map((row) => Array.from({ length: 12 }, (_, column) => (row === column ? 1e-150 : 0)));
  const { components } = await fit(rows, { k: 5, scale: 'covariance', components: 12, timeLimit: 20 });
  expect(components.map(({ status, variance }) => [status, variance / 1e-300])).toEqual([
    ['optimal', expect.closeTo(1)],
  ]);
});

it('solves a matrix of subnormal numbers', async () => {
  const rows = [
    [3, 1, 1],
    [1, 2, 1],
    [1, 1, 1],
  ].map((row) => row.map((entry) => entry * 1e-321));
  const { objective, bound } = await fit(rows, { k: 2, matrix: true });
  expect(objective / 1e-321).toBeCloseTo((5 + Math.sqrt(5)) / 2, 1);
  expect(bound).toBeGreaterThanOrEqual(objective);
});

it('carries the rounding of observations through a formula that magnifies it', async () => {
  // The correlation of a column with itself is exactly 1, so this matrix is exactly 0.
  const text = `param Sigma: symmetric[p]
var x: real[p]
let W[i in 1..p, j in 1..p] = if i == j then Sigma[i, j] - 1 else 0
maximize quad(x, W)
subject to
  norm2(x) == 1
  card(x) <= 1`;
  for (let seed = 1; seed <= 10; seed++)
    expect((await solve({ text }, { cor: { Sigma: factorModel(seed, 50, 2) } })).bound).toBeGreaterThan(0);
});
