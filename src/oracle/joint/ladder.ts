import type { Task } from '../../linalg/task.js';
import { Chains } from './chains.js';
import type { Contest } from './contest.js';

/** Chains start from every set of r + 1 features, and hold all of Σ. */
const MOST_SEEDS = 1e11;
const MOST_FEATURES = 2048;

/** A rung keeps this much of the distance from the target to the bound, or less while rungs are cheap. */
const RUNG_RATIO = 0.5;
const LEAST_RATIO = 0.1;

/** A relative distance that is not worth another rung. */
const NEAR = 2e-3;

/** Proves falling thresholds by chains, so that a stop leaves a bound. */
export class Ladder {
  /** No support passes this. */
  ceiling = Infinity;
  /** The slices that the last rung took. */
  private effort = 0;

  constructor(private readonly contest: Contest) {}

  /** `proved` is the least threshold that has been proved in any way. */
  *descend(proved: () => number): Task {
    const { contest } = this;
    if (!this.isAffordable()) return;
    const chains = new Chains(contest);
    let tooLow = -Infinity;
    for (let ratio = RUNG_RATIO; proved() > contest.target;) {
      const goal = Math.max(contest.target, tooLow);
      const distance = proved() - goal;
      const isNear = ratio * distance < NEAR * Math.max(Math.abs(goal), contest.operator.largest);
      if (isNear && goal === tooLow) return;
      const rung = isNear || goal === -Infinity ? goal : goal + ratio * distance;
      const before = this.effort;
      if (yield* this.measured(chains.prove(rung, this.base())))
        this.ceiling = Math.max(rung, contest.target);
      else if (rung === -Infinity) return;
      else tooLow = rung;
      const isCheap = tooLow === -Infinity && (before === 0 || this.effort <= 1.5 * before);
      ratio = isCheap ? Math.max(ratio * ratio, LEAST_RATIO) : RUNG_RATIO;
    }
  }

  private isAffordable(): boolean {
    const { cardinality, rank, pool, operator } = this.contest;
    let seeds = 1;
    for (let i = 0; i <= rank; i++) seeds *= (pool.length - i) / (i + 1);
    return cardinality > rank && seeds <= MOST_SEEDS && operator.size <= MOST_FEATURES;
  }

  /** Any base is valid. A low one weakens the quotas, and a high one flatters the features of small variance. */
  private base(): number {
    const { incumbent, pool, operator } = this.contest;
    const variances = Float64Array.from(incumbent?.features ?? pool, (feature) => operator.diagonal[feature]);
    return variances.sort()[variances.length >> 1];
  }

  private *measured(task: Task<boolean>): Task<boolean> {
    for (this.effort = 0; ; this.effort++) {
      const step = task.next();
      if (step.done) return step.value;
      yield;
    }
  }
}
