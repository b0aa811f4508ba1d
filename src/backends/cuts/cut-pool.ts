import type { ConicConstraint } from '../../problem/conic.js';
import { violationOf } from './violation.js';

/** A cut that has been slack for this many solves in a row is dropped. */
const LONGEST_IDLE = 8;

/** The cuts of one run of the cut loop, each with the number of solves since it was last tight. */
export class CutPool {
  private readonly idleTimes = new Map<ConicConstraint, number>();
  private objective = Infinity;

  constructor(cuts: readonly ConicConstraint[]) {
    this.add(cuts);
  }

  get all(): ConicConstraint[] {
    return [...this.idleTimes.keys()];
  }

  /** The cuts that the last bound rests on, and those added since. */
  get tight(): ConicConstraint[] {
    return this.all.filter((cut) => this.idleTimes.get(cut) === 0);
  }

  add(cuts: readonly ConicConstraint[]): void {
    for (const cut of cuts) this.idleTimes.set(cut, 0);
  }

  /** Where the objective is flat, dropped cuts can come back in a cycle. So they go only when it has fallen. */
  age(point: Float64Array, slack: number, objective: number): void {
    const hasFallen = objective < this.objective - 1e-12 * Math.abs(objective);
    this.objective = objective;
    for (const [cut, time] of this.idleTimes) {
      if (violationOf(cut, point) > -slack) this.idleTimes.set(cut, 0);
      else if (time < LONGEST_IDLE || !hasFallen) this.idleTimes.set(cut, time + 1);
      else this.idleTimes.delete(cut);
    }
  }
}
