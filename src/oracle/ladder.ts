/** Each rung should take this many times the work of the last, so all before it cost half as much again. */
const GROWTH = 3;

/** While rungs are cheap, each removes this share of the distance to the target. */
const FIRST_STEP = 0.2;

/** The ladder rests when the target is fewer steps away than this, until the tree there has had twice its forecast. */
const NEAR = 1.5;

/**
 * Chooses the looser thresholds whose trees give a bound long before the one at the target closes. The logarithm of
 * a tree's work is nearly linear in its threshold, so the last two rungs tell how far the next can go.
 */
export class Ladder {
  /** The work of all the rungs, as their owner counts it. */
  work = 0;
  private last: { threshold: number; work: number } | undefined;
  private step = 0;
  private slope = 0;

  /** Notes a closed rung. Any work below `noise` says little about the next. */
  climbed(threshold: number, work: number, noise: number): void {
    const { last } = this;
    this.last = { threshold, work };
    if (!last || work < noise || !(last.threshold > threshold)) return;
    const taken = last.threshold - threshold;
    this.slope = Math.max(0, Math.log(work / last.work)) / taken;
    this.step = Math.max(taken / 3, Math.min(1.5 * taken, Math.log(GROWTH) / this.slope));
  }

  /** The next threshold; nothing while the work is better spent at the target, which has had `spent` so far. */
  next(target: number, ceiling: number, spent: number): number | undefined {
    const distance = ceiling - target;
    if (this.step === 0) return ceiling - FIRST_STEP * distance;
    const isNear = distance < NEAR * this.step;
    if (isNear && spent < 2 * this.last!.work * Math.exp(this.slope * distance)) return undefined;
    return ceiling - Math.min(this.step, distance / 2);
  }
}
