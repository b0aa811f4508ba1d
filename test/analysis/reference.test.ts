import { expect, it } from 'vitest';
import { fit, solve } from '../../src/index.js';
import { IS_THOROUGH } from '../support/depth.js';
import { describeWithShared, referenceRows, sharedPath } from '../support/shared.js';

const optima = referenceRows('reference/optima.tsv').filter(({ k }) => IS_THOROUGH || k <= 20);
const isMatrix = (file) => file.endsWith('.matrix.csv');

/** The reference has six decimals, and is itself within a gap of 1e-6. */
function expectOptimum({ status, objective, bound, gap }, optimum) {
  expect(status).toBe('optimal');
  expect(gap).toBeLessThanOrEqual(1e-6);
  expect(Math.abs(objective - optimum)).toBeLessThanOrEqual(1e-6 * optimum + 5e-7);
  expect(bound).toBeGreaterThanOrEqual(optimum - 5e-7);
}

describeWithShared('the reference optima', () => {
  it('are listed', () => {
    expect(optima.length).toBeGreaterThan(0);
  });

  for (const { file, k, optimum, best_in_table_1: inTable1 } of optima) {
    const path = sharedPath(`data/${file}`);
    it(`fit ${file} at k = ${k}`, async () => {
      expectOptimum(await fit(path, { k: Number(k), matrix: isMatrix(file) }), Number(optimum));
    });

    for (const model of inTable1 && (IS_THOROUGH || k === '10')
      ? ['sparse-pca', 'misdo', 'outer-approximation']
      : []) {
      it(`solve ${model} on ${file} at k = ${k}`, async () => {
        const options = { [isMatrix(file) ? 'data' : 'cor']: { Sigma: path }, set: { k: Number(k) } };
        expectOptimum(await solve(model, options), Number(optimum));
      });
    }
  }
});
