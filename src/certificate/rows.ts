/** The one sum that the tree's tests need: the largest |C_ij| w_j, or C_ij² w_j, that one row can take together. */
import { picksOf, type Groups } from './groups.js';
import { dot, type Matrix } from './matrix.js';
import { nearestEntries, type Nearest } from './nearest.js';

/** The entries among at most this many features are kept. A larger node first tries each row's nearest entries. */
const LARGEST_BLOCK = 2048;

/** C = Σ + UU' on the undecided features, in ascending order. `updates` holds each one's row of U. */
export interface Node extends Groups {
  readonly features: readonly number[];
  readonly updates: readonly (readonly number[])[];
}

/** At least the sum for the row at this position, over the picks other than itself, less `fewer` of them. */
export type RowSum = (position: number, fewer: number) => number;

/** Keeps the largest values that it is offered, in ascending order. */
function offer(best: Float64Array, value: number): void {
  if (!(value > best[0])) return;
  let at = 1;
  for (; at < best.length && best[at] < value; at++) best[at - 1] = best[at];
  best[at - 1] = value;
}

function total(values: ArrayLike<number>, from: number): number {
  let sum = 0;
  for (let at = from; at < values.length; at++) sum += values[at];
  return sum;
}

export class Rows {
  private block = new Float64Array();
  private slots = new Map<number, number>();
  private nearest: Nearest[] | undefined;

  constructor(
    private readonly matrix: Matrix,
    private readonly cardinality: number,
  ) {}

  /** From every entry of the row. */
  exact(node: Node, weights: ArrayLike<number>, squared: boolean): RowSum {
    const { features, updates, groupOf } = node;
    const picks = picksOf(node, features);
    if (total(picks, 0) <= 1) return () => 0;
    const slots = this.slotsOf(features);
    const { block, matrix } = this;
    const width = this.slots.size;
    const taken = new Float64Array(total(picks, 0));
    let end = 0;
    const best = picks.map((count) => taken.subarray(end, (end += count)));
    const isMixed = !picks.includes(taken.length);
    return (i, fewer) => {
      taken.fill(0);
      for (let j = 0; j < features.length; j++) {
        if (j === i) continue;
        const base = slots ? block[slots[i] * width + slots[j]] : matrix.entry(features[i], features[j]);
        const entry = Math.abs(base + dot(updates[i], updates[j]));
        offer(best[groupOf[features[j]]], (squared ? entry * entry : entry) * weights[j]);
      }
      // The row's own feature takes the place of the least in its group.
      best[groupOf[features[i]]][0] = 0;
      return total(isMixed ? taken.sort() : taken, 1 + fewer);
    };
  }

  /**
   * For a large node, from the row's nearest entries alone. Any other is at most c + n_i n_j, where c is the row's
   * cap and n_j the length of row j of U. So its term is a polynomial in w_j, n_j w_j and n_j² w_j, and ranking each
   * of the three by itself gives stand-ins, of which the t largest sum to at least any t such terms.
   */
  quick(node: Node, weights: ArrayLike<number>, squared: boolean): RowSum {
    const { features, updates } = node;
    const count = total(picksOf(node, features), 0) - 1;
    if (features.length <= LARGEST_BLOCK || count < 1) return this.exact(node, weights, squared);
    const nearest = (this.nearest ??= nearestEntries(this.matrix, Math.min(2 * this.cardinality + 64, 512)));
    const positions = new Int32Array(this.matrix.size).fill(-1);
    const lengths = updates.map((update) => Math.sqrt(dot(update, update)));
    const [plain, linear, quadratic] = [0, 1, 2].map(() => new Float64Array(count));
    lengths.forEach((length, j) => {
      positions[features[j]] = j;
      offer(plain, weights[j]);
      offer(linear, length * weights[j]);
      offer(quadratic, length * length * weights[j]);
    });
    return (i, fewer) => {
      const { others, entries, cap } = nearest[features[i]];
      const length = lengths[i];
      const best = plain.map((weight, t) =>
        squared
          ? cap * cap * weight + 2 * cap * length * linear[t] + length * length * quadratic[t]
          : cap * weight + length * linear[t],
      );
      others.forEach((other, at) => {
        const j = positions[other];
        if (j < 0) return;
        const entry = Math.abs(entries[at] + dot(updates[i], updates[j]));
        offer(best, (squared ? entry * entry : entry) * weights[j]);
      });
      return total(best, fewer);
    };
  }

  /** Where the features are in the block of kept entries; nothing if they are too many for one. */
  private slotsOf(features: readonly number[]): number[] | undefined {
    const size = features.length;
    if (size > LARGEST_BLOCK) return undefined;
    if (!features.every((feature) => this.slots.has(feature))) {
      const kept = this.matrix.size <= LARGEST_BLOCK ? [...Array(this.matrix.size).keys()] : features;
      this.slots = new Map(kept.map((feature, slot) => [feature, slot]));
      const block = (this.block = new Float64Array(kept.length ** 2));
      kept.forEach((row, i) => {
        for (let j = 0; j < i; j++)
          block[i * kept.length + j] = block[j * kept.length + i] = this.matrix.entry(row, kept[j]);
      });
    }
    return features.map((feature) => this.slots.get(feature)!);
  }
}
