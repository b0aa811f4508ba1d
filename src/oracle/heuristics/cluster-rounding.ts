import type { Operator } from '../../linalg/operator.js';
import { complete, type Task } from '../../linalg/task.js';
import { componentOn, improves, type Component } from '../component.js';
import { largestPositions } from './ranking.js';
import { truncatedPower } from './truncated-power.js';

const CLUSTERS_TRIED = 24;

/**
 * The best of several roundings of a fractional z. Where z is spread over clusters that have little to do with one
 * another, its k largest entries mix them. So each feature that is in no rounding yet, heaviest first, starts the
 * truncated power method. The tiny z of an interior point still rank the clusters that the relaxation nearly chose.
 */
export class ClusterRounding {
  /** At first, the component on the k largest entries. */
  best: Component;

  constructor(
    private readonly operator: Operator,
    private readonly cardinality: number,
    private readonly z: Float64Array,
  ) {
    this.best = componentOn(operator, largestPositions(z, cardinality));
  }

  *improve(): Task {
    const { operator, cardinality, z } = this;
    const covered = new Set<number>();
    let tried = 0;
    for (const seed of largestPositions(z, z.length)) {
      if (covered.has(seed)) continue;
      if (z[seed] === 0 || tried++ === CLUSTERS_TRIED) return;
      const candidate = complete(truncatedPower(operator, cardinality, componentOn(operator, [seed])));
      for (const feature of candidate.support) covered.add(feature);
      if (improves(candidate, this.best)) this.best = candidate;
      yield;
    }
  }
}
