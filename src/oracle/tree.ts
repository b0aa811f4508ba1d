import { WORK_PER_SLICE, type Operator } from '../linalg/operator.js';
import type { RowLists } from '../linalg/row-lists.js';
import type { Task } from '../linalg/task.js';
import { Gershgorin } from './gershgorin.js';
import { Listing } from './listing.js';
import type { Node } from './node.js';
import { Stack, type Limits } from './stack.js';

/** A child inherits its parent's weights, so they need little more. */
const SWEEPS_PER_BRANCH = 2;

/** Why `advance` returned: the proof is complete, a support reaches the threshold, or the work is spent. */
export type Halt = { kind: 'closed' } | { kind: 'reached'; support: number[] } | { kind: 'paused' };

/** A depth-first proof that no support of k >= 2 features has λmax above a threshold τ. */
export class Tree {
  nodes = 0;
  /** The least threshold proved so far: τ once closed, and before that what the root's sweeps show. */
  ceiling = Infinity;
  protected readonly stack: Stack;
  private readonly gershgorin: Gershgorin;
  protected sweeps = 0;
  /** The work at which to yield. It outlasts a call to `advance`, which may be shorter than a slice or a sweep. */
  private sliceEnd = WORK_PER_SLICE;

  /** The lists are needed where Σ is larger than `limits.alwaysDense`. */
  constructor(
    private readonly operator: Operator,
    private readonly cardinality: number,
    lists: RowLists | undefined,
    private readonly limits: Limits,
  ) {
    const listing = lists && new Listing(operator, lists);
    this.stack = new Stack(operator, cardinality, listing, limits);
    this.gershgorin = new Gershgorin(operator, listing);
  }

  get threshold(): number {
    return this.stack.path.threshold;
  }

  get work(): number {
    return this.gershgorin.work;
  }

  start(threshold: number): void {
    this.stack.reset(threshold);
    this.sweeps = 0;
    this.nodes++;
  }

  raise(threshold: number): void {
    if (threshold > this.threshold) this.stack.raise(threshold);
  }

  /** Each feature's plain Gershgorin bound, Σ_ii plus its k − 1 largest |Σ_ij|. Call it right after `start`. */
  *discs(): Task<Float64Array> {
    this.stack.refreshPivots();
    yield* this.materialize(this.stack.top);
    return this.gershgorin.plainSums(this.stack.top).map((sum, i) => sum + this.operator.diagonal[i]);
  }

  /** Lowers the ceiling without branching. Call it after `discs`. */
  *sweepRoot(count: number): Task {
    for (let sweep = 0; sweep < count; sweep++) {
      this.sweep(this.stack.top);
      yield;
    }
  }

  /** Goes on until `work` reaches the given total. After 'reached', raise τ before the next call. */
  *advance(until: number): Task<Halt> {
    const { stack } = this;
    while (stack.depth >= 0) {
      if (this.work >= this.sliceEnd) {
        this.sliceEnd = this.work + WORK_PER_SLICE;
        yield;
      }
      if (this.work >= until) return { kind: 'paused' };

      const node = stack.top;
      if (node.form === 'stale' && !stack.refreshPivots())
        return { kind: 'reached', support: stack.supportWith([]) };
      const failed = node.failedPivot();
      if (failed >= 0) return { kind: 'reached', support: stack.supportWith([node.features[failed]]) };

      if (node.picks === 1 || node.size <= 1) this.close();
      else if (node.form === 'stale') yield* this.materialize(node);
      else if (node.form === 'dense' && node.size <= node.picks) {
        const support = yield* this.factorize(node);
        if (support) return { kind: 'reached', support };
        this.close();
      } else if (this.tighten(node)) {
        if (this.outgrewLists(node)) yield* stack.makeDense();
        else {
          stack.branch(node.heaviest());
          this.nodes++;
        }
        this.sweeps = 0;
      }
    }
    this.ceiling = Math.min(this.ceiling, this.threshold);
    return { kind: 'closed' };
  }

  protected *materialize(node: Node): Task {
    if (node.size <= this.limits.alwaysDense) yield* this.stack.makeDense();
    else this.stack.makeListed();
    this.gershgorin.work += 64 * node.size * (this.stack.depth + 1);
  }

  /** Lists are much cheaper and looser. Most proofs are one dive and its siblings; a longer one needs the entries. */
  private outgrewLists(node: Node): boolean {
    return (
      node.form === 'listed' && node.size <= this.limits.largestDense && this.nodes > 2 * this.cardinality
    );
  }

  private close(): void {
    this.stack.depth--;
    this.sweeps = 0;
  }

  private sweep(node: Node): number {
    const excess = this.gershgorin.sweep(node);
    // With the root on top, everything outside it is closed at τ.
    if (this.stack.depth === 0) this.ceiling = Math.min(this.ceiling, this.threshold + Math.max(excess, 0));
    return excess;
  }

  /** One sweep, and a peel where it allows one. Returns whether the node is open and sweeping has run its course. */
  protected tighten(node: Node): boolean {
    const { gershgorin } = this;
    if (this.sweep(node) <= 0) {
      this.close();
      return false;
    }
    this.sweeps++;
    if (gershgorin.canPeel) {
      const before = node.size;
      const survivors = gershgorin.peel(node);
      if (survivors < before) this.stack.keep(gershgorin.survivors, survivors);
      if (node.form === 'listed' && survivors <= this.limits.alwaysDense) node.form = 'stale';
      if (survivors < 0.9 * before || (survivors < before && survivors <= node.picks)) {
        this.sweeps--;
        return false;
      }
    }
    return this.sweeps >= SWEEPS_PER_BRANCH;
  }

  /** With picks for every feature, the node is one Cholesky factorisation. Returns the support if it fails. */
  protected *factorize(node: Node): Task<number[] | undefined> {
    const { size } = node;
    while (node.size > 1) {
      this.stack.absorbLast();
      this.gershgorin.work += node.size ** 2 / 4;
      if (node.failedPivot() >= 0) {
        node.size = size;
        node.form = 'stale';
        return this.stack.supportWith(node.features.subarray(0, size));
      }
      if (16 * node.size ** 2 > WORK_PER_SLICE) yield;
    }
    return undefined;
  }
}
