import { ACCEPTABLE_VIOLATION } from '../cuts/violation.js';

/** Rounds without progress that end a run: while integers are fractional, once a point would do, and otherwise. */
const PATIENCE = { fractional: 3, acceptable: 4, otherwise: 50 };

/** With fractional integers, a round must close this share of the gap to be worth more than a branch. */
const WORTHWHILE_SHARE = 0.01;

/** Notices that rounds of cuts have stopped paying. Progress is a lower bound or a halved violation. */
export class Stall {
  private bound = Infinity;
  private violation = Infinity;
  private rounds = 0;

  /** Records a round, and returns whether to give up. */
  after(round: { bound: number; cutoff: number; violation: number; isWhole: boolean }): boolean {
    const { bound, cutoff, violation, isWhole } = round;
    const open = Math.min(bound - cutoff, Math.abs(bound));
    const step = isWhole ? 1e-8 * Math.abs(bound) : WORTHWHILE_SHARE * open;
    const isLower = bound < this.bound - step;
    const isCloser = isWhole && violation < this.violation / 2;
    if (isLower) this.bound = bound;
    if (isCloser) this.violation = violation;
    this.rounds = isLower || isCloser ? 0 : this.rounds + 1;
    const patience = !isWhole ? 'fractional' : violation <= ACCEPTABLE_VIOLATION ? 'acceptable' : 'otherwise';
    return this.rounds >= PATIENCE[patience];
  }

  reset(): void {
    this.rounds = 0;
  }
}
