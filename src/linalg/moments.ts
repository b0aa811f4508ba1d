/**
 * The means and centred products of rows that are seen once, in memory that does not grow with their number.
 *
 * Column j is held as y_j = x_j / unit_j − shift_j. The sums of y_i y_j are within ε reach_i reach_j of the exact ones,
 * and those of y_j within ε reach_j √n, where reach_j >= ‖y_j‖. docs/input.md shows that each step keeps this true.
 */
import { padded } from './kernels.js';
import { powerOfTwoBelow, UNDERFLOW_RADIUS, UNIT_ROUNDOFF } from './rounding.js';
import type { Scale, Standardized } from './standardize.js';
import type { DenseSymmetric } from './symmetric.js';
import { Workspace } from './workspace.js';

/** All but the count are in each column's own unit, a power of two. */
export interface Moments {
  readonly count: number;
  readonly units: Float64Array;
  readonly means: Float64Array;
  /** The sums of (x_i − mean_i)(x_j − mean_j): the lower triangle of a square. */
  readonly products: Float64Array;
  /** Product i, j is within radii[i] × radii[j] of the exact one. Zero for a constant column, and for no other. */
  readonly radii: Float64Array;
}

/** Not a power of two, at which the columns of a block would compete for the same lines of the cache. */
const BLOCK_ROWS = 520;
const ROUNDINGS_TO_MOVE = 8;
const SMALLEST_UNIT = 2 ** -1022;

export class MomentSums {
  private count = 0;
  /** ε / u. */
  private roundings = BLOCK_ROWS + 2;
  /** The count when the shifts were last set. */
  private centredAt = 0;
  private waiting = 0;
  private readonly block: Float64Array;
  private readonly units: Float64Array;
  private readonly shifts: Float64Array;
  private readonly sums: Float64Array;
  private readonly reaches: Float64Array;
  private readonly products: Float64Array;

  constructor(private readonly size: number) {
    this.block = new Float64Array(BLOCK_ROWS * size);
    this.units = new Float64Array(size).fill(SMALLEST_UNIT);
    this.shifts = new Float64Array(size);
    this.sums = new Float64Array(size);
    this.reaches = new Float64Array(size);
    this.products = new Float64Array(size * size);
  }

  /** Whole rows of finite numbers, one after another. */
  add(rows: Float64Array): void {
    const { block, size } = this;
    for (let from = 0; from < rows.length;) {
      const part = rows.subarray(from, from + (BLOCK_ROWS - this.waiting) * size);
      block.set(part, this.waiting * size);
      from += part.length;
      if ((this.waiting += part.length / size) === BLOCK_ROWS) this.addBlock();
    }
  }

  /** Needs at least one row, and uses up the sums. */
  finish(): Moments {
    if (this.waiting > 0) this.addBlock();
    const { count, size, units, shifts, sums, reaches, products } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) products[i * size + j] -= (sums[i] / count) * sums[j];
    }
    // ε from the product and from each of the two sums, and one more for all the rest.
    const root = Math.sqrt(4 * this.roundings * UNIT_ROUNDOFF);
    const means = shifts.map((shift, j) => shift + sums[j] / count);
    return { count, units, means, products, radii: reaches.map((reach) => root * reach) };
  }

  private addBlock(): void {
    const { size, waiting, products, reaches } = this;
    this.raiseUnits();
    if (this.count === 0) this.chooseShifts();
    else if (this.count >= 2 * this.centredAt) this.moveShifts();

    const workspace = Workspace.acquire();
    try {
      const depth = padded(waiting);
      const stride = padded(size);
      const factor = workspace.doubles(depth * size);
      const columns = workspace.integers(size);
      const gram = workspace.uninitialized(size * stride);
      for (let j = 0; j < size; j++) columns[j] = j;
      this.writeShifted(factor, depth);
      workspace.kernels.gramRows(
        factor.byteOffset,
        depth,
        columns.byteOffset,
        0,
        size,
        gram.byteOffset,
        stride,
      );
      for (let i = 0; i < size; i++) {
        for (let j = 0; j <= i; j++) products[i * size + j] += gram[i * stride + j];
        reaches[i] = Math.sqrt(reaches[i] ** 2 + gram[i * stride + i]);
      }
    } finally {
      workspace.release();
    }
    this.count += waiting;
    this.waiting = 0;
    this.roundings++;
  }

  /** Keeps each column's largest value near 1, where no square overflows, and none that matters underflows. */
  private raiseUnits(): void {
    const { size, block, waiting, units, products } = this;
    const largest = units.slice();
    for (let row = 0, at = 0; row < waiting; row++) {
      for (let j = 0; j < size; j++) {
        const magnitude = Math.abs(block[at++]);
        if (magnitude > largest[j]) largest[j] = magnitude;
      }
    }
    for (let j = 0; j < size; j++) {
      if (largest[j] < 2 * units[j]) continue;
      const unit = powerOfTwoBelow(largest[j]);
      const ratio = units[j] / unit;
      units[j] = unit;
      for (const vector of [this.shifts, this.sums, this.reaches]) vector[j] *= ratio;
      for (let i = 0; i <= j; i++) products[j * size + i] *= ratio;
      for (let i = j; i < size; i++) products[i * size + j] *= ratio;
    }
  }

  /** The means of the first block. Counting from its first row leaves a constant column's mean exact. */
  private chooseShifts(): void {
    const { size, block, waiting, units, shifts } = this;
    for (let j = 0; j < size; j++) {
      const first = block[j] / units[j];
      let sum = 0;
      for (let row = 0; row < waiting; row++) sum += block[row * size + j] / units[j] - first;
      shifts[j] = first + sum / waiting;
    }
    this.centredAt = waiting;
  }

  /** To the means so far. A shift that is the mean of half the rows is near that of all, however they drift. */
  private moveShifts(): void {
    const { size, count, shifts, sums, reaches, products } = this;
    const moves = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      const [shift, sum] = [shifts[i], sums[i]];
      shifts[i] += sum / count;
      const move = (moves[i] = shift - shifts[i]);
      sums[i] += count * move;
      for (let j = 0; j <= i; j++) products[i * size + j] += move * sums[j] + sum * moves[j];
      reaches[i] += Math.abs(move) * Math.sqrt(count);
    }
    this.centredAt = count;
    this.roundings += ROUNDINGS_TO_MOVE;
  }

  /** Writes the block's y one column after another, and adds each to its sum. */
  private writeShifted(factor: Float64Array, depth: number): void {
    const { size, block, waiting, units, shifts, sums } = this;
    for (let j = 0; j < size; j++) {
      const [inverse, shift] = [1 / units[j], shifts[j]];
      let sum = 0;
      for (let row = 0; row < waiting; row++)
        sum += factor[j * depth + row] = block[row * size + j] * inverse - shift;
      sums[j] += sum;
    }
  }
}

/** As `standardize`, from the moments of at least two rows. */
export function standardizeMoments(moments: Moments, scale: Scale): Standardized<DenseSymmetric> {
  const all = Array.from(moments.units, (_, column) => column);
  if (scale === 'covariance') return { matrix: covarianceOf(moments), kept: all };
  const kept = all.filter((column) => moments.radii[column] > 0);
  return { matrix: correlationOf(moments, kept), kept };
}

/** With the divisor n − 1, and in the data's own units. */
export function deviationOf({ count, units, products }: Moments, column: number): number {
  return Math.sqrt(products[column * (units.length + 1)] / (count - 1)) * units[column];
}

function covarianceOf({ count, units, products, radii }: Moments): DenseSymmetric {
  const size = units.length;
  return semidefiniteOf(
    radii.map((radius, j) => (radius / Math.sqrt(count - 1)) * units[j] + UNDERFLOW_RADIUS),
    (i, j) => (products[i * size + j] / (count - 1)) * units[i] * units[j],
  );
}

/** Where no product is off by more than η times its two lengths, a correlation is off by η, and η for the lengths. */
function correlationOf({ units, products, radii }: Moments, kept: readonly number[]): DenseSymmetric {
  const size = units.length;
  const lengths = kept.map((column) => Math.sqrt(products[column * (size + 1)]));
  const worst = kept.reduce((most, column, at) => Math.max(most, radii[column] / lengths[at]), 0);
  return semidefiniteOf(new Float64Array(kept.length).fill(Math.SQRT2 * worst), (i, j) =>
    i === j ? 1 : Math.max(-1, Math.min(1, products[kept[i] * size + kept[j]] / (lengths[i] * lengths[j]))),
  );
}

/** `entry` is asked for the lower triangle. */
function semidefiniteOf(radii: Float64Array, entry: (i: number, j: number) => number): DenseSymmetric {
  const size = radii.length;
  const entries = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) entries[i * size + j] = entries[j * size + i] = entry(i, j);
  }
  return { kind: 'dense', size, entries, radii, semidefinite: true };
}
