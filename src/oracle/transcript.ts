import type { Node } from './node.js';

/** What a tree did to its top node. Weights belong to the node's features in ascending order; none means all 1. */
export type Step =
  | readonly ['threshold', number]
  | readonly ['branch' | 'include', feature: number]
  | readonly ['peel', weights: Float32Array, dropped: Int32Array]
  | readonly ['close', weights?: Float32Array];

/** Why no support passes a threshold. */
export type Evidence =
  | { readonly kind: 'trace' | 'spectrum' }
  | { readonly kind: 'tree'; readonly steps: readonly Step[] }
  | {
      readonly kind: 'split';
      /** The rows of V, a bound on λmax(Σ − V'V), and the evidence for V'V, which is in a unit of its own. */
      readonly vectors: readonly Float64Array[];
      readonly rest: number;
      readonly inner: { readonly unit: number; readonly evidence: Evidence };
    };

export interface Proved {
  readonly threshold: number;
  readonly evidence: Evidence;
}

/** The most numbers in one proof. As text they take up to seven bytes each, and a certificate has 512 MiB. */
export const LONGEST_PROOF = 2 ** 26;

/** A typed array takes the memory of this many numbers besides its own. */
const ARRAY_OVERHEAD = 48;

/** How many numbers a step counts as. */
export function lengthOf([, ...parts]: Step): number {
  let length = 16;
  for (const part of parts) if (typeof part === 'object') length += ARRAY_OVERHEAD + part.length;
  return length;
}

/** The steps of one tree, for a checker to replay. */
export class Transcript {
  /** Nothing while it is not recording, and once they have become too many. */
  steps: Step[] | undefined = [];
  private length = 0;
  private readonly present: Int32Array;
  private readonly byFeature: Float32Array;

  constructor(
    size: number,
    private readonly longest: number,
  ) {
    this.present = new Int32Array(Math.ceil(size / 32));
    this.byFeature = new Float32Array(size);
  }

  clear(recording: boolean): void {
    this.steps = recording ? [] : undefined;
    this.length = 0;
  }

  add(step: Step): void {
    if ((this.length += lengthOf(step)) > this.longest) this.steps = undefined;
    this.steps?.push(step);
  }

  addClose(node: Node, weights?: Float32Array): void {
    if (this.steps) this.add(weights ? ['close', this.inOrder(node, weights)] : ['close']);
  }

  /** The step that drops all but these ascending positions. */
  addPeel(node: Node, weights: Float32Array, survivors: Int32Array, count: number): void {
    if (!this.steps) return;
    const dropped = new Int32Array(node.size - count);
    for (let i = 0, kept = 0; i < node.size; i++) {
      if (kept < count && survivors[kept] === i) kept++;
      else dropped[i - kept] = node.features[i];
    }
    this.add(['peel', this.inOrder(node, weights), dropped]);
  }

  /** From the node's order to that of the features. Reading a bit set back is much faster than sorting. */
  inOrder({ features, size }: Node, weights: Float32Array): Float32Array {
    const { present, byFeature } = this;
    for (let i = 0; i < size; i++) {
      present[features[i] >> 5] |= 1 << features[i];
      byFeature[features[i]] = weights[i];
    }
    const ordered = new Float32Array(size);
    for (let word = 0, at = 0; at < size; word++) {
      for (let bits = present[word]; bits !== 0; bits &= bits - 1)
        ordered[at++] = byFeature[32 * word + 31 - Math.clz32(bits & -bits)];
      present[word] = 0;
    }
    return ordered;
  }
}
