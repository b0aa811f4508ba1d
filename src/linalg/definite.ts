/** Whether a symmetric matrix is positive definite, and by how much it falls short. Matrices are row after row. */
import { UNIT_ROUNDOFF } from './rounding.js';

/** A shift is found to within this factor. */
const SHIFT_PRECISION = 1.1;

/** Whether the Cholesky factorisation of A + shift × I runs to its end. */
export function hasCholesky(matrix: Float64Array, size: number, shift: number): boolean {
  const entries = matrix.slice();
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = entries[i * size + j];
      for (let t = 0; t < j; t++) rest -= entries[i * size + t] * entries[j * size + t];
      if (j < i) entries[i * size + j] = rest / entries[j * size + j];
      else if (rest + shift > 0) entries[i * size + i] = Math.sqrt(rest + shift);
      else return false;
    }
  }
  return true;
}

/**
 * A small δ >= 0 for which A + δI is semidefinite, rounding included; Infinity if A is not finite. A factorisation
 * that ends is exact for a matrix within (size + 2) u × the trace of the one that it was given.
 */
export function semidefiniteShift(matrix: Float64Array, size: number): number {
  const largest = matrix.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  if (largest === 0) return 0;
  if (!(largest < Infinity)) return Infinity;
  const scaled = matrix.map((entry) => entry / largest);
  const rounding = 4 * (size + 4) * size * UNIT_ROUNDOFF;
  let [low, high] = [rounding, 2 * size];
  if (hasCholesky(scaled, size, low)) high = low;
  while (high > SHIFT_PRECISION * low) {
    const middle = Math.sqrt(low * high);
    if (hasCholesky(scaled, size, middle)) high = middle;
    else low = middle;
  }
  return largest * (high + rounding * (1 + high));
}
