/** From a relaxation's fractional z to a support: Algorithms 2 and 3. */
import { eigenpairsOf } from '../linalg/eigenpairs.js';
import type { Operator } from '../linalg/operator.js';
import { seededRandom } from '../linalg/random.js';
import { componentOn, improves, type Component } from './component.js';
import { largestPositions } from './heuristics/ranking.js';

const SAMPLES = 500;

export interface Fractional {
  readonly scores: Float64Array;
  /** The second moments Z, for sampling. */
  readonly moments?: number[][];
}

/** The best component among the roundings that `admits` lets through; nothing if there is none. */
export function bestRounding(
  operator: Operator,
  fractional: Fractional,
  { count, seed, admits }: { count: number; seed: number; admits: (support: readonly number[]) => boolean },
): Component | undefined {
  const tried = new Set<string>();
  let best: Component | undefined;
  for (const scores of samplesOf(fractional, seed)) {
    const support = largestPositions(scores, Math.min(count, scores.length)).sort(
      (left, right) => left - right,
    );
    if (tried.size === tried.add(support.join()).size || !admits(support)) continue;
    const candidate = componentOn(operator, support);
    if (!best || improves(candidate, best)) best = candidate;
  }
  return best;
}

/** z itself, and then draws from the normal distribution with mean z and covariance Z − zz'. */
function* samplesOf({ scores, moments }: Fractional, seed: number): Generator<Float64Array> {
  yield scores;
  if (!moments) return;
  const covariance = moments.map((row, i) =>
    row.map((entry, j) => (entry + moments[j][i]) / 2 - scores[i] * scores[j]),
  );
  // An inexact point can leave negative eigenvalues, which count as zero.
  const directions = eigenpairsOf(covariance).filter(({ value }) => value > 0);
  const { normal } = seededRandom(seed);
  for (let count = 0; count < SAMPLES; count++) {
    const sample = scores.slice();
    for (const { value, vector } of directions) {
      const step = Math.sqrt(value) * normal();
      for (let i = 0; i < sample.length; i++) sample[i] += step * vector[i];
    }
    yield sample;
  }
}
