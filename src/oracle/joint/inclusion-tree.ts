import { WORK_PER_SLICE } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import type { Block } from './block.js';
import type { Contest } from './contest.js';

/** Included features, and the candidates that may join them from the largest share down. */
interface Fork {
  readonly included: readonly number[];
  readonly value: number;
  readonly candidates: readonly number[];
  readonly shares: readonly number[];
  readonly picks: number;
  /** The candidates before this one have had their turn, and are excluded. */
  next: number;
}

/**
 * Branch and bound on a common support. A node is worth at most its included features plus the largest shares of its
 * candidates. That is strong where variances differ or the included features settle the subspace.
 */
export class InclusionTree {
  /** No support passes both this and the target. */
  ceiling = Infinity;
  private readonly block: Block;

  constructor(private readonly contest: Contest) {
    this.block = contest.newBlock();
  }

  *prove(): Task {
    const { contest, block } = this;
    const forks = [yield* this.fork([], contest.pool)];
    for (let sliceEnd = WORK_PER_SLICE; forks.length > 0;) {
      const fork = forks[forks.length - 1];
      const bound = boundOf(fork);
      if (forks.length === 1) this.ceiling = Math.max(bound, contest.target);
      if (bound <= contest.target) {
        forks.pop();
        continue;
      }
      const included = [...fork.included, fork.candidates[fork.next++]];
      contest.nodes++;
      block.work += 500;
      if (fork.picks === 1) {
        if (block.evaluate(included) > contest.best) yield* contest.offer(included);
      } else if (yield* contest.variant.allows(included)) {
        forks.push(
          yield* this.fork(included, this.partners(fork).filter(contest.variant.openBeside(included))),
        );
      }
      if (block.work >= sliceEnd) {
        sliceEnd = block.work + WORK_PER_SLICE;
        yield;
      }
    }
  }

  /** The later candidates that can pass the target together with the one just included. */
  private partners({ value, candidates, shares, picks, next }: Fork): number[] {
    const wanted = this.contest.target - value - sumOf(shares, next - 1, picks - 1);
    let end = candidates.length;
    while (end > next + picks - 1 && shares[end - 1] <= wanted) end--;
    return candidates.slice(next, end);
  }

  private *fork(included: readonly number[], candidates: readonly number[]): Task<Fork> {
    const { contest, block } = this;
    const { cardinality, rank, floor } = contest;
    const picks = Math.min(cardinality - included.length, candidates.length);
    // Missing eigenvalues count as the floor.
    const value = block.load(included) + Math.max(0, rank - included.length) * floor;
    const ranked = candidates
      .map((feature) => ({ feature, share: Math.max(0, block.share(feature, picks, floor)) }))
      .sort((left, right) => right.share - left.share);
    block.work += 400 * candidates.length;
    if (value > contest.best) yield* contest.offer(included);
    const shares = ranked.map(({ share }) => share);
    return { included, value, candidates: ranked.map(({ feature }) => feature), shares, picks, next: 0 };
  }
}

function boundOf({ value, shares, picks, next }: Fork): number {
  return next < shares.length ? value + sumOf(shares, next, picks) : -Infinity;
}

function sumOf(shares: readonly number[], from: number, count: number): number {
  let sum = 0;
  for (let at = Math.min(from + count, shares.length) - 1; at >= from; at--) sum += shares[at];
  return sum;
}
