/** The spiked covariance matrices of section 4.4. */
import { seededRandom } from '../../dist/linalg/random.js';

export const SIZE = 150;

const SIGNAL_TO_NOISE = 2;

/** The vector v of (23): fifty ones, fifty entries that fade as 1, 1/2, ..., 1/50, and fifty zeros. */
export const SIGNAL: readonly number[] = Array.from({ length: SIZE }, (_, index) =>
  index < 50 ? 1 : index < 100 ? 1 / (index - 49) : 0,
);

/** Σ = U'U / n + σ vv' / ‖v‖², where U is square with entries uniform on [0, 1). */
export function spikedCovariance(seed: number): number[][] {
  const { uniform } = seededRandom(seed);
  const noiseColumns = SIGNAL.map(() => SIGNAL.map(() => uniform()));
  const weight = SIGNAL_TO_NOISE / dot(SIGNAL, SIGNAL);
  return noiseColumns.map((left, i) =>
    noiseColumns.map((right, j) => dot(left, right) / SIZE + weight * (SIGNAL[i] * SIGNAL[j])),
  );
}

function dot(left: readonly number[], right: readonly number[]): number {
  return left.reduce((sum, entry, index) => sum + entry * right[index], 0);
}
