import { describe, expect, it } from 'vitest';
import { withRegion } from '../../bench/paper/page.js';
import { areaUnder, curveThrough, ratesOf } from '../../bench/paper/roc.js';
import { SIGNAL, SIZE, spikedCovariance } from '../../bench/paper/spiked.js';

describe('the spiked covariance matrix', () => {
  const matrix = spikedCovariance(1);

  it('depends on its seed and on nothing else', () => {
    expect(spikedCovariance(1)).toEqual(matrix);
    expect(spikedCovariance(2)[0][0]).not.toBe(matrix[0][0]);
  });

  it('is symmetric, with the signal of (23) above uniform noise', () => {
    expect(matrix.every((row, i) => row.every((entry, j) => entry === matrix[j][i]))).toBe(true);
    expect([49, 50, 51, 99, 100].map((index) => SIGNAL[index])).toEqual([1, 1, 1 / 2, 1 / 50, 0]);
    // A uniform number has a mean square of 1/3, and the spike has a trace of 2.
    const trace = matrix.reduce((sum, row, i) => sum + row[i], 0);
    expect(Math.abs(trace - (SIZE / 3 + 2))).toBeLessThan(1);
  });
});

describe('the ROC curve', () => {
  const signal = [1, 0.5, 0.1, 0, 0];
  const areaOf = (ranking: number[]): number =>
    areaUnder(
      curveThrough(ranking.map((_, index) => ratesOf(ranking.slice(0, index + 1), signal)).reverse()),
    );

  it('counts features from 1', () => {
    expect(ratesOf([1, 3, 4], signal)).toEqual({ truePositive: 2 / 3, falsePositive: 1 / 2 });
  });

  it('has as its area the share of pairs in which the signal ranks above the noise', () => {
    expect(areaOf([1, 2, 3, 4, 5])).toBe(1);
    expect(areaOf([5, 4, 3, 2, 1])).toBe(0);
    expect(areaOf([1, 4, 2, 3, 5])).toBeCloseTo(4 / 6, 12);
  });

  it('joins its points to the corners by straight lines', () => {
    expect(areaUnder(curveThrough([]))).toBe(0.5);
    expect(areaUnder(curveThrough([{ falsePositive: 0, truePositive: 0.5 }]))).toBe(0.75);
  });
});

it('rewrites one region of the page, and refuses a page without it', () => {
  const pageWith = (text: string): string =>
    `above\n<!-- begin one -->\n\n${text}\n\n<!-- end one -->\nbelow`;
  expect(withRegion(pageWith('old'), 'one', 'new')).toBe(pageWith('new'));
  expect(() => withRegion(pageWith('old'), 'two', 'new')).toThrow('<!-- begin two -->');
});
