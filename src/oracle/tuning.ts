import type { Limits } from './stack.js';
import { LONGEST_PROOF } from './transcript.js';

/** Choices that affect speed and memory, never the optimum. */
export interface Tuning extends Limits {
  readonly listLength: number;
  /** The least work of one job, in entries read. */
  readonly turn: number;
  /** The work after which a crew is worth starting. */
  readonly patience: number;
  /** The most numbers to keep as evidence. */
  readonly longestProof: number;
}

export function defaultTuning(size: number, cardinality: number): Tuning {
  // With no limit on the support the proof is a single factorisation, which lists cannot shorten.
  const whole = cardinality >= size ? Math.min(size, 16384) : 0;
  const listLength = Math.min(cardinality + 32, 256);
  const largestDense = Math.max(whole, 2048);
  return {
    // Lists pay where a row is some ten times longer than its list and stand-ins.
    alwaysDense: Math.max(whole, Math.min(10 * (listLength + cardinality), largestDense)),
    largestDense,
    matrixMemory: 2 ** 24,
    listLength,
    turn: 1e8,
    patience: 4e8,
    longestProof: LONGEST_PROOF,
  };
}
