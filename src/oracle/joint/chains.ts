/**
 * A proof by growing supports one feature at a time.
 *
 * Raise every variance below a base b to b, which lowers no f, and call e(S) = f(S) − r b the excess. Every S of n > r
 * features has one whose removal keeps at least (n − r − 1) / (n − r) of the excess. So a support that passes τ ends a
 * chain of sets, one of each size n > r, with e >= (n − r) / (k − r) × (τ − r b). Few sets are that good.
 */
import { WORK_PER_SLICE } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import type { Block } from './block.js';
import type { Contest } from './contest.js';
import { SetTable } from './set-table.js';
import { Seeds } from './seeds.js';

/** The most entries in the sets of one size: 128 MB with their slots. */
const LARGEST_LEVEL = 2 ** 25;

export class Chains {
  private readonly block: Block;
  private readonly lengths: Float64Array;
  private readonly isMember: Uint8Array;
  private base = 0;
  private raised: Float64Array;
  private rung = 0;

  constructor(private readonly contest: Contest) {
    const { size, diagonal } = contest.operator;
    this.block = contest.newBlock();
    this.lengths = new Float64Array(size);
    this.isMember = new Uint8Array(size);
    this.raised = diagonal;
  }

  /** Whether it proves that no support passes both the rung and the target. It fails only for lack of memory. */
  *prove(rung: number, base: number): Task<boolean> {
    const { contest, block } = this;
    const { cardinality, rank } = contest;
    this.rung = rung;
    this.base = base;
    this.raised = contest.operator.diagonal.map((variance) => Math.max(variance, base));

    let level = new SetTable(rank + 1);
    const seeds = new Seeds(contest, this.raised, level);
    for (const task = seeds.find(this.quota(rank + 1)); !task.next().done;) {
      if (level.size * level.length > LARGEST_LEVEL) return false;
      yield;
    }
    for (let sliceEnd = block.work; level.size > 0;) {
      const next = new SetTable(level.length + 1);
      for (let position = 0; position < level.size; position++) {
        const set = level.at(position);
        contest.nodes++;
        const value = block.evaluate(set, this.raised);
        if (value > contest.best) yield* contest.offer(set);
        const isLink = set.length < cardinality && value >= this.quota(set.length);
        if (isLink && (yield* contest.variant.allows(set))) this.extend(set, next);
        if (next.size * next.length > LARGEST_LEVEL) return false;
        if (block.work >= sliceEnd) {
          sliceEnd = block.work + WORK_PER_SLICE;
          yield;
        }
      }
      level = next;
    }
    return true;
  }

  /** What a set of this size in a chain is worth at least, less what rounding can hide. */
  private quota(size: number): number {
    const { cardinality, rank, target, tolerance } = this.contest;
    const bases = rank * this.base;
    const rate = (Math.max(this.rung, target) - bases) / (cardinality - rank);
    return bases + (size - rank) * rate - tolerance.allowance();
  }

  /** Enters each set of one more feature that may meet its quota. */
  private extend(set: readonly number[], next: SetTable): void {
    const { contest, block, lengths, isMember } = this;
    // The last step leads to the supports themselves, which need no raising.
    const diagonal = next.length === contest.cardinality ? contest.operator.diagonal : this.raised;
    const gain = this.quota(next.length) - block.load(set, diagonal);
    lengths.fill(0);
    for (const member of set) {
      const column = contest.columns.of(member);
      for (let j = 0; j < lengths.length; j++) lengths[j] += column[j] * column[j];
      isMember[member] = 1;
    }
    // A column c adds at most λmax of [[0, ‖c‖], [‖c‖, d − λ_r]].
    const reach = gain + block.weakest;
    for (const feature of contest.pool) {
      if (gain > 0 && lengths[feature] < gain * (reach - diagonal[feature])) continue;
      if (isMember[feature] || (gain > 0 && !block.mayGain(feature, gain))) continue;
      next.add(set, feature);
      block.work += 200;
    }
    for (const member of set) isMember[member] = 0;
    block.work += lengths.length * (set.length + 2);
  }
}
