/** The checker's margins, against exact arithmetic and at the ends of the range of doubles. */
import { expect, it } from 'vitest';
import { checkCertificate } from '../../src/certificate/check.js';
import { FORMAT, hashOf, Rejection, VERSION } from '../../src/certificate/format.js';
import { tableFromRows } from '../../src/data/table.js';
import { exactly, isPositiveDefinite } from '../support/exact.js';
import { factorModel, table } from '../support/instances.js';

/** Checks claims that no engine wrote. */
function checked(rows, matrix, ...claims) {
  const data = tableFromRows(rows, undefined, 'the data', {});
  const certificate = {
    format: FORMAT,
    version: VERSION,
    data: { sha256: hashOf(data), rows: data.rows, columns: data.columns, read: {} },
    problem: { matrix, required: [], forbidden: [] },
    components: claims.map((claim) => ({ k: [1], support: [1], loadings: [1], objective: 0, ...claim })),
  };
  return checkCertificate(certificate, data);
}

function leastAccepted(check, high) {
  for (let low = 0, middle = high / 2; low < middle && middle < high; middle = (low + high) / 2) {
    try {
      check(middle);
      high = middle;
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      low = middle;
    }
  }
  return high;
}

const ONE = exactly(1);
const sum = (terms) => terms.reduce((total, term) => total + term);

it.each([
  [9, 0],
  [9, 2 ** 45],
  [3, 1e9],
])('accepts only true bounds on %i rows with the offset %d, and nearly all of them', (count, offset) => {
  const rows = factorModel(count, count, 4).map((row) => row.map((cell) => cell + offset));
  const columns = rows[0].map((_, j) => rows.map((row) => exactly(row[j])));
  const n = BigInt(count);
  // The covariances, times the divisor.
  const divisor = n * (n - 1n) * ONE * ONE;
  const whole = columns.map((x) => columns.map((y) => n * sum(x.map((v, r) => v * y[r])) - sum(x) * sum(y)));
  // The same for what the first feature leaves, times its variance too.
  const left = table(4, 4, (i, j) => whole[i][j] * whole[0][0] - whole[i][0] * whole[0][j]);
  const rounded = (top, bottom) => Number((top << 80n) / bottom) / 2 ** 80;
  const first = { k: [4], objective: rounded(whole[0][0], divisor), proof: { kind: 'spectrum' } };
  const second = { ...first, support: [2], objective: rounded(left[1][1], divisor * whole[0][0]) };

  for (const [check, entries, unitOf] of [
    [(bound) => checked(rows, 'correlation', { ...first, objective: 1, bound }), whole, (i) => whole[i][i]],
    [(bound) => checked(rows, 'covariance', { ...first, bound }), whole, () => divisor],
    [
      (bound) => checked(rows, 'covariance', { ...first, bound: 99 }, { ...second, bound }),
      left,
      () => divisor * whole[0][0],
    ],
  ]) {
    const isTrue = (bound) =>
      isPositiveDefinite(
        table(4, 4, (i, j) => (i === j ? exactly(bound) * unitOf(i) : 0n) - ONE * entries[i][j]),
      );
    const least = leastAccepted(check, 99);
    expect([isTrue(least), isTrue(least - 1e-10)]).toEqual([true, false]);
    const { reached } = check(least);
    const at = reached.length - 1;
    expect(exactly(reached[at]) * unitOf(at) <= ONE * entries[at][at]).toBe(true);
  }
});

it('accepts no negative bound on a zero matrix, where a square underflows', () => {
  const proof = { kind: 'dual', rho: 0, lambda: -1e-200, weights: [1] };
  expect(() => checked([[0]], 'symmetric', { bound: -4e-201, proof })).toThrow('pass its bound');
});

it('does not take a variance that underflows for zero', () => {
  const rows = table(9, 1, (i) => (i === 3 ? Number.MIN_VALUE : 0));
  expect(() => checked(rows, 'covariance', { bound: 0, proof: { kind: 'trace' } })).toThrow(
    'out of the range',
  );
});

it('rounds a subnormal lower bound down', () => {
  const rows = table(2, 2, (i, j) => (i + j === 0 ? Number.MIN_VALUE : 0));
  const vector = { k: [2], support: [1, 2], loadings: [0.8, 0.6], objective: Number.MIN_VALUE };
  const { reached } = checked(rows, 'symmetric', { ...vector, bound: 1e-323, proof: { kind: 'spectrum' } });
  expect(reached).toEqual([0]);
});
