import type { Operator } from '../linalg/operator.js';
import type { Node } from './node.js';

/** An update this large has long since made its feature's pivot negative; the cap keeps its products finite. */
const LARGEST_UPDATE = 1e50;

/** Sets the negative ones among the first entries to 0. */
export function clip(entries: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) entries[i] = (entries[i] + Math.abs(entries[i])) / 2;
}

/**
 * The features included from the root down, and on demand the columns of U with C = Σ + UU' below them. A dense
 * node passes its matrix to its child directly; this is for listed nodes, and for stale ones.
 */
export class Path {
  readonly included: Int32Array;
  /** The addresses of U's columns, for the kernels. */
  readonly addresses: Int32Array;
  readonly updates: Float64Array[] = [];
  private current = 0;
  private tau = 0;
  private clipped = false;

  constructor(
    private readonly operator: Operator,
    cardinality: number,
  ) {
    this.included = new Int32Array(cardinality);
    this.addresses = operator.workspace.integers(cardinality);
  }

  get threshold(): number {
    return this.tau;
  }

  set threshold(threshold: number) {
    this.tau = threshold;
    this.current = 0;
  }

  include(level: number, feature: number): void {
    this.included[level] = feature;
    this.current = Math.min(this.current, level);
  }

  /** Computes the first `depth` columns of U, for Σ or Σ⁺. Returns false if the included features alone reach τ. */
  factorize(depth: number, clipped = false): boolean {
    const { operator, updates } = this;
    if (clipped !== this.clipped) this.current = 0;
    this.clipped = clipped;
    for (; this.current < depth; this.current++) {
      const level = this.current;
      const feature = this.included[level];
      const pivot = this.pivotOf(feature, level);
      if (!(pivot > 0)) return false;
      const update = (updates[level] ??= operator.workspace.doubles(operator.size));
      this.addresses[level] = update.byteOffset;
      operator.column(feature, update);
      if (clipped) clip(update, update.length);
      for (let above = 0; above < level; above++) {
        const earlier = updates[above];
        const multiplier = earlier[feature];
        for (let j = 0; j < update.length; j++) update[j] += multiplier * earlier[j];
      }
      const root = Math.sqrt(pivot);
      for (let j = 0; j < update.length; j++) {
        update[j] = Math.max(-LARGEST_UPDATE, Math.min(LARGEST_UPDATE, update[j] / root));
      }
    }
    return true;
  }

  /** The squared length of a feature's row of U. */
  squaredLength(feature: number, depth: number): number {
    let sum = 0;
    for (let level = 0; level < depth; level++) sum += this.updates[level][feature] ** 2;
    return sum;
  }

  writePivots(node: Node, depth: number): void {
    for (let i = 0; i < node.size; i++) node.pivots[i] = this.pivotOf(node.features[i], depth);
  }

  private pivotOf(feature: number, depth: number): number {
    return this.tau - this.operator.diagonal[feature] - this.squaredLength(feature, depth);
  }
}
