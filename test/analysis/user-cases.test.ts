/** What users of other sparse PCA packages run into. The covariance scale has the divisor n − 1. */
import { describe, expect, it } from 'vitest';
import { fit, path, transform } from '../../src/index.js';
import { runCli, scratchFolder, toCsv } from '../support/cli.js';
import { table } from '../support/instances.js';

const { folder, write } = scratchFolder();
const names = ['a', 'b', 'c'];
// prettier-ignore
const rows = [[13, 24, 7], [13, 24, 3], [7, 16, 7], [7, 16, 3], [10, 20, 5]];
// prettier-ignore
const T = [[4, 2], [2, 3]];
const D = { rows, names };
const covariance = { scale: 'covariance' };
const diagonal = (...entries) => table(entries.length, entries.length, (i, j) => (i === j ? entries[i] : 0));
const near = (values) =>
  values.map((value) => (Array.isArray(value) ? near(value) : expect.closeTo(value, 5)));
const each = ({ components }, field) => components.map((component) => component[field]);

describe('scores', () => {
  it("do not depend on a row's batch", async () => {
    const fitted = await fit(D, { k: 2, ...covariance });
    expect(fitted).toMatchObject({
      totalVariance: expect.closeTo(29),
      components: [{ loadings: near([0.6, 0.8]), variance: expect.closeTo(25) }],
    });
    expect((await transform(fitted, D)).rows).toEqual(near([[5], [5], [-5], [-5], [0]]));
    const [alone] = (await transform(fitted, [[13, 24, 100]])).rows;
    expect(alone).toEqual(near([5]));
    expect((await transform(fitted, [[13, 24, 100], ...rows])).rows[0]).toEqual(alone);
  });

  it('map back', async () => {
    const back = await transform(await fit(D, { k: 2, ...covariance }), [[5]], { inverse: true });
    expect(back).toMatchObject({ names, rows: near([[13, 24, 5]]) });
  });
});

it('fixes the sign: the largest loading is positive, and the first wins a tie', async () => {
  const result = await fit(
    [
      [2, -1],
      [-1, 2],
    ],
    { k: 2, matrix: true },
  );
  expect(each(result, 'loadings')).toEqual(near([[0.70711, -0.70711]]));
});

describe('explained variance', () => {
  it('has three meanings, each named', async () => {
    const result = await fit(T, { k: 1, components: 2, matrix: true });
    const measures = ['variance', 'adjustedVariance', 'subspaceVariance'].map((field) => each(result, field));
    expect(measures).toEqual(
      near([
        [4, 3],
        [4, 2],
        [4, 3],
      ]),
    );
    const { stdout } = await runCli(['fit', write('T.csv', toCsv(T)), '--matrix', '-k', '1,1']);
    expect(stdout).toMatch(/raw variance +subspace +adjusted.*\n1 +4 +4 +4 .*\n2 +3 +3 +2 /);
  });

  it('never adds up to more than the total', async () => {
    const alike = table(4, 4, (i, j) => (i === j ? 1 : 0.95));
    for (const joint of [undefined, 'disjoint']) {
      const result = await fit(alike, { k: 2, components: 4, matrix: true, joint });
      const sum = (field) => each(result, field).reduce((total, value) => total + value);
      expect(Math.max(sum('adjustedVariance'), sum('subspaceVariance'), 4 * sum('share'))).toBeLessThan(
        4 + 1e-9,
      );
      if (!joint) expect(sum('variance')).toBeGreaterThan(4);
    }
  });

  it('is shared out of the total', async () => {
    const result = await fit(diagonal(5, 3, 2), { k: 1, components: 2, matrix: true });
    expect(each(result, 'cumulativeShare')).toEqual(near([0.5, 0.8]));
  });

  it('is that of ordinary PCA at a dense k', async () => {
    expect(each(await fit(D, { k: 3, components: 2, ...covariance }), 'variance')).toEqual(near([25, 4]));
  });

  it('does not print as 0% when it is tiny', async () => {
    const file = write('wide.csv', toCsv(diagonal(2, ...new Array(499).fill(1))));
    expect((await runCli(['fit', file, '--matrix', '-k', '1'])).stdout).toMatch(/0\.399% of the total/);
    expect((await runCli(['path', file, '--matrix', '-k', '1'])).stdout).toMatch(/0\.399% +100%/);
  });
});

it('tells weights from correlations with the score', async () => {
  const result = await fit(T, { k: 1, matrix: true });
  expect(result.components[0]).toMatchObject({ features: [1], loadings: [1], correlations: [1] });
  expect(result.components[0].leftOut).toEqual([{ feature: 2, correlation: expect.closeTo(0.57735, 5) }]);
  expect((await runCli(['fit', write('T.csv', toCsv(T)), '--matrix', '-k', '1'])).stdout).toMatch(
    /loading +correlation with score\n.*\nleft out, but most correlated: 2 0\.5774/,
  );
});

it('tells orthogonal from uncorrelated', async () => {
  const { components } = await fit(T, { k: 1, components: 2, matrix: true });
  expect(components[1]).toMatchObject({ dotProducts: [0], scoreCorrelations: near([0.57735]) });
});

it('chooses k where supports are not nested', async () => {
  const N = table(4, 4, (i, j) => (i === j ? (i === 0 ? 3 : 2) : i > 0 && j > 0 ? 1.5 : 0));
  const result = await path(N, { k: [1, 2, 3, 4], matrix: true, share: 0.95 });
  expect(result.path.map(({ objective }) => objective)).toEqual(near([3, 3.5, 5, 5]));
  expect(result.suggestion.k).toBe(3);
});

it('names a missing cell, or drops its row with a note', async () => {
  const file = write('missing.csv', toCsv([names, ...rows, ['NA', 20, 5]]));
  await expect(fit(file, { k: 2, ...covariance })).rejects.toThrow(/(line |:)7\b.*column "a"/);
  const { objective, notes } = await fit(file, { k: 2, ...covariance, missing: 'drop-rows' });
  expect([objective, notes]).toEqual([expect.closeTo(25), [expect.stringMatching(/left out 1 of 6 rows/)]]);
});

it('keeps names, from observations and from a labelled matrix', async () => {
  write('D.csv', toCsv([names, ...rows]));
  write('labelled.csv', ',a,b\na,4,2\nb,2,3\n');
  for (const line of [
    'fit D.csv -k 2',
    'fit labelled.csv --matrix -k 2',
    'path labelled.csv --matrix -k 2',
  ]) {
    expect((await runCli(line.split(' '), folder)).stdout).toMatch(/\ba\b[^]*\bb\b/);
  }
});

it('says when a matrix is no covariance, but not for rounding', async () => {
  const notesOn = async (matrix) => (await fit(matrix, { k: 2, matrix: true })).notes;
  expect(
    await notesOn([
      [1, 0.9, 0.9],
      [0.9, 1, -0.9],
      [0.9, -0.9, 1],
    ]),
  ).toEqual([expect.stringMatching(/eigenvalue is -0\.8/)]);
  expect(
    await notesOn([
      [1, 1.0000001],
      [1.0000001, 1],
    ]),
  ).toEqual([]);
});

it('leaves out a constant column, and names it', async () => {
  const result = await fit({ rows: rows.map((row) => [...row, 0.1]), names: [...names, 'flat'] }, { k: 2 });
  expect(result).toMatchObject({
    objective: expect.closeTo(2),
    components: [{ features: ['a', 'b'] }],
    notes: [expect.stringMatching(/"flat"/)],
  });
});
