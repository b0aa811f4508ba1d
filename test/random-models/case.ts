/** A random model, with what is known of it apart from spca. A score is the objective in the maximised sense. */
import { gaussian } from '../support/instances.js';

export interface Case {
  readonly family: string;
  /** How it differs from the recognised model. Absent for a general model, which may never be refused. */
  readonly edit?: string;
  readonly text: string;
  readonly data: Record<string, number[][]>;
  /** The objective times this is the score. */
  readonly factor: number;
  /** The best score is at least this: Infinity if the model is known to be unbounded. */
  readonly least: number;
  /** And at most this: −Infinity if it is known to be infeasible. */
  readonly most: number;
  /** The score of an answer; −Infinity if it breaks a constraint. */
  readonly scoreOf: (variables: Record<string, unknown>) => number;
}

/** How far an answer may break a row whose terms are near 1: spca allows 1e-6 of the size of all the terms. */
export const ROW_TOLERANCE = 2e-5;

export class Dice {
  readonly normal: () => number;

  constructor(readonly seed: number) {
    this.normal = gaussian(seed);
  }

  between(low: number, high: number): number {
    return low + (Math.floor(1e6 * Math.abs(this.normal())) % (high - low + 1));
  }

  pick<Item>(...items: Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }
}
