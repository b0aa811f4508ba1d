import { WORK_PER_SLICE } from '../../linalg/operator.js';
import { seededRandom } from '../../linalg/random.js';
import type { Task } from '../../linalg/task.js';
import { largestPositions } from '../heuristics/ranking.js';
import type { Block } from './block.js';
import type { Contest } from './contest.js';

const RESTARTS = 300;
const WEAKEST_MEMBERS = 12;

/** Local search for a common support: greedy growth, then exchanges of one feature while they help. */
export class Exchange {
  private readonly block: Block;
  private sliceEnd = 0;

  constructor(private readonly contest: Contest) {
    this.block = contest.newBlock();
  }

  /**
   * Starts from a few members of the incumbent and a random feature with its nearest neighbours, again and again.
   * Good supports tend to be a few tight clusters, and no single exchange replaces one.
   */
  *explore(): Task {
    const { contest } = this;
    const { pool, cardinality, rank } = contest;
    const { uniform } = seededRandom(1);
    const below = (count: number): number => Math.floor(uniform() * count);
    for (let restart = 0; restart < Math.min(RESTARTS, 3 * pool.length); restart++) {
      const kept = uniform();
      const start = new Set(contest.incumbent?.features.filter(() => restart % 2 && uniform() < kept));
      do {
        const column = contest.columns.of(pool[below(pool.length)]);
        const nearness = Float64Array.from(pool, (feature) => Math.abs(column[feature]));
        for (const at of largestPositions(nearness, 1 + below(cardinality / rank + 1))) start.add(pool[at]);
      } while (start.size < rank && below(4) > 0);
      yield* this.improve([...start].slice(-cardinality));
    }
  }

  *improve(start: readonly number[]): Task {
    const { contest, block } = this;
    let features = [...start];
    while (features.length > 0 && !(yield* contest.variant.allows(features))) features.shift();
    while (features.length < contest.cardinality) {
      const grown = yield* this.withBest(features, features, -Infinity);
      if (!grown) break;
      features = grown;
    }
    for (let better: number[] | undefined = features; better; better = yield* this.exchanged(features)) {
      features = better;
      if (block.evaluate(features) > contest.best) yield* contest.offer(features);
    }
  }

  private *exchanged(features: readonly number[]): Task<number[] | undefined> {
    const { block, contest } = this;
    if (features.length < contest.rank) return undefined;
    const value = block.load(features) + 1e-12 * contest.operator.largest;
    const weaknesses = new Float64Array(features.length);
    for (const { loadings, value } of block.components())
      loadings.forEach((loading, i) => (weaknesses[i] -= value * loading * loading));
    for (const member of largestPositions(weaknesses, WEAKEST_MEMBERS)) {
      const better = yield* this.withBest(features.toSpliced(member, 1), features, value);
      if (better) return better;
    }
    return undefined;
  }

  /** Adds the most promising allowed feature that is not barred, if the result is worth more than `value`. */
  private *withBest(
    features: readonly number[],
    barred: readonly number[],
    value: number,
  ): Task<number[] | undefined> {
    const { block, contest } = this;
    if (block.work >= this.sliceEnd) {
      this.sliceEnd = block.work + WORK_PER_SLICE;
      yield;
    }
    const gains = new Float64Array(contest.operator.size).fill(-Infinity);
    block.load(features);
    const isOpen = contest.variant.openBeside(features);
    for (const feature of contest.pool)
      if (isOpen(feature)) gains[feature] = block.likelyGain(feature, contest.floor);
    for (const feature of barred) gains[feature] = -Infinity;
    for (;;) {
      const [best] = largestPositions(gains, 1);
      const grown = [...features, best];
      if (gains[best] === -Infinity || block.evaluate(grown) <= value) return undefined;
      if (yield* contest.variant.allows(grown)) return grown;
      gains[best] = -Infinity;
    }
  }
}
