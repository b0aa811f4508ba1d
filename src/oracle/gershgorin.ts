import { padded } from '../linalg/kernels.js';
import type { Operator } from '../linalg/operator.js';
import type { Listing } from './listing.js';
import type { Node } from './node.js';
import type { Selection } from './side/selection.js';

/** Weights must stay positive, and their products far from underflow. */
const LIGHTEST_WEIGHT = 2 ** -40;

/** A slack below this, in the operator's unit, is too small to peel with; its inverse must stay in range. */
const SMALLEST_SLACK = 2 ** -60;

/** Under quotas a step keeps this much of the old weight. On [[0, A], [A', 0]] the two sides would swing for ever. */
const INERTIA = 1 / 3;

/** The weighted Gershgorin bound and the peeling test, for a node with positive pivots h and m >= 2 picks. */
export class Gershgorin {
  /** The entries read so far: a measure of time that is the same in every run. */
  work = 0;
  /** Whether the last sweep proved that no m − 1 features reach τ, as peeling needs. */
  canPeel = false;
  /** After `peel`, the positions that survive it. */
  readonly survivors: Int32Array;
  /** The weights that the last sweep tested. Weights are single-precision numbers, so a proof can store them whole. */
  readonly tested: Float32Array;
  private readonly leads: Float64Array;
  private readonly inverseSlacks: Float64Array;

  constructor(
    private readonly operator: Operator,
    private readonly listing: Listing | undefined,
    private readonly selection?: Selection,
  ) {
    const { workspace, size } = operator;
    this.survivors = workspace.integers(size);
    this.tested = new Float32Array(size);
    this.leads = workspace.doubles(size);
    this.inverseSlacks = workspace.doubles(padded(size));
  }

  /**
   * With r_i the sum of the m − 1 largest |C_ij| d_j, no m features pass τ by more than max_i (r_i / d_i − h_i).
   * Returns that excess, and takes the Perron step d_i ← r_i / h_i.
   */
  sweep(node: Node): number {
    const { size, pivots, weights, boundCutoffs } = node;
    const { leads, inverseSlacks, tested } = this;
    this.rowSums(node, weights, false, boundCutoffs);
    const inertia = this.selection?.helps(node) ? INERTIA : 0;
    let excess = -Infinity;
    let heaviest = 0;
    let canPeel = true;
    for (let i = 0; i < size; i++) {
      const sum = leads[i] + boundCutoffs[i];
      const slack = pivots[i] - leads[i] / weights[i];
      excess = Math.max(excess, sum / weights[i] - pivots[i]);
      if (!(slack > SMALLEST_SLACK)) canPeel = false;
      inverseSlacks[i] = 1 / slack;
      tested[i] = weights[i];
      weights[i] = inertia * weights[i] + sum / Math.max(pivots[i], SMALLEST_SLACK);
      if (weights[i] > heaviest) heaviest = weights[i];
    }
    const scale = heaviest > LIGHTEST_WEIGHT ? 1 / heaviest : 1;
    for (let i = 0; i < size; i++) weights[i] = Math.fround(Math.max(weights[i] * scale, LIGHTEST_WEIGHT));
    this.canPeel = canPeel;
    return excess;
  }

  /**
   * The sweep left slacks s_i > 0 with τI − C ⪰ diag(s) on any m − 1 features. By a Schur complement, adding
   * feature j to them can reach τ only if its m − 1 largest C_ij² / s_i sum to more than h_j. Returns how many do.
   */
  peel(node: Node): number {
    const { size, pivots, peelCutoffs } = node;
    const { leads, survivors } = this;
    this.rowSums(node, this.inverseSlacks, true, peelCutoffs);
    let count = 0;
    for (let j = 0; j < size; j++) if (!(leads[j] + peelCutoffs[j] <= pivots[j])) survivors[count++] = j;
    return count;
  }

  /** The sum of each row's m − 1 largest |C_ij|. */
  plainSums(node: Node): Float64Array {
    this.rowSums(node, this.inverseSlacks.fill(1), false, node.boundCutoffs);
    return this.leads.slice(0, node.size).map((lead, i) => lead + node.boundCutoffs[i]);
  }

  private rowSums(node: Node, weights: Float64Array, squared: boolean, lasts: Float64Array): void {
    const { leads, listing, operator, selection } = this;
    if (node.form === 'listed') {
      listing!.rowSums(node, weights, squared, leads, lasts);
      this.work += 2 * node.size * listing!.rowLength(node);
      return;
    }
    if (selection?.helps(node)) {
      selection.rowSums(node, weights, squared, leads, lasts);
      this.work += 2 * node.size * (node.size + 64 * node.picks);
      return;
    }
    operator.workspace.kernels.denseRowSums(
      node.address,
      node.stride,
      node.size,
      weights.byteOffset,
      squared,
      node.picks - 1,
      leads.byteOffset,
      lasts.byteOffset,
      operator.scratch.byteOffset,
    );
    this.work += node.size * (node.size + 64);
  }
}
