import { expect, it } from 'vitest';
import { solveNatively } from '../../src/backends/native.js';
import { relativeGap } from '../../src/problem/result.js';
import { denseOf, factorModel, gramOf } from '../support/instances.js';

const solve = (matrix, cardinality, settings = {}, problem = {}) =>
  solveNatively(
    { kind: 'sparse-eigenvalue', matrix, cardinality, scale: 1, offset: 0, ...problem },
    { method: 'exact', gap: 1e-6, deadline: Infinity, threads: 1, ...settings },
  );

const noise = gramOf(factorModel(1, 100, 400, 0), 'correlation');
const opposed = denseOf([[2, -1], [-1, 2]]); // prettier-ignore

it('makes the first of the largest loadings positive', async () => {
  const { solution } = await solve(opposed, 2);
  expect(solution.loadings[0]).toBeCloseTo(Math.SQRT1_2, 12);
  expect(solution.loadings[1]).toBeCloseTo(-Math.SQRT1_2, 12);
});

it('measures the gap on the scaled and shifted objective', async () => {
  const matrix = gramOf(factorModel(1, 30, 12), 'correlation');
  const plain = await solve(matrix, 4);
  const shifted = await solve(matrix, 4, {}, { scale: 2, offset: 0.01 - 2 * plain.objective });
  expect(shifted.status).toBe('optimal');
  expect(shifted.objective).toBeCloseTo(0.01, 10);
  expect(relativeGap(shifted.objective, shifted.bound)).toBeLessThanOrEqual(1e-6);
});

it('calls a zero matrix optimal, and a gap below rounding only feasible', async () => {
  expect(await solve(denseOf([[0]]), 1)).toMatchObject({ status: 'optimal', objective: 0, bound: 0 });
  expect((await solve(opposed, 2, { gap: 0 })).status).toBe('feasible');
});

it('stops at a deadline that has passed, with a bound above what a longer run finds', async () => {
  const stopped = await solve(noise, 10, { deadline: 0 });
  const longer = await solve(noise, 10, { method: 'swap' });
  expect(stopped.status).toBe('limit');
  expect(longer.status).toBe('feasible');
  expect(stopped.bound).toBeGreaterThan(longer.objective);
});

it('reports progress, and stops on a signal', async () => {
  const controller = new AbortController();
  const reports = [];
  const onProgress = (progress) => reports.push(progress) === 2 && controller.abort();
  const { status, bound } = await solve(noise, 10, { signal: controller.signal, onProgress });
  expect(status).toBe('limit');
  expect(reports[1].nodes).toBeGreaterThan(reports[0].nodes);
  expect(bound).toBeLessThanOrEqual(reports[0].bound);
});

it('gives the same answer again, also beside other solves', async () => {
  const matrix = gramOf(factorModel(5, 40, 700, 6), 'correlation');
  const alone = await solve(matrix, 8);
  const [first, , second] = await Promise.all([
    solve(matrix, 8),
    solve(matrix, 3),
    solve(matrix, 8, { threads: 4 }),
  ]);
  expect(first).toEqual(alone);
  expect(second).toEqual(alone);
});
