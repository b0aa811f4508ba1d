import { padded, type Address, type Kernels } from '../linalg/kernels.js';
import { WORK_PER_SLICE, type Operator } from '../linalg/operator.js';
import type { Task } from '../linalg/task.js';
import type { Listing } from './listing.js';
import { Node } from './node.js';
import { clip, Path } from './path.js';

/** So many columns of U stay in the cache beside one row of a matrix. */
const LEVELS_AT_ONCE = 8;

export interface Limits {
  /** A node of at most this many features is dense from the start. */
  readonly alwaysDense: number;
  /** A node of at most this many becomes dense when the proof drags on. */
  readonly largestDense: number;
  /** Doubles for the matrices of the open nodes. Past that a child overwrites its parent, to be computed again. */
  readonly matrixMemory: number;
}

/** Consecutive nodes of a stack as plain data. The last has all of `included`, and each before it has one fewer. */
export interface OpenNodes {
  readonly included: readonly number[];
  readonly nodes: readonly {
    readonly features: Int32Array;
    readonly weights: Float32Array;
    readonly picks: number;
    readonly clipped: boolean;
  }[];
}

/** The question (Σ, k), or (Σ⁺, k). */
export function rootOf({ everything, size }: Operator, picks: number, clipped: boolean): OpenNodes {
  return {
    included: [],
    nodes: [{ features: everything.slice(), weights: new Float32Array(size).fill(1), picks, clipped }],
  };
}

/** The open nodes from the root down, with their matrices. Once a depth has been reached, it allocates nothing. */
export class Stack {
  /** The top node's. */
  depth = -1;
  /** The depth of the first node, which is the root unless the stack holds only a part of a tree. */
  private floor = 0;
  readonly path: Path;
  private readonly nodes: Node[] = [];
  private readonly kernels: Kernels;
  private readonly arena: Float64Array;
  private readonly update: Float64Array;
  private readonly updates: Float64Array;
  private whole: Address | undefined;

  constructor(
    private readonly operator: Operator,
    cardinality: number,
    private readonly listing: Listing | undefined,
    private readonly limits: Limits,
  ) {
    const { workspace, size } = operator;
    const largest = padded(Math.min(size, limits.largestDense)) ** 2;
    this.kernels = workspace.kernels;
    this.path = new Path(operator, cardinality);
    this.arena = workspace.uninitialized(
      Math.max(largest, Math.min(largest * cardinality, limits.matrixMemory)),
    );
    this.update = workspace.doubles(padded(size));
    this.updates = workspace.uninitialized(LEVELS_AT_ONCE * padded(size));
  }

  get top(): Node {
    return this.nodes[this.depth];
  }

  get isEmpty(): boolean {
    return this.depth < this.floor;
  }

  /** Starts again from these nodes. */
  load({ included, nodes }: OpenNodes, threshold: number): void {
    this.floor = included.length + 1 - nodes.length;
    included.forEach((feature, level) => this.path.include(level, feature));
    this.path.threshold = threshold;
    nodes.forEach(({ features, weights, picks, clipped }, at) => {
      const node = this.push(this.floor + at);
      Object.assign(node, {
        size: features.length,
        picks,
        clipped,
        form: 'stale',
        address: this.arena.byteOffset,
      });
      node.features.set(features);
      node.weights.set(weights);
    });
  }

  /** The nodes that are open, if there are any. */
  unload(): OpenNodes | undefined {
    const all = this.nodes.slice(this.floor, this.depth + 1);
    const first = all.findIndex(({ picks }) => picks > 0);
    const last = all.findLastIndex(({ picks }) => picks > 0);
    if (first < 0) return undefined;
    const nodes = all.slice(first, last + 1).map(({ features, weights, size, picks, clipped }) => ({
      features: features.slice(0, size),
      weights: new Float32Array(weights.subarray(0, size)),
      picks,
      clipped,
    }));
    return { included: [...this.path.included.subarray(0, this.floor + last)], nodes };
  }

  /** What was closed stays closed at a higher τ. The root's matrix does not depend on τ; the others do. */
  raise(threshold: number): void {
    this.path.threshold = threshold;
    this.path.writePivots(this.nodes[0], 0);
    for (let depth = 1; depth <= this.depth; depth++) this.nodes[depth].form = 'stale';
  }

  /** The included features, and `more`. */
  supportWith(more: Iterable<number>): number[] {
    return [...this.path.included.subarray(0, this.depth), ...more];
  }

  /** Computes the top node's pivots from Σ. Returns false if the included features alone reach τ. */
  refreshPivots(): boolean {
    if (!this.path.factorize(this.depth, this.top.clipped)) return false;
    this.path.writePivots(this.top, this.depth);
    return true;
  }

  /** After `refreshPivots`. */
  makeListed(): void {
    this.listing!.load(this.top, this.path, this.depth);
    this.top.form = 'listed';
  }

  /** After `refreshPivots`. Where this will happen `often`, it pays to compute all of a small Σ once. */
  *makeDense(often: boolean): Task {
    const { top: node, updates, arena, operator, kernels } = this;
    const { features, size, address } = node;
    const stride = (node.stride = padded(size));
    const matrix = arena.subarray((address - arena.byteOffset) / 8);
    if (often && operator.size <= this.limits.largestDense) {
      const whole = (this.whole ??= yield* this.gatherWhole());
      kernels.compactMatrix(whole, padded(operator.size), features.byteOffset, size, address);
    } else yield* operator.gather(features.subarray(0, size), matrix);
    for (let i = 0; i < size; i++) matrix[i * stride + i] = 0;
    if (node.clipped) clip(matrix, size * stride);
    for (let first = 0; first < this.depth; first += LEVELS_AT_ONCE) {
      const levels = this.path.updates.slice(first, Math.min(this.depth, first + LEVELS_AT_ONCE));
      levels.forEach((update, level) => {
        for (let i = 0; i < stride; i++) updates[level * stride + i] = i < size ? update[features[i]] : 0;
      });
      kernels.addProducts(address, size, updates.byteOffset, levels.length);
      if (16 * size * size > WORK_PER_SLICE) yield;
    }
    node.form = 'dense';
  }

  private *gatherWhole(): Task<Address> {
    const { operator } = this;
    const whole = operator.workspace.uninitialized(padded(operator.size) ** 2);
    yield* operator.gather(operator.everything, whole);
    return whole.byteOffset;
  }

  /** Removes one feature from the top node. If that is dense, the feature's column is left in `update`. */
  exclude(position: number): void {
    const node = this.top;
    if (node.form === 'dense') {
      this.kernels.swapWithLast(node.address, node.stride, node.size, position, this.update.byteOffset);
    }
    node.copyFeature(position, node, --node.size);
  }

  /** Keeps only these ascending positions of the top node. */
  keep(positions: Int32Array, count: number): void {
    const node = this.top;
    if (node.form === 'dense') {
      this.kernels.compactMatrix(node.address, node.stride, positions.byteOffset, count, node.address);
      node.stride = padded(count);
    }
    for (let i = 0; i < count; i++) node.copyFeature(i, node, positions[i]);
    node.size = count;
  }

  /** Splits the top node on one feature: it stays behind without the feature, under a child that includes it. */
  branch(position: number): void {
    const parent = this.top;
    const pivot = parent.pivots[position];
    this.path.include(this.depth, parent.features[position]);
    this.exclude(position);

    const child = this.push(this.depth + 1);
    child.size = parent.size;
    child.picks = parent.picks - 1;
    child.clipped = parent.clipped;
    for (let i = 0; i < parent.size; i++) child.copyFeature(i, parent, i);
    child.address = parent.address;
    if (parent.form === 'dense') {
      const end = parent.address + 8 * parent.size * parent.stride;
      const fits = end + 8 * padded(child.size) ** 2 <= this.arena.byteOffset + this.arena.byteLength;
      if (fits) child.address = end;
      else parent.form = 'stale';
      this.eliminate(pivot, parent, child);
    } else {
      parent.form = child.form = 'stale';
    }
  }

  /** Includes the last feature of the dense top node in place, with no branch that excludes it. */
  absorbLast(): void {
    const node = this.top;
    const pivot = node.pivots[node.size - 1];
    this.exclude(node.size - 1);
    this.eliminate(pivot, node, node);
  }

  /** The Schur complement C + cc' / pivot, for the column c that `exclude` left. */
  private eliminate(pivot: number, source: Node, target: Node): void {
    const { update } = this;
    const { size, pivots } = target;
    const root = Math.sqrt(pivot);
    for (let i = 0; i < size; i++) {
      const entry = (update[i] /= root);
      pivots[i] -= entry * entry;
    }
    const { address } = target;
    if (target.picks > 1)
      this.kernels.schurUpdate(source.address, source.stride, size, update.byteOffset, address);
    target.stride = padded(size);
    target.form = 'dense';
  }

  private push(depth: number): Node {
    this.depth = depth;
    return (this.nodes[depth] ??= new Node(this.operator.workspace, this.operator.size - depth));
  }
}
