import type { Operator } from '../linalg/operator.js';
import { UNIT_ROUNDOFF } from '../linalg/rounding.js';

/** A shift this large already swallows every λ. The true one may have overflowed, and would make τ not a number. */
const LARGEST_SHIFT = 1e100;

/** What rounding can hide from a proof, and so which threshold a requested gap needs. All in the operator's unit. */
export class Tolerance {
  /** The gap is measured on λ + shift. */
  constructor(
    private readonly operator: Operator,
    private readonly cardinality: number,
    private readonly gap: number,
    private readonly shift: number,
  ) {}

  /**
   * The tree is a Cholesky factorisation of τI − Σ, which is backward stable whatever the pivots: every test that
   * it makes is exact for some Σ + Δ, and this bounds the norm of Δ on any support. docs/method.md has the sum.
   */
  allowance(threshold: number): number {
    const { cardinality, operator } = this;
    const arithmetic = 4 * (cardinality + 8) ** 2 * UNIT_ROUNDOFF * (Math.abs(threshold) + operator.largest);
    return arithmetic + cardinality * operator.entryError;
  }

  /** The bound that a tree closed at this threshold proves. */
  provedBy(threshold: number): number {
    return threshold + this.allowance(threshold);
  }

  /** The threshold whose proof leaves the incumbent just within the gap, or as near as rounding permits. */
  thresholdFor(incumbent: number): number {
    const value = incumbent + Math.max(-LARGEST_SHIFT, Math.min(LARGEST_SHIFT, this.shift));
    const room = (0.999 * this.gap * Math.abs(value)) / (value >= 0 ? 1 - this.gap : 1 + this.gap);
    const allowance = this.allowance(Math.abs(incumbent) + room);
    return incumbent + Math.max(room - 2 * allowance, this.allowance(incumbent));
  }
}
