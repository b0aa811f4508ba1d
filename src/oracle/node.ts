import { padded, type Address } from '../linalg/kernels.js';
import type { Workspace } from '../linalg/workspace.js';

/**
 * The question "is τI − C positive semidefinite on every choice of `picks` of these features?". C is Σ after one
 * Schur complement for each feature included on the way here. Its diagonal lives in `pivots`; the rest is
 * `dense`, or bounded through the row lists (`listed`), or `stale` and must be computed again.
 */
export class Node {
  size = 0;
  /** 0 where its child has taken over all that was left of it. */
  picks = 0;
  form: 'dense' | 'listed' | 'stale' = 'stale';
  /** Whether C stems from Σ⁺, in which the negative entries off the diagonal are 0. */
  clipped = false;
  /** Where the dense matrix is, or would go. */
  address: Address = 0;
  stride = 0;
  readonly features: Int32Array;
  /** τ − C_ii. */
  readonly pivots: Float64Array;
  /** The Gershgorin weights d. */
  readonly weights: Float64Array;
  /** The smallest entry that each row's last sum took, in the bound and in the peeling test: good first guesses. */
  readonly boundCutoffs: Float64Array;
  readonly peelCutoffs: Float64Array;

  constructor(workspace: Workspace, capacity: number) {
    this.features = workspace.integers(capacity);
    this.pivots = workspace.doubles(capacity);
    this.weights = workspace.doubles(padded(capacity));
    this.boundCutoffs = workspace.doubles(capacity);
    this.peelCutoffs = workspace.doubles(capacity);
  }

  /** Copies what is known of one feature, apart from its row of C. */
  copyFeature(to: number, source: Node, from: number): void {
    this.features[to] = source.features[from];
    this.pivots[to] = source.pivots[from];
    this.weights[to] = source.weights[from];
    this.boundCutoffs[to] = source.boundCutoffs[from];
    this.peelCutoffs[to] = source.peelCutoffs[from];
  }

  /** The position of the smallest pivot if it is not positive, which marks a support that reaches τ; else −1. */
  failedPivot(): number {
    const { pivots, size } = this;
    let failed = -1;
    for (let i = 0; i < size; i++) {
      if (!(pivots[i] > 0) && (failed < 0 || pivots[i] < pivots[failed])) failed = i;
    }
    return failed;
  }

  /** The position of the largest weight among the admitted features; −1 if there is none. */
  heaviest(admits?: (feature: number) => boolean): number {
    const { weights, features, size } = this;
    let heaviest = -1;
    for (let i = 0; i < size; i++) {
      if ((heaviest < 0 || weights[i] > weights[heaviest]) && (!admits || admits(features[i]))) heaviest = i;
    }
    return heaviest;
  }
}
