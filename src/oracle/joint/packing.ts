/** Heuristics for disjoint supports. A packing has one answer for each cardinality, and no feature claimed twice. */
import type { Task } from '../../linalg/task.js';
import type { Answer, Oracle } from './oracle.js';

export type Packing = readonly Answer[];

export function valueOf(packing: Packing): number {
  return packing.reduce((sum, { value }) => sum + value, 0);
}

export class Packer {
  constructor(
    private readonly oracle: Oracle,
    private readonly size: number,
    private readonly cardinalities: readonly number[],
  ) {}

  /** Keeps the answers that fit, the largest first, and finds the others one by one on the features that are left. */
  *repair(answers: readonly (Answer | undefined)[]): Task<Packing | undefined> {
    const { oracle, size, cardinalities } = this;
    const order = [...cardinalities.keys()].sort((left, right) => cardinalities[right] - cardinalities[left]);
    const packing: Answer[] = [];
    const forbidden: number[] = [];
    let missing = cardinalities.length;
    // Each missing component needs a feature.
    const room = (): number => size - forbidden.length - (missing - 1);
    const place = (position: number, answer: Answer): void => {
      packing[position] = answer;
      forbidden.push(...answer.claimed);
      missing--;
    };

    const offered = order.flatMap((position) =>
      answers[position] ? [{ position, answer: answers[position] }] : [],
    );
    for (const { position, answer } of offered.sort(
      (left, right) => right.answer.value - left.answer.value,
    )) {
      const { claimed } = answer;
      if (claimed.length <= room() && !claimed.some((feature) => forbidden.includes(feature)))
        place(position, answer);
    }
    for (const position of order) {
      if (packing[position]) continue;
      const cardinality = Math.min(cardinalities[position], room());
      const answer = cardinality > 0 && (yield* oracle.ask({ cardinality, required: [], forbidden }, false));
      if (!answer) return undefined;
      place(position, answer);
    }
    return packing;
  }
}
