import type { Task } from '../../linalg/task.js';
import type { Answer, Oracle, Question } from './oracle.js';

export interface Split {
  readonly feature: number;
  readonly within: Region;
  readonly without: Region;
}

/**
 * The supports that have some features and lack others. Regions form one binary tree for each cardinality, which all
 * the nodes of the search share, so the engine solves each region once.
 */
export class Region implements Question {
  /** The best component, once solved; nothing if the region is empty, and then the bound is −Infinity. */
  answer: Answer | undefined;
  isSolved = false;
  private halves: Split | undefined;

  constructor(
    readonly cardinality: number,
    public bound: number,
    readonly required: readonly number[] = [],
    readonly forbidden: readonly number[] = [],
  ) {}

  *solve(oracle: Oracle): Task {
    this.answer = yield* oracle.ask(this, 'prove', (bound) => this.lower(bound));
    this.isSolved = true;
  }

  lower(bound: number): void {
    this.bound = Math.min(this.bound, bound);
  }

  /** Splits on a feature that the answer claims. A region that is already split keeps its halves. */
  split(feature: number): Split {
    if (this.halves) return this.halves;
    const { cardinality, bound, required, forbidden } = this;
    const within = new Region(cardinality, bound, [...required, feature], forbidden);
    within.answer = this.answer;
    within.isSolved = true;
    const without = new Region(cardinality, bound, required, [...forbidden, feature]);
    return (this.halves = { feature, within, without });
  }
}
