/** The radii of a streamed Σ, and of its deflations, against exact integer arithmetic. */
import { describe, expect, it } from 'vitest';
import { MomentSums, standardizeMoments } from '../../src/linalg/moments.js';
import { createOperator } from '../../src/linalg/operator.js';
import { seededRandom } from '../../src/linalg/random.js';
import { residualOf } from '../../src/linalg/residual.js';
import { entryErrorOf } from '../../src/linalg/symmetric.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { exactly, isPositiveDefinite } from '../support/exact.js';

const ROWS = 2500;
const { uniform } = seededRandom(8);
const shared = Array.from({ length: ROWS }, () => uniform() - 0.5);
const noise = (row) => shared[row] + uniform();

const COLUMNS: Record<string, ((row: number) => number)[]> = {
  offsets: [(row) => 1e9 + noise(row), (row) => -1e15 + noise(row), (row) => 1.7e12 + 1000 * row, noise],
  'late changes': [
    (row) => noise(row) + (row === ROWS - 1 ? 1e12 : 0),
    (row) => noise(row) + (row > 600 ? 1e8 : 0),
    (row) => noise(row) * 1.1 ** row,
    (row) => (row === ROWS - 1 ? 0.1 + 2 ** -56 : 0.1),
    (row) => (row === 0 ? 1e9 : noise(row)),
  ],
  magnitudes: [
    (row) => 1e-150 * noise(row),
    (row) => 1e150 * noise(row),
    (row) => 1e160 + 1e150 * noise(row),
    (row) => (row < 1500 ? 1e-300 : 1e100) * noise(row),
    (row) => (row < 1500 ? 0 : 1e-200 * noise(row)),
    (row) => 1e-320 * noise(row),
  ],
};

const ONE = exactly(1);
const magnitude = (value: bigint) => (value < 0n ? -value : value);

/** The moments, and n (n − 1) × the exact covariance, in units of 2^-2148. */
function summed(makers: ((row: number) => number)[]) {
  const rows = Array.from({ length: ROWS }, (_, row) => makers.map((make) => make(row)));
  const sums = new MomentSums(makers.length);
  for (let from = 0; from < ROWS; from += 700)
    sums.add(Float64Array.from(rows.slice(from, from + 700).flat()));
  const columns = makers.map((_, j) => rows.map((row) => exactly(row[j])));
  const totals = columns.map((column) => column.reduce((sum, value) => sum + value));
  const exact = columns.map((left, i) =>
    columns.map(
      (right, j) =>
        BigInt(ROWS) * left.reduce((sum, value, row) => sum + value * right[row], 0n) - totals[i] * totals[j],
    ),
  );
  return { moments: sums.finish(), exact };
}

const DIVISOR = BigInt(ROWS * (ROWS - 1));

describe.each(Object.keys(COLUMNS))('with %s', (name) => {
  let known: ReturnType<typeof summed>;
  const sums = () => (known ??= summed(COLUMNS[name]));

  it('each covariance is within its radii', () => {
    const { moments, exact } = sums();
    const { size, entries, radii } = standardizeMoments(moments, 'covariance').matrix;
    entries.forEach((entry, at) => {
      const [i, j] = [Math.floor(at / size), at % size];
      const error = magnitude(exactly(entry) * ONE * DIVISOR - exact[i][j]);
      expect(error <= exactly(radii![i]) * exactly(radii![j]) * DIVISOR, `entry ${i}, ${j}`).toBe(true);
    });
  });

  it('each correlation is within the error that the operator states, which is small', () => {
    const { moments, exact } = sums();
    const { matrix } = standardizeMoments(moments, 'correlation');
    const workspace = Workspace.acquire();
    const { entryError, unit, size } = createOperator(workspace, matrix);
    workspace.release();
    expect(size).toBe(exact.length);
    expect(entryError * unit).toBeLessThan(1e-11);
    // t |t| rises with t, so it compares correlations without their square roots.
    const signedSquare = (value: bigint) => value * magnitude(value);
    const error = exactly(entryError * unit);
    matrix.entries.forEach((entry, at) => {
      const [i, j] = [Math.floor(at / size), at % size];
      const [low, high] = [-error, error].map(
        (step) => signedSquare(exactly(entry) + step) * exact[i][i] * exact[j][j],
      );
      const truth = signedSquare(exact[i][j] * ONE);
      expect(low <= truth && truth <= high, `entry ${i}, ${j}`).toBe(true);
    });
  });
});

it('finds a column constant only if it is', () => {
  const { moments } = summed([() => 0.1, (row) => (row === 2000 ? 5e-324 : 0), () => -1e308, () => 0]);
  expect(standardizeMoments(moments, 'correlation').kept).toEqual([1]);
});

it.each([1, 1e4])('deflates to the exact Schur complement, with a feature %d times the others', (factor) => {
  const { moments, exact } = summed([(row) => 1e9 + factor * noise(row), noise, noise, noise]);
  const whole = standardizeMoments(moments, 'covariance').matrix;
  const components = [
    { support: [0], loadings: [1] },
    { support: [0, 1, 2], loadings: [0.48, 0.6, -0.64] },
  ];
  let [complement, divisor] = [exact, DIVISOR * ONE * ONE];
  for (const { support, loadings } of components) {
    const along = (row: bigint[]) => support.reduce((sum, j, at) => sum + exactly(loadings[at]) * row[j], 0n);
    const image = complement.map(along);
    const variance = along(image);
    complement = complement.map((row, i) => row.map((entry, j) => entry * variance - image[i] * image[j]));
    divisor *= variance;
  }
  const residual = residualOf(whole, components);
  const { size, entries } = residual;
  const error = entryErrorOf(residual);
  expect(error).toBeLessThan(1e-9);
  // An error of e an entry has a norm of at most e × size.
  for (const sign of [1n, -1n]) {
    const room = complement.map((row, i) =>
      row.map(
        (entry, j) =>
          sign * (exactly(entries[i * size + j]) * divisor - entry * ONE) +
          (i === j ? exactly(size * error) * divisor : 0n),
      ),
    );
    expect(isPositiveDefinite(room)).toBe(true);
  }
});
