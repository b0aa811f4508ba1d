/** The counter-examples of docs/paper.md that are whole problems: each is solved as printed, and as corrected. */
import { describe, expect, it } from 'vitest';
import { fit, solve, type ModelSource, type SolveOptions } from '../../src/index.js';
import { WINE } from '../support/cli.js';

async function valueOf(model: ModelSource, options: SolveOptions): Promise<number> {
  const { status, bound } = await solve(model, { ...options, gap: 1e-5 });
  expect(status).toBe('optimal');
  return bound!;
}

/** Problem (21), whose a_i are the columns of this expression. */
const problem21 = (factor: string): string => `
param Sigma: symmetric[p]
param k: integer
let A = ${factor}
var z: real[p] in [0, 1]
var X: psd[p]
var P[i in 1..p]: psd[p]
maximize sum(A[:, i]' * P[i] * A[:, i] for i in 1..p)
subject to
  sum(z) <= k
  trace(X) == 1
  share[i in 1..p]: trace(P[i]) == z[i]
  within[i in 1..p]: X >> P[i]
`;

/** Sigma is the sum of a_i a_i'. */
const PRINTED_FACTOR = "chol(Sigma)'";

/** Sigma[i, j] is a_i' a_j. */
const CORRECTED_FACTOR = 'chol(Sigma)';

it('(21) as printed falls below the variance of a single feature', async () => {
  const Sigma = [
    [1, 1],
    [1, 4],
  ];
  const options = { data: { Sigma }, set: { k: 1 } };
  expect(await valueOf({ text: problem21(PRINTED_FACTOR) }, options)).toBeCloseTo(3, 3);
  expect(await valueOf('relaxations/factor', options)).toBeCloseTo(4, 3);
});

describe('(22) on wine, with k = 5', () => {
  const options = { cor: { Sigma: WINE }, set: { k: 5 } };
  const problem22 = (factor: string): string => `${problem21(factor)}
  rows[i in 1..p]: sum(square(X[i, j]) for j in 1..p) <= X[i, i] * z[i]
  norm1(X) <= k
`;

  it.each([
    ['as printed', PRINTED_FACTOR, 3.2095],
    ['with only its factor corrected', CORRECTED_FACTOR, 3.374],
  ])('is below the optimum %s', async (_, factor, expected) => {
    const value = await valueOf({ text: problem22(factor) }, options);
    const { objective: optimum } = await fit(WINE, { k: 5 });
    expect(value).toBeCloseTo(expected, 3);
    expect(optimum).toBeCloseTo(3.4398, 4);
  });

  it('is above the optimum with a matrix for each part', async () => {
    expect(await valueOf('relaxations/factor-strong', options)).toBeCloseTo(3.4905, 3);
  });
});

describe('(30), for two components with disjoint supports', () => {
  // The eigenvalues are 1.5, 1.5 and 0. Disjoint supports reach 1.5 on a pair, and 1 on the feature left.
  const Sigma = [
    [1, -0.5, -0.5],
    [-0.5, 1, -0.5],
    [-0.5, -0.5, 1],
  ];
  const options = { data: { Sigma }, set: { k: 3, r: 2 } };
  const supports = `
param Sigma: symmetric[p]
param k: integer
param r: integer
var z: binary[p, r]
subject to
  budget[t in 1..r]: sum(z[:, t]) <= k
  disjoint[i in 1..p]: sum(z[i, :]) <= 1
`;

  it('takes both eigenvalues from one support as printed', async () => {
    // For binary z, the minimum is the product in Y[i, j].
    const text = `${supports}
  var X: psd[p]
  maximize dot(Sigma, X)
  X << eye(p)
  trace(X) == r
  link[i in 1..p, j in 1..p]: abs(X[i, j]) <= sum(min(z[i, t], z[j, t]) for t in 1..r)
`;
    expect(await valueOf({ text }, options)).toBeCloseTo(3, 3);
  });

  it('has the value of (29) with a matrix for each component', async () => {
    const text = `${supports}
  var X[t in 1..r]: psd[p]
  maximize sum(dot(Sigma, X[t]) for t in 1..r)
  unit[t in 1..r]: trace(X[t]) == 1
  link[t in 1..r, i in 1..p]: X[t][i, i] <= z[i, t]
`;
    expect(await valueOf({ text }, options)).toBeCloseTo(2.5, 3);
  });
});
