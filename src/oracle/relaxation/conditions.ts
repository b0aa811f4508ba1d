/**
 * The optimality conditions of the relaxation on a graph, as a monotone complementarity problem with two variables
 * for each feature and none for an entry. Write y_i = X_ii and ν = λ + ρ, and let t price Σ z_i <= k and h_i price
 * z_i <= 1. With a_i = (t + h_i) / y_i, the rest of the point follows:
 *
 *     |X_ij| = max(|Σ_ij| − ρ, 0) / (a_i + a_j)       q_i = Σ_{j≠i} X_ij² / y_i       z_i = y_i + q_i
 *
 * Each variable is then complementary to one inequality:
 *
 *     y_i   t + h_i + ν − Σ_ii − a_i q_i >= 0         t   k − Σ z_i >= 0
 *     h_i   1 − z_i >= 0                              ρ   k − 1 − Σ_{i≠j} |X_ij| >= 0
 *                                                     ν   1 − Σ y_i >= 0
 *
 * The left sides are the gradient of a Lagrangian that is concave in y and convex in the prices, with the sign
 * for y reversed. That makes them monotone.
 */
import type { MonotoneMap } from './central-path.js';
import type { Graph } from './graph.js';

/** The variables are y, then h, then these three. ρ and ν are measured from their lowest values. */
const [COUNT, NORM, TRACE] = [0, 1, 2];

const SETTLING_LIMIT = 20;

export class Conditions implements MonotoneMap {
  /** ρ, λ, a, y and q at the point last evaluated. */
  threshold = 0;
  shift = 0;
  readonly weights: Float64Array;
  readonly diagonal: Float64Array;
  readonly spreads: Float64Array;
  /** The first `activeCount` are the edges above ρ, with their |X_ij|. */
  readonly activeEdges: Int32Array;
  readonly magnitudes: Float64Array;
  activeCount = 0;

  private readonly size: number;
  /** The optimum falls no faster than this as the trace goes from 1 to 2, so ν is above it and the trace is 1. */
  private readonly lowestTracePrice: number;
  /** 1 / (a_i + a_j) on the active edges. */
  private readonly compliances: Float64Array;
  /** −∂(y_i q_i) / ∂a_i. */
  private readonly curvatures: Float64Array;
  private readonly weightChanges: Float64Array;
  private readonly squareChanges: Float64Array;
  /** −∂‖X‖₁ / ∂ρ. */
  private normSlope = 0;

  /** The cardinality is at least 2, and `largest` is positive and at least every |Σ_ij|. */
  constructor(
    readonly graph: Graph,
    readonly cardinality: number,
    private readonly largest: number,
  ) {
    const size = (this.size = graph.features.length);
    this.lowestTracePrice = -(cardinality + 3) * largest;
    this.weights = new Float64Array(size);
    this.diagonal = new Float64Array(size);
    this.spreads = new Float64Array(size);
    this.curvatures = new Float64Array(size);
    this.weightChanges = new Float64Array(size);
    this.squareChanges = new Float64Array(size);
    this.activeEdges = new Int32Array(graph.entries.length);
    this.magnitudes = new Float64Array(graph.entries.length);
    this.compliances = new Float64Array(graph.entries.length);
  }

  /** An even diagonal, with prices on the scale of Σ. */
  start(): Float64Array {
    const { size, largest } = this;
    const point = new Float64Array(2 * size + 3).fill(1 / size, 0, size).fill(largest / 2, size);
    point[2 * size + TRACE] = 2 * largest - this.lowestTracePrice;
    return point;
  }

  /**
   * ‖X‖₁ has a kink wherever ρ passes an entry, and among nearly equal entries a linear model holds for no distance.
   * So ρ is solved for: each pass finds where it has the wanted product with its slack, if no kink is in the way.
   */
  evaluate(point: Float64Array, slacks: Float64Array): Float64Array {
    const at = 2 * this.size + NORM;
    const product = point[at] * slacks[at];
    for (let pass = 0; ; pass++) {
      const values = this.valuesAt(point);
      if (pass === SETTLING_LIMIT || Math.abs(point[at] * values[at] - product) <= product / 10)
        return values;
      const intercept = values[at] - this.normSlope * point[at];
      const root = Math.sqrt(intercept * intercept + 4 * this.normSlope * product);
      point[at] =
        intercept > 0 ? (2 * product) / (root + intercept) : (root - intercept) / (2 * this.normSlope);
      slacks[at] = product / point[at];
    }
  }

  private valuesAt(point: Float64Array): Float64Array {
    const { size, cardinality, graph, weights, diagonal, spreads } = this;
    const prices = point.subarray(2 * size);
    const tracePrice = this.lowestTracePrice + prices[TRACE];
    this.threshold = graph.floor + prices[NORM];
    this.shift = tracePrice - this.threshold;
    diagonal.set(point.subarray(0, size));
    for (let i = 0; i < size; i++) weights[i] = (prices[COUNT] + point[size + i]) / diagonal[i];

    const values = new Float64Array(point.length);
    const totals = values.subarray(2 * size);
    totals.set([cardinality, cardinality - 1 - this.fillEdges(), 1]);
    for (let i = 0; i < size; i++) {
      spreads[i] /= diagonal[i];
      values[i] = weights[i] * (diagonal[i] - spreads[i]) + tracePrice - graph.diagonal[i];
      values[size + i] = 1 - diagonal[i] - spreads[i];
      totals[COUNT] -= diagonal[i] + spreads[i];
      totals[TRACE] -= diagonal[i];
    }
    return values;
  }

  /** Finds X off the diagonal. Leaves each row's sum of squares in `spreads`, and returns the 1-norm. */
  private fillEdges(): number {
    const { threshold, weights, spreads, curvatures, activeEdges, magnitudes, compliances } = this;
    const { rows, columns, entries } = this.graph;
    spreads.fill(0);
    curvatures.fill(0);
    let count = 0;
    let norm = 0;
    let slope = 0;
    for (let edge = 0; edge < entries.length; edge++) {
      const excess = Math.abs(entries[edge]) - threshold;
      if (excess <= 0) continue;
      const i = rows[edge];
      const j = columns[edge];
      const compliance = 1 / (weights[i] + weights[j]);
      const magnitude = excess * compliance;
      const square = magnitude * magnitude;
      spreads[i] += square;
      spreads[j] += square;
      curvatures[i] += 2 * square * compliance;
      curvatures[j] += 2 * square * compliance;
      norm += 2 * magnitude;
      slope += 2 * compliance;
      activeEdges[count] = edge;
      magnitudes[count] = magnitude;
      compliances[count++] = compliance;
    }
    this.activeCount = count;
    this.normSlope = slope;
    return norm;
  }

  differentiate(direction: Float64Array): Float64Array {
    const { size, weights, diagonal, spreads, weightChanges, squareChanges } = this;
    const countPrice = direction[2 * size + COUNT];
    const tracePrice = direction[2 * size + TRACE];
    for (let i = 0; i < size; i++) {
      weightChanges[i] = (countPrice + direction[size + i] - weights[i] * direction[i]) / diagonal[i];
    }

    const changes = new Float64Array(direction.length);
    changes[2 * size + NORM] = -this.differentiateEdges(direction[2 * size + NORM]);
    for (let i = 0; i < size; i++) {
      const spreadChange = (squareChanges[i] - spreads[i] * direction[i]) / diagonal[i];
      const productChange = weightChanges[i] * spreads[i] + weights[i] * spreadChange;
      changes[i] = countPrice + direction[size + i] + tracePrice - productChange;
      changes[size + i] = -direction[i] - spreadChange;
      changes[2 * size + COUNT] += changes[size + i];
      changes[2 * size + TRACE] -= direction[i];
    }
    return changes;
  }

  /** The derivative of `fillEdges`, from `weightChanges` to `squareChanges`. */
  private differentiateEdges(thresholdChange: number): number {
    const { weightChanges, squareChanges, activeEdges, activeCount, magnitudes, compliances } = this;
    const { rows, columns } = this.graph;
    squareChanges.fill(0);
    let normChange = 0;
    for (let at = 0; at < activeCount; at++) {
      const i = rows[activeEdges[at]];
      const j = columns[activeEdges[at]];
      const magnitude = magnitudes[at];
      const twice =
        -2 * compliances[at] * (thresholdChange + magnitude * (weightChanges[i] + weightChanges[j]));
      squareChanges[i] += magnitude * twice;
      squareChanges[j] += magnitude * twice;
      normChange += twice;
    }
    return normChange;
  }

  /** Inverts each feature's own 2 × 2 block, and takes a typical slope for each of the three prices. */
  precondition(damping: Float64Array, vector: Float64Array): Float64Array {
    const { size, weights, diagonal, spreads, curvatures } = this;
    const result = new Float64Array(vector.length);
    let totalStiffness = 0;
    let traceSlope = 0;
    for (let i = 0; i < size; i++) {
      const ratio = spreads[i] / diagonal[i];
      const stiffness = curvatures[i] / (diagonal[i] * diagonal[i]);
      const first = damping[i] + weights[i] * Math.max(0, 2 * ratio - weights[i] * stiffness);
      const between = 1 - ratio + weights[i] * stiffness;
      const second = damping[size + i] + stiffness;
      const determinant = first * second + between * between;
      result[i] = (second * vector[i] - between * vector[size + i]) / determinant;
      result[size + i] = (between * vector[i] + first * vector[size + i]) / determinant;
      totalStiffness += stiffness;
      traceSlope += second / determinant;
    }
    const slopes = [totalStiffness + traceSlope, this.normSlope, traceSlope];
    for (let at = 2 * size; at < vector.length; at++) {
      result[at] = vector[at] / (damping[at] + slopes[at - 2 * size]);
    }
    return result;
  }
}
