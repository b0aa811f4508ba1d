/** The leading eigenpair of a symmetric operator, by the Lanczos method with full reorthogonalisation. */
import { addMultiple, dot } from './vectors.js';

export interface Eigenpair {
  /** The Rayleigh quotient of the vector, to within rounding: never above the true eigenvalue by more. */
  readonly value: number;
  readonly vector: Float64Array;
}

const BASIS_LIMIT = 48;
const RESTART_LIMIT = 40;

/** Scales to unit length, and returns the length before. */
export function normalize(vector: Float64Array): number {
  const length = Math.sqrt(dot(vector, vector));
  if (length > 0) for (let i = 0; i < vector.length; i++) vector[i] /= length;
  return length;
}

/** Whether shift × I − T is positive definite, with the pivots of its factorisation if so. */
function factorize(diagonal: number[], beside: number[], shift: number, pivots: Float64Array): boolean {
  for (let i = 0; i < diagonal.length; i++) {
    pivots[i] = shift - diagonal[i] - (i > 0 ? (beside[i - 1] * beside[i - 1]) / pivots[i - 1] : 0);
    if (!(pivots[i] > 0)) return false;
  }
  return true;
}

/** The leading eigenvector of a tridiagonal T, by bisection and inverse iteration. It is positive, as `beside` is. */
function tridiagonalEigenvector(diagonal: number[], beside: number[]): Float64Array {
  const size = diagonal.length;
  const vector = new Float64Array(size).fill(1);
  if (size === 1) return vector;
  const pivots = new Float64Array(size);
  let low = Math.max(...diagonal);
  const reach = 3 * Math.max(...beside) + 1e-14 * Math.abs(low);
  let high = low + reach;
  for (let step = 0; step < 46; step++) {
    const middle = (low + high) / 2;
    if (factorize(diagonal, beside, middle, pivots)) high = middle;
    else low = middle;
  }
  factorize(diagonal, beside, high, pivots);
  for (let round = 0; round < 3; round++) {
    for (let i = 1; i < size; i++) vector[i] += (beside[i - 1] / pivots[i - 1]) * vector[i - 1];
    for (let i = size - 1; i >= 0; i--) {
      vector[i] = (vector[i] + (i + 1 < size ? beside[i] * vector[i + 1] : 0)) / pivots[i];
    }
    normalize(vector);
  }
  return vector;
}

/** Iterates from `start`, which must not be zero, until the residual is at most `tolerance`. */
export function leadingEigenpair(
  multiply: (vector: Float64Array, result: Float64Array) => void,
  start: Float64Array,
  tolerance: number,
): Eigenpair {
  const size = start.length;
  const limit = Math.min(size, BASIS_LIMIT);
  const storage = new Float64Array((limit + 1) * size);
  const vector = start.slice();
  normalize(vector);

  for (let restart = 0, converged = false; !converged && restart < RESTART_LIMIT; restart++) {
    storage.set(vector);
    const basis = [storage.subarray(0, size)];
    const diagonal: number[] = [];
    const beside: number[] = [];
    for (let count = 1; ; count++) {
      const next = storage.subarray(count * size, (count + 1) * size);
      multiply(basis[count - 1], next);
      diagonal.push(dot(basis[count - 1], next));
      // The three-term recurrence, then one sweep to remove what rounding left.
      addMultiple(next, -diagonal[count - 1], basis[count - 1]);
      if (count > 1) addMultiple(next, -beside[count - 2], basis[count - 2]);
      for (const earlier of basis) addMultiple(next, -dot(earlier, next), earlier);
      const length = normalize(next);

      const exhausted = count === size || length <= tolerance;
      if (exhausted || count === limit || count % 4 === 0) {
        const coordinates = tridiagonalEigenvector(diagonal, beside);
        converged = exhausted || length * coordinates[count - 1] <= tolerance;
        if (converged || count === limit) {
          vector.fill(0);
          basis.forEach((direction, t) => addMultiple(vector, coordinates[t], direction));
          normalize(vector);
          break;
        }
      }
      beside.push(length);
      basis.push(next);
    }
  }

  const image = storage.subarray(0, size);
  multiply(vector, image);
  return { value: dot(vector, image), vector };
}
