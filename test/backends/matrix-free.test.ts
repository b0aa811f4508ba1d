import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sigmaOfMatrix, sigmaOfObservations } from '../../src/analysis/sigma.js';
import { solveMatrixFree } from '../../src/backends/matrix-free.js';
import { readTable } from '../../src/data/read-table.js';
import { solve } from '../../src/index.js';
import { entryOf } from '../../src/linalg/symmetric.js';
import { largestPositions } from '../../src/oracle/heuristics/ranking.js';
import { relativeGap } from '../../src/problem/result.js';
import { fewRuns } from '../support/depth.js';
import { enumeratedOptimum, largestEigenvalue } from '../support/enumeration.js';
import { denseOf, factorModel, gramOf, smallInstances, table } from '../support/instances.js';
import { feasibleValue, noiseOf } from '../support/relaxed-point.js';
import { describeWithShared, referenceRows, sharedPath } from '../support/shared.js';

const MODEL = `
param Sigma: symmetric[p]
param k: integer
var z: real[p] in [0, 1]
var X: symmetric[p]
maximize dot(Sigma, X)
subject to
  unit: trace(X) == 1
  budget: sum(z) <= k
  diagonal: diag(X) >= 0
  rows[i in 1..p]: sum(square(X[i, j]) for j in 1..p) <= X[i, i] * z[i]
  spread: norm1(X) <= k
`;

const relax = (matrix, cardinality, settings = {}, problem = {}) =>
  solveMatrixFree(
    { kind: 'row-relaxation', matrix, cardinality, scale: 1, offset: 0, ...problem },
    { method: 'exact', gap: 1e-6, deadline: Infinity, threads: 1, ...settings },
  );

function roundedValue(matrix, k, scores) {
  const support = largestPositions(scores, k);
  return largestEigenvalue(table(k, k, (i, j) => entryOf(matrix, support[i], support[j])));
}

it.each([Infinity, 0])('has bound >= objective >= the rounded value at the deadline %d', async (deadline) => {
  await fc.assert(
    fc.asyncProperty(smallInstances, async ({ rows, matrix, cardinality: k }) => {
      const { point, scores, objective, bound, status, boundKind } = await relax(matrix, k, { deadline });
      const noise = noiseOf(rows);
      expect(boundKind).toBe('proved');
      expect(Math.abs(feasibleValue(matrix, k, point) - objective)).toBeLessThanOrEqual(noise);
      expect(bound).toBeGreaterThanOrEqual(Math.max(objective, enumeratedOptimum(rows, k) - noise / 100));
      expect(objective).toBeGreaterThanOrEqual(roundedValue(matrix, k, scores) - noise);
      expect(status === 'optimal').toBe(relativeGap(objective, bound) <= 1e-6);
      if (deadline > 0 && objective !== 0) expect(status).toBe('optimal');
    }),
  );
});

it('agrees with SCS on the model written out', async () => {
  await fc.assert(
    fc.asyncProperty(smallInstances, async ({ rows: scaled, cardinality: k }) => {
      const largest = Math.max(...scaled.flat().map(Math.abs)) || 1;
      const rows = scaled.map((row) => row.map((entry) => entry / largest));
      const options = { data: { Sigma: rows }, set: { k }, backend: 'scs', recognition: false, timeLimit: 5 };
      const general = await solve({ text: MODEL }, options);
      const { bound } = await relax(denseOf(rows), k);
      expect(Math.abs(bound - general.objective)).toBeLessThan(1e-3);
    }),
    fewRuns(0.12),
  );
});

it('measures the gap on the scaled and shifted objective', async () => {
  const matrix = gramOf(factorModel(1, 30, 12), 'correlation');
  const plain = await relax(matrix, 4, { gap: 1e-9 });
  const shifted = await relax(matrix, 4, {}, { scale: 2, offset: 0.01 - 2 * plain.objective });
  expect(shifted.status).toBe('optimal');
  expect(shifted.objective).toBeCloseTo(0.01, 7);
});

it('calls a zero matrix optimal, and a gap below rounding only feasible', async () => {
  const zero = denseOf(table(3, 3, () => 0));
  expect(await relax(zero, 2)).toMatchObject({
    status: 'optimal',
    objective: 0,
    bound: 0,
    nodes: 0,
    cuts: 0,
  });
  const { status, objective, bound } = await relax(gramOf(factorModel(1, 30, 12)), 4, { gap: 0 });
  expect(status).toBe('feasible');
  expect(relativeGap(objective, bound)).toBeLessThan(1e-9);
});

it('rounds to one cluster where z is shared between two', async () => {
  const matrix = denseOf(table(8, 8, (i, j) => (i === j ? 1 : (i + j) % 2 ? 0 : 0.9)));
  expect(roundedValue(matrix, 4, (await relax(matrix, 4)).scores)).toBeCloseTo(3.7, 12);
});

it('reports progress, and stops on a signal', async () => {
  const controller = new AbortController();
  const reports = [];
  const onProgress = (progress) => reports.push(progress) && controller.abort();
  const matrix = gramOf(factorModel(1, 40, 2000, 0), 'correlation');
  const { status, objective, bound } = await relax(matrix, 300, { signal: controller.signal, onProgress });
  expect(status).toBe('limit');
  expect(bound).toBeLessThanOrEqual(reports[0].bound);
  expect(objective).toBeGreaterThanOrEqual(reports[0].objective);
});

it('gives the same answer again, also beside other solves', async () => {
  const matrix = gramOf(factorModel(5, 40, 700, 6), 'correlation');
  const alone = await relax(matrix, 8);
  const [first, , second] = await Promise.all([
    relax(matrix, 8),
    relax(matrix, 3),
    relax(matrix, 8, { threads: 4 }),
  ]);
  expect(first).toEqual(alone);
  expect(second).toEqual(alone);
});

describeWithShared('on the reference data', () => {
  async function sigmaOf(file) {
    const data = await readTable(sharedPath(`data/${file}`));
    return (file.endsWith('.matrix.csv') ? sigmaOfMatrix(data) : sigmaOfObservations(data, 'correlation'))
      .matrix;
  }

  it('matches the interior-point values', async () => {
    const rows = referenceRows('reference/relaxations.tsv').filter(({ model }) => model === 'strong-rows');
    expect(rows.length).toBeGreaterThan(0);
    for (const { file, k, value } of rows) {
      const { objective, bound } = await relax(await sigmaOf(file), Number(k));
      expect(objective).toBeCloseTo(Number(value), 4);
      expect(bound).toBeCloseTo(Number(value), 4);
      expect(bound).toBeGreaterThanOrEqual(Number(value) - 5e-7);
    }
  });

  it.each([
    ['micromass.csv', 5, 0.001],
    ['micromass.csv', 10, 0.008],
    ['micromass.csv', 20, 0.07],
    ['miniboone.matrix.csv', 20, 1e-6],
  ])('rounds %s at k = %d to within %d', async (file, k, gap) => {
    const matrix = await sigmaOf(file);
    const { status, point, scores, objective, bound } = await relax(matrix, k);
    expect(status).toBe('optimal');
    expect(feasibleValue(matrix, k, point)).toBeCloseTo(objective, 10);
    expect(relativeGap(roundedValue(matrix, k, scores), bound)).toBeLessThanOrEqual(gap);
  });
});
