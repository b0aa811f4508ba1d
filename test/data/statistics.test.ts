import { describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { standardize } from '../../src/linalg/standardize.js';
import { scratchFolder, startCli, toCsv } from '../support/cli.js';

const { write } = scratchFolder();
const ROWS = [
  [13, 24, 7],
  [13, 24, 3],
  [7, 16, 7],
  [7, 16, 3],
  [10, 20, 5],
];

describe('centring', () => {
  it.each([1e9, 1e12, 1e15, -1e15])('loses nothing to an offset of %d', (offset) => {
    // Eighths are exact even at 1e15, while their mean is not.
    const column = Float64Array.from({ length: 1001 }, (_, row) => ((row * row) % 37) / 8);
    for (const scale of ['correlation', 'covariance'] as const) {
      const shifted = column.map((value) => value + offset);
      expect(standardize(shifted, 1001, scale).matrix.factor).toEqual(
        standardize(column, 1001, scale).matrix.factor,
      );
    }
  });

  it.each([3, 10, 1001])('finds no variance in %d copies of 0.1', (count) => {
    const column = new Float64Array(count).fill(0.1);
    expect(standardize(column, count, 'correlation').kept).toEqual([]);
    expect(standardize(column, count, 'covariance').matrix.factor).toEqual(new Float64Array(count));
  });
});

it('refuses a missing value, or drops its row with a note', async () => {
  const file = write('gap.csv', toCsv([['a', 'b', 'c'], ...ROWS, ['NA', 20, 5]]));
  await expect(fit(file, { k: 2 })).rejects.toThrow('line 7, column "a"');
  const { objective, notes } = await fit(file, { k: 2, scale: 'covariance', missing: 'drop-rows' });
  expect(objective).toBeCloseTo(25, 10);
  expect(notes).toEqual([expect.stringContaining('left out 1 of 6 rows')]);
});

it.each([
  ['labelled', ',a,b,c\na,1,0.5,0.2\nb,0.5,1,0.3\nc,0.2,0.3,1'],
  ['rounded unevenly', 'a,b,c\n1,0.55,0.2\n0.54,1,0.3\n0.2,0.3,1'],
])('warns of a matrix that is %s, read as observations', async (_, text) => {
  const { notes } = await fit(write('matrix.csv', text), { k: 2 });
  expect(notes).toContainEqual(expect.stringContaining('pass --matrix'));
});

it('reads standard input, with the flags of a file', async () => {
  const { child, done } = startCli('fit - -k 2 --scale covariance --columns 1..2 --json'.split(' '));
  child.stdin.end(toCsv([['a', 'b', 'c'], ...ROWS]));
  expect(JSON.parse((await done).stdout).totalVariance).toBeCloseTo(25, 10);
});
