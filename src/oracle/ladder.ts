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
  /** The work that the open rung may take before it is made easier. */
  private patience = 0;

  /** A rung with less work than `noise` says little about the next. */
  constructor(private readonly noise: number) {}

  /** The open rung's threshold from now on: halfway back to the ceiling, each time that it proves far too hard. */
  eased(threshold: number, work: number, ceiling: number): number {
    this.patience ||= GROWTH ** 2 * Math.max(this.last?.work ?? 0, 16 * this.noise);
    if (work < this.patience) return threshold;
    this.patience *= 2;
    return Math.max(threshold, (threshold + ceiling) / 2);
  }

  climbed(threshold: number, work: number): void {
    const { last, noise } = this;
    this.patience = 0;
    this.last = { threshold, work };
    if (!last || work < noise || !(last.threshold > threshold)) return;
    const taken = last.threshold - threshold;
    this.slope = Math.max(0, Math.log(work / last.work)) / taken;
    this.step = Math.max(taken / 3, Math.min(1.5 * taken, Math.log(GROWTH) / this.slope));
  }

  /** The next threshold: the target itself while the work is better spent there. It has had `spent` so far. */
  next(target: number, ceiling: number, spent: number): number {
    const distance = ceiling - target;
    if (this.step === 0) return ceiling - FIRST_STEP * distance;
    const isNear = distance < NEAR * this.step;
    if (isNear && spent < 2 * this.last!.work * Math.exp(this.slope * distance)) return target;
    return ceiling - Math.min(this.step, distance / 2);
  }
}
