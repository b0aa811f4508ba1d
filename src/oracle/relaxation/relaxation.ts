import type { Operator } from '../../linalg/operator.js';
import { buildRowLists, listedRow, type RowLists } from '../../linalg/row-lists.js';
import type { Task } from '../../linalg/task.js';
import { CentralPath } from './central-path.js';
import { Conditions } from './conditions.js';
import { descendingOrder, dualBound, rowGain, rowGains, sumOfLargest, type DualParameters } from './dual.js';
import { buildGraph } from './graph.js';
import { outerProduct, repairedPoint, repairOf, type ValuedPoint } from './point.js';

export interface RelaxationOptions {
  readonly cardinality: number;
  readonly gap: number;
  /** The gap is measured on the value plus this. */
  readonly offset: number;
  readonly threads: number;
  /** Tests set these, to reach on small matrices what otherwise only large ones do. */
  readonly listLength?: number;
  readonly edgeLimit?: number;
  readonly firstSize?: number;
}

/** The most entries of Σ or X that are held at once: a whole triangle up to 2048 features. */
export const EDGE_LIMIT = 2 ** 21;

const NEWTON_LIMIT = 200;

/** A feature outside the working set outweighs those inside by this, and so takes the entries between them. */
const OUTSIDE_WEIGHT = 2 ** 40;

/**
 * Solves the relaxation on a working set of features, evaluates the dual function of the whole problem there, and
 * adds the features that spoil it. At every yield, `point` is feasible and `bound` is proved by `parameters`.
 */
export class RowRelaxation {
  point: ValuedPoint;
  parameters: DualParameters;
  bound: number;

  constructor(
    private readonly operator: Operator,
    private readonly options: RelaxationOptions,
  ) {
    const { size, diagonal, largest } = operator;
    const variance = diagonal.reduce((first, other) => Math.max(first, other));
    this.point = outerProduct(size, Int32Array.of(diagonal.indexOf(variance)), Float64Array.of(1), variance);
    // No entry is above this ρ and no δ_i is positive, so every φ_i is zero. That is optimal for k = 1.
    this.parameters = {
      threshold: largest,
      shift: variance - largest,
      weights: new Float64Array(size).fill(1),
    };
    this.bound = dualBound(operator, options.cardinality, this.parameters, new Float64Array(size));
  }

  *solve(): Task {
    const { operator, options } = this;
    const { size, largest } = operator;
    const { cardinality, threads, edgeLimit = EDGE_LIMIT, firstSize = 3 * cardinality + 16 } = options;
    if (cardinality === 1 || largest === 0) return;
    yield;
    const lists = yield* buildRowLists(
      operator,
      options.listLength ?? Math.min(256, 4 * cardinality + 32),
      threads,
    );
    const members = new Set(descendingOrder(this.discs(lists)).slice(0, firstSize));

    for (;;) {
      const graph = yield* buildGraph(operator, Int32Array.from(members).sort(), edgeLimit);
      const conditions = new Conditions(graph, cardinality, largest);
      yield* this.solveRestricted(conditions);
      const point = repairedPoint(size, conditions);
      if (point.value > this.point.value) this.point = point;

      const parameters = extended(size, conditions);
      const gains = yield* rowGains(operator, parameters, members.size, lists);
      const bound = dualBound(operator, cardinality, parameters, gains);
      if (bound < this.bound) [this.bound, this.parameters] = [bound, parameters];
      if (this.isClosed(this.point.value, this.bound, 0.99)) return;

      const level = Float64Array.from(members, (feature) => gains[feature]).sort()[
        members.size - cardinality
      ];
      const outsiders = descendingOrder(gains).filter((feature) => !members.has(feature));
      const spoilers = outsiders.filter((feature) => gains[feature] > level).length;
      if (spoilers === 0) return;
      for (const feature of outsiders.slice(0, Math.min(members.size, 2 * spoilers + 8)))
        members.add(feature);
    }
  }

  /** The right end of each row's Gershgorin disc over its k − 1 largest entries: a guess at which rows matter. */
  private discs(lists: RowLists): Float64Array {
    const { operator } = this;
    const others = this.options.cardinality - 1;
    return operator.diagonal.map((variance, i) => {
      const { values, floor } = listedRow(operator, lists, i);
      const magnitudes = new Float64Array(values.length);
      for (let at = 0; at < values.length; at++) magnitudes[at] = Math.abs(values[at]);
      const listed = Math.min(others, values.length);
      return variance + sumOfLargest(magnitudes, listed) + (others - listed) * floor;
    });
  }

  private *solveRestricted(conditions: Conditions): Task<number> {
    const start = conditions.start();
    const path = new CentralPath(
      conditions,
      start,
      (1 * (this.options.cardinality * this.operator.largest)) / start.length,
    );
    for (let steps = 0; steps < NEWTON_LIMIT && (yield* path.advance()); steps++) {
      if (this.isClosed(repairOf(conditions).value, restrictedBound(conditions), 0.5)) break;
    }
    return restrictedBound(conditions);
  }

  private isClosed(value: number, bound: number, share: number): boolean {
    const { gap, offset } = this.options;
    return bound - value <= share * gap * Math.abs(bound + offset);
  }
}

/** The dual function of the working set alone. It only tells when to stop, so it allows for no rounding. */
function restrictedBound({
  graph,
  cardinality,
  threshold,
  shift,
  weights,
  diagonal,
  spreads,
}: Conditions): number {
  const gains = weights.map((weight, i) =>
    rowGain(graph.diagonal[i] - threshold - shift, 4 * weight * weight * diagonal[i] * spreads[i]),
  );
  return shift + cardinality * threshold + sumOfLargest(gains, cardinality);
}

/** The working set's parameters, for all `size` features. Two outsiders share their entry evenly. */
function extended(size: number, { graph, threshold, shift, weights: inside }: Conditions): DualParameters {
  const heaviest = inside.reduce((first, other) => Math.max(first, other));
  const weights = new Float64Array(size).fill(OUTSIDE_WEIGHT * heaviest);
  graph.features.forEach((feature, i) => (weights[feature] = inside[i]));
  return { threshold, shift, weights };
}
