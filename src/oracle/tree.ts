import { WORK_PER_SLICE, type Operator } from '../linalg/operator.js';
import type { RowLists } from '../linalg/row-lists.js';
import type { Task } from '../linalg/task.js';
import { nonnegativeOn } from './component.js';
import { Gershgorin } from './gershgorin.js';
import { Listing } from './listing.js';
import type { Node } from './node.js';
import { Quotas } from './side/quotas.js';
import { Selection } from './side/selection.js';
import { isBarredBySigns } from './signs.js';
import { rootOf, Stack, type Limits, type OpenNodes } from './stack.js';
import type { Proved, Step, Transcript } from './transcript.js';
import { PLAIN, type Variant } from './variant.js';

/** A child inherits its parent's weights, so they need little more. */
const SWEEPS_PER_BRANCH = 2;

/** Why `advance` returned: the proof is complete, a support reaches the threshold, or the work is spent. */
export type Halt = { kind: 'closed' } | { kind: 'reached'; support: number[] } | { kind: 'paused' };

/** A support reaches τ, or it is barred along with all that contain it, or Σ⁺ has overrated it. */
type Verdict = 'reached' | 'barred' | 'unclip';

/** A depth-first proof that no component on an allowed support of k features passes a threshold τ. */
export class Tree {
  nodes = 0;
  /** The least threshold proved so far: τ once closed, and before that what the root's sweeps show. */
  ceiling = Infinity;
  /** With a transcript: the least threshold whose proof it could hold. */
  proved: Proved | undefined;
  protected readonly stack: Stack;
  private readonly gershgorin: Gershgorin;
  private readonly quotas: Quotas | undefined;
  protected sweeps = 0;
  /** Whether a support was barred for its signs. That speaks only of the minimal supports that pass this very τ. */
  private reliesOnSigns = false;
  /** Whether it holds a whole tree, and not a part whose closing would prove nothing by itself. */
  private isWhole = true;
  /** The work at which to yield. It outlasts a call to `advance`, which may be shorter than a slice or a sweep. */
  private sliceEnd = WORK_PER_SLICE;

  /** The lists are needed where Σ is larger than `limits.alwaysDense`. */
  constructor(
    private readonly operator: Operator,
    private readonly cardinality: number,
    lists: RowLists | undefined,
    private readonly limits: Limits,
    private readonly variant: Variant = PLAIN,
    private readonly transcript?: Transcript,
  ) {
    const { completion, nonnegative } = variant;
    const listing = lists && new Listing(operator, lists);
    this.stack = new Stack(operator, cardinality, listing, limits);
    if (completion || nonnegative) this.quotas = new Quotas(operator.size, completion?.assignment);
    const selection = this.quotas && new Selection(operator.workspace, this.quotas, nonnegative);
    this.gershgorin = new Gershgorin(operator, listing, selection);
  }

  get threshold(): number {
    return this.stack.path.threshold;
  }

  get work(): number {
    return this.gershgorin.work;
  }

  start(threshold: number): void {
    this.resume(rootOf(this.operator, this.cardinality, this.variant.nonnegative), threshold, true);
    this.isWhole = true;
    this.nodes++;
  }

  /** Takes up a part of a tree, at a threshold no lower than it has seen. */
  resume(open: OpenNodes, threshold: number, recording: boolean): void {
    this.stack.load(open, threshold);
    this.transcript?.clear(recording);
    this.transcript?.add(['threshold', threshold]);
    this.reliesOnSigns = this.isWhole = false;
    this.sweeps = 0;
  }

  /** What it has done since it started or resumed, and what is left. */
  suspend(): { open?: OpenNodes; reliesOnSigns: boolean; steps?: readonly Step[] } {
    return { open: this.stack.unload(), reliesOnSigns: this.reliesOnSigns, steps: this.transcript?.steps };
  }

  raise(threshold: number): void {
    if (!(threshold > this.threshold)) return;
    if (this.reliesOnSigns) return this.start(threshold);
    this.stack.raise(threshold);
    if (!this.stack.isEmpty) this.transcript?.add(['threshold', threshold]);
  }

  /** Each feature's plain Gershgorin bound, Σ_ii plus its k − 1 largest |Σ_ij|. Call it right after `start`. */
  *discs(): Task<Float64Array> {
    const { diagonal, size } = this.operator;
    const root = this.stack.top;
    this.restrict(root);
    this.stack.refreshPivots();
    if (root.picks > 1) yield* this.materialize(root);
    const sums = root.picks > 1 ? this.gershgorin.plainSums(root) : new Float64Array(root.size);
    const discs = new Float64Array(size).fill(-Infinity);
    sums.forEach((sum, i) => (discs[root.features[i]] = sum + diagonal[root.features[i]]));
    return discs;
  }

  /** Lowers the ceiling without branching. Call it after `discs`. */
  *sweepRoot(count: number): Task {
    for (let sweep = 0; sweep < count && this.stack.top.picks > 1; sweep++) {
      this.sweep(this.stack.top);
      yield;
    }
  }

  /** Goes on until `work` reaches the given total. After 'reached', raise τ before the next call. */
  *advance(until: number): Task<Halt> {
    const { stack } = this;
    while (!stack.isEmpty) {
      if (this.work >= this.sliceEnd) {
        this.sliceEnd = this.work + WORK_PER_SLICE;
        yield;
      }
      const node = stack.top;
      if (node.picks === 0) {
        stack.depth--;
        continue;
      }
      if (this.work >= until) return { kind: 'paused' };

      this.restrict(node);
      const isSpent = node.form === 'stale' && !stack.refreshPivots();
      const failed = isSpent ? -1 : node.failedPivot();
      if (isSpent || failed >= 0) {
        const support = stack.supportWith(isSpent ? [] : [node.features[failed]]);
        const verdict = yield* this.judge(node, support);
        if (verdict === 'reached') return { kind: 'reached', support };
        if (verdict === 'unclip') this.unclip(node);
        else if (isSpent) this.close();
        else stack.exclude(failed);
      } else if (node.picks === 1 || node.size <= 1) this.close();
      else if (this.includeRequired(node)) this.sweeps = 0;
      else if (node.form === 'stale') yield* this.materialize(node);
      else if (node.form === 'dense' && node.size <= node.picks && (yield* this.isUnconstrained(node))) {
        const { size } = node;
        const support = yield* this.factorize(node);
        if (support) return { kind: 'reached', support };
        for (let i = 0; i < size; i++) this.transcript?.add(['include', node.features[i]]);
        this.close();
      } else if (this.tighten(node)) {
        if (this.outgrewLists(node)) yield* stack.makeDense(true);
        else if (this.variant.completion) yield* this.branchIfAllowed(node.heaviest());
        else this.branch(node.heaviest());
        this.sweeps = 0;
      }
    }
    this.lowerCeiling(this.threshold);
    return { kind: 'closed' };
  }

  /** `open` is the root, where the last sweep's weights close it at this threshold. */
  private lowerCeiling(threshold: number, open?: Node): void {
    const { transcript, gershgorin } = this;
    if (!this.isWhole || !(threshold < this.ceiling)) return;
    this.ceiling = threshold;
    if (!transcript?.steps) return;
    const last: Step[] = open ? [['close', transcript.inOrder(open, gershgorin.tested)]] : [];
    this.proved = { threshold, evidence: { kind: 'tree', steps: transcript.steps.concat(last) } };
  }

  /** Drops the features that the rows rule out beside the included ones, and reads what they leave to the rest. */
  protected restrict(node: Node): void {
    const assignment = this.variant.completion?.assignment;
    if (!assignment) return;
    const { survivors } = this.gershgorin;
    const before = assignment.work;
    let count = 0;
    if (assignment.assume(this.stack.supportWith([]))) {
      for (let i = 0; i < node.size; i++)
        if (assignment.states[node.features[i]] !== 0) survivors[count++] = i;
    }
    if (count < node.size) this.stack.keep(survivors, count);
    this.quotas!.read(node);
    this.gershgorin.work += assignment.work - before;
  }

  /**
   * Where the rows keep every choice within the cardinality, a feature that z must mark can join any support, and
   * λmax does not fall. So it needs no branch that excludes it. Call it after `restrict`.
   */
  private includeRequired(node: Node): boolean {
    const { completion, nonnegative } = this.variant;
    if (!completion || nonnegative || this.stack.depth + this.quotas!.most > this.cardinality) return false;
    const position = node.heaviest((feature) => completion.assignment.states[feature] === 1);
    if (position < 0) return false;
    this.branch(position, 'include');
    node.picks = 0;
    return true;
  }

  /** What follows from a support whose pivot failed. */
  private *judge(node: Node, support: number[]): Task<Verdict> {
    const { operator, cardinality, variant, threshold } = this;
    if (!(yield* variant.allows(support))) return 'barred';
    if (!variant.nonnegative) return 'reached';
    this.gershgorin.work += 1000 * support.length ** 2;
    if (node.clipped) return nonnegativeOn(operator, support).value >= threshold ? 'reached' : 'unclip';
    if (!isBarredBySigns(operator, cardinality, support, threshold)) return 'reached';
    this.reliesOnSigns = true;
    return 'barred';
  }

  private unclip(node: Node): void {
    node.clipped = false;
    node.form = 'stale';
  }

  /** Whether all of the node's features can go together, with any signs. */
  private *isUnconstrained({ features, size }: Node): Task<boolean> {
    const { variant, stack } = this;
    return !variant.nonnegative && (yield* variant.allows(stack.supportWith(features.subarray(0, size))));
  }

  private branch(position: number, step: 'branch' | 'include' = 'branch'): void {
    this.transcript?.add([step, this.stack.top.features[position]]);
    this.stack.branch(position);
    this.nodes++;
  }

  private *branchIfAllowed(position: number): Task {
    const { stack } = this;
    if (yield* this.variant.allows(stack.supportWith([stack.top.features[position]]))) this.branch(position);
    else stack.exclude(position);
  }

  protected *materialize(node: Node): Task {
    if (node.size <= this.limits.alwaysDense) yield* this.stack.makeDense(this.isLong);
    else this.stack.makeListed();
    this.gershgorin.work += 64 * node.size * (this.stack.depth + 1);
  }

  /** Most proofs are one dive and its siblings. */
  private get isLong(): boolean {
    return !this.isWhole || this.nodes > 2 * this.cardinality;
  }

  /** Lists are much cheaper and looser, and a long proof needs the entries. */
  private outgrewLists(node: Node): boolean {
    return node.form === 'listed' && node.size <= this.limits.largestDense && this.isLong;
  }

  private close(weights?: Float32Array): void {
    this.transcript?.addClose(this.stack.top, weights);
    this.stack.depth--;
    this.sweeps = 0;
  }

  private sweep(node: Node): number {
    const excess = this.gershgorin.sweep(node);
    // With the root on top, everything outside it is closed at τ.
    if (this.stack.depth === 0 && !this.reliesOnSigns)
      this.lowerCeiling(this.threshold + Math.max(excess, 0), node);
    return excess;
  }

  /** One sweep, and a peel where it allows one. Returns whether the node is open and sweeping has run its course. */
  protected tighten(node: Node): boolean {
    const { gershgorin } = this;
    if (this.sweep(node) <= 0) {
      this.close(gershgorin.tested);
      return false;
    }
    this.sweeps++;
    if (gershgorin.canPeel) {
      const before = node.size;
      const survivors = gershgorin.peel(node);
      if (survivors < before) {
        this.transcript?.addPeel(node, gershgorin.tested, gershgorin.survivors, survivors);
        this.stack.keep(gershgorin.survivors, survivors);
      }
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
