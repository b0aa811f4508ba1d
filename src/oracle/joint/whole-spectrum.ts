import { padded } from '../../linalg/kernels.js';
import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { Spectrum, spectrumError } from './spectrum.js';

/** The decomposition is one step, which cannot be stopped. */
const LARGEST_SIDE = 1024;

export interface SpectralRange {
  /** At least the sum of the r leading eigenvalues, which no r orthonormal vectors can pass. */
  readonly sum: number;
  /** At most λmin. */
  readonly least: number;
}

/** What the eigenvalues of Σ on these features prove, rounding included. Nothing, where they are too many. */
export function* spectralRange(operator: Operator, features: Int32Array, rank: number): Task<SpectralRange> {
  const { length } = features;
  if (length > LARGEST_SIDE) return { sum: Infinity, least: -Infinity };
  const spectrum = new Spectrum(operator.workspace, length);
  yield* operator.gather(features, spectrum.matrix.subarray(0, length * padded(length)));
  yield;
  spectrum.solve(length, false);
  const error = length * (spectrumError(length) * operator.largest + operator.entryError);
  return { sum: spectrum.sumOfLargest(rank) + rank * error, least: spectrum.values[length - 1] - error };
}
