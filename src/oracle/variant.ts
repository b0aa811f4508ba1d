import type { Operator } from '../linalg/operator.js';
import type { Task } from '../linalg/task.js';
import { componentOn, nonnegativeOn, type Component } from './component.js';
import { largestPositions } from './heuristics/ranking.js';
import { Completion } from './side/completion.js';
import type { Side } from './side/rows.js';

/** What a component must meet besides its cardinality. Every part of an allowed support is allowed. */
export class Variant {
  readonly completion: Completion | undefined;

  constructor(
    side?: Side,
    readonly nonnegative = false,
  ) {
    this.completion = side && new Completion(side);
  }

  *allows(support: Iterable<number>): Task<boolean> {
    return !this.completion || (yield* this.completion.of(support)) !== undefined;
  }

  /** A quick test of which features may join these. It can err only by admitting too many. */
  openBeside(support: Iterable<number>): (feature: number) => boolean {
    if (!this.completion) return () => true;
    const { assignment } = this.completion;
    if (!assignment.assume(support)) return () => false;
    const states = assignment.states.slice();
    return (feature) => states[feature] !== 0;
  }

  /** Up to `count` features by descending score, passing over those that the rows refuse or that score −Infinity. */
  *choose(scores: Float64Array, count: number): Task<number[]> {
    if (!this.completion) return largestPositions(scores, count).filter((j) => scores[j] > -Infinity);
    const chosen: number[] = [];
    const left = scores.slice();
    while (chosen.length < count) {
      const isOpen = this.openBeside(chosen);
      let best = 0;
      for (let j = 0; j < left.length; j++) {
        if (!isOpen(j)) left[j] = -Infinity;
        if (left[j] > left[best]) best = j;
      }
      if (left[best] === -Infinity) break;
      left[best] = -Infinity;
      if (yield* this.allows([...chosen, best])) chosen.push(best);
    }
    return chosen;
  }

  /** A component within an allowed support: the best, or with signs to keep, a good one. */
  componentOn(operator: Operator, features: ArrayLike<number>, near?: Component): Component {
    return (this.nonnegative ? nonnegativeOn : componentOn)(operator, features, near);
  }
}

export const PLAIN = new Variant();
