/** Heuristics for disjoint supports. A packing has one answer for each cardinality, and no feature claimed twice. */
import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { largestPositions } from '../heuristics/ranking.js';
import { disjointMarkings } from './markings.js';
import type { Answer, Oracle } from './oracle.js';

export type Packing = readonly Answer[];

export function valueOf(packing: Packing): number {
  return packing.reduce((sum, { value }) => sum + value, 0);
}

export class Packer {
  constructor(
    private readonly oracle: Oracle,
    private readonly operator: Operator,
    private readonly cardinalities: readonly number[],
  ) {}

  /** One feature for each component; nothing only if the problem is infeasible. */
  *singletons(): Task<Packing | undefined> {
    const { diagonal, size } = this.operator;
    const { side } = this.oracle;
    const { length } = this.cardinalities;
    const alone = (feature: number): Answer => ({
      support: Int32Array.of(feature),
      loadings: Float64Array.of(1),
      value: diagonal[feature],
      claimed: [feature],
    });
    if (!side) return largestPositions(diagonal, length).map(alone);
    const markings = yield* disjointMarkings(side, size, length);
    return markings?.map((marked) => ({
      ...alone(marked[0]),
      marked,
      claimed: marked.filter((column) => column < size),
    }));
  }

  /** Keeps the answers that fit, the largest first, and finds the others one by one on the features that are left. */
  *repair(answers: readonly (Answer | undefined)[]): Task<Packing | undefined> {
    const { oracle, operator, cardinalities } = this;
    const order = [...cardinalities.keys()].sort((left, right) => cardinalities[right] - cardinalities[left]);
    const packing: Answer[] = [];
    const forbidden: number[] = [];
    let missing = cardinalities.length;
    // Each missing component needs a feature.
    const room = (): number => operator.size - forbidden.length - (missing - 1);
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
      const answer =
        cardinality > 0 && (yield* oracle.ask({ cardinality, required: [], forbidden }, 'estimate'));
      if (!answer) return undefined;
      place(position, answer);
    }
    return packing;
  }

  /** The first better packing in which one component takes a feature from another, and the loser starts again. */
  *improve(packing: Packing, least: number): Task<Packing | undefined> {
    for (const [taker, cardinality] of this.cardinalities.entries()) {
      const taken = packing.flatMap(({ claimed }, position) => (position === taker ? [] : claimed));
      for (const feature of taken) {
        const question = { cardinality, required: [], forbidden: taken.filter((other) => other !== feature) };
        const answer = yield* this.oracle.ask(question, 'estimate');
        if (!answer || answer.value <= packing[taker].value) continue;
        const kept = packing.map((other) => (other.claimed.includes(feature) ? undefined : other));
        const next = yield* this.repair(kept.with(taker, answer));
        if (next && valueOf(next) > least) return next;
      }
    }
    return undefined;
  }
}
