import type { Operator } from '../../linalg/operator.js';
import { buildRowLists, type RowLists } from '../../linalg/row-lists.js';
import type { Task } from '../../linalg/task.js';
import { CentralPath } from './central-path.js';
import { Conditions } from './conditions.js';
import { descendingOrder, dualBound, rowGain, rowGains, sumOfLargest, type DualParameters } from './dual.js';
import { buildGraph, type Graph } from './graph.js';
import { outerProduct, repairedPoint, repairOf, type ValuedPoint } from './point.js';
import { discs, entrantsOf } from './working-set.js';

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

const NEWTON_LIMIT = 100;

/** Relative to k max |Σ_ij|, a gap below which Newton's steps are mostly rounding error. */
const RESOLUTION = 1e-11;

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
    const { cardinality, threads, edgeLimit = EDGE_LIMIT, firstSize = 3 * cardinality + 16 } = options;
    const { listLength = Math.min(256, 4 * cardinality + 32) } = options;
    if (cardinality === 1 || operator.largest === 0) return;
    yield;
    const lists = yield* buildRowLists(operator, listLength, threads);
    const members = new Set(descendingOrder(discs(operator, lists, cardinality)).slice(0, firstSize));

    for (;;) {
      const graph = yield* buildGraph(operator, Int32Array.from(members).sort(), edgeLimit);
      const parameters = yield* this.solveOn(graph);
      const gains = yield* this.offer(parameters, lists);
      if (this.bound - this.point.value <= this.tolerance(this.bound)) return;

      const entrants = entrantsOf(members, gains, cardinality);
      if (entrants.length === 0) return;
      for (const feature of entrants) members.add(feature);
    }
  }

  /** Follows the central path of the problem on this graph, and returns the best parameters that it met. */
  private *solveOn(graph: Graph): Task<DualParameters> {
    const { size, largest } = this.operator;
    const { cardinality } = this.options;
    const conditions = new Conditions(graph, cardinality, largest);
    const path = new CentralPath(conditions, conditions.start(), cardinality * largest);
    let { parameters } = this;
    let least = Infinity;
    for (let steps = 0; steps < NEWTON_LIMIT; steps++) {
      if (repairOf(conditions).value > this.point.value) this.point = repairedPoint(size, conditions);
      const bound = restrictedBound(conditions);
      if (bound < least) [least, parameters] = [bound, extended(size, conditions)];
      const tolerance = this.tolerance(least);
      if (least - this.point.value <= tolerance / 2 || !(yield* path.advance(tolerance / 10))) break;
    }
    return parameters;
  }

  /** Keeps the bound of these parameters if it is the best so far, and returns their φ. */
  private *offer(parameters: DualParameters, lists: RowLists): Task<Float64Array> {
    const { cardinality } = this.options;
    const gains = yield* rowGains(this.operator, parameters, 2 * cardinality, lists);
    const bound = dualBound(this.operator, cardinality, parameters, gains);
    if (bound < this.bound) [this.bound, this.parameters] = [bound, parameters];
    return gains;
  }

  /** How far below this bound a value may be, to be just within the gap. */
  private tolerance(bound: number): number {
    const { cardinality, gap, offset } = this.options;
    return Math.max(0.99 * gap * Math.abs(bound + offset), RESOLUTION * cardinality * this.operator.largest);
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
