import { padded, scratchLength } from './kernels.js';
import { gramEntryError, powerOfTwoBelow } from './rounding.js';
import { entryErrorOf, type DenseSymmetric, type GramSymmetric, type SymmetricMatrix } from './symmetric.js';
import type { Task } from './task.js';
import { largestMagnitude } from './vectors.js';
import type { Workspace } from './workspace.js';

/** About a millisecond of multiplications: how much work passes between yields. */
export const WORK_PER_SLICE = 4e6;

/** Σ / unit, ready for computation. The unit is a power of two that brings the entries near 1 at no loss. */
export abstract class Operator {
  abstract readonly unit: number;
  /** At least every |Σ_ij|. */
  abstract readonly largest: number;
  /** At least the error of any entry that this operator returns. */
  abstract readonly entryError: number;
  /** Whether Σ is known to be positive semidefinite. */
  abstract readonly semidefinite: boolean;
  readonly diagonal: Float64Array;
  /** 0, 1, 2, …: all the features. */
  readonly everything: Int32Array;
  readonly scratch: Float64Array;

  constructor(
    readonly workspace: Workspace,
    readonly size: number,
  ) {
    this.diagonal = workspace.doubles(size);
    this.scratch = workspace.uninitialized(scratchLength(size));
    this.everything = workspace.integers(size);
    for (let i = 0; i < size; i++) this.everything[i] = i;
  }

  /** result = Σ[rows, columns] × vector. */
  abstract multiply(rows: Int32Array, columns: Int32Array, vector: Float64Array, result: Float64Array): void;

  /** Writes Σ[features, features] to the workspace array `target`, with rows padded by zeros. */
  abstract gather(features: Int32Array, target: Float64Array): Task;

  column(feature: number, result: Float64Array): void {
    this.multiply(this.everything, Int32Array.of(feature), Float64Array.of(1), result);
  }
}

export class DenseOperator extends Operator {
  readonly entries: Float64Array;
  readonly unit: number;
  readonly largest: number;
  readonly entryError: number;
  readonly semidefinite: boolean;

  constructor(workspace: Workspace, matrix: DenseSymmetric) {
    super(workspace, matrix.size);
    const { size, entries, semidefinite = false } = matrix;
    const error = entryErrorOf(matrix);
    const largest = largestMagnitude(entries) + error;
    this.entries = entries;
    this.semidefinite = semidefinite;
    this.unit = powerOfTwoBelow(largest);
    this.largest = largest / this.unit;
    this.entryError = error / this.unit;
    for (let i = 0; i < size; i++) this.diagonal[i] = entries[i * size + i] / this.unit;
  }

  multiply(rows: Int32Array, columns: Int32Array, vector: Float64Array, result: Float64Array): void {
    const { entries, size } = this;
    const scale = 1 / this.unit;
    result.fill(0, 0, rows.length);
    for (let j = 0; j < columns.length; j++) {
      const start = columns[j] * size;
      const coefficient = vector[j];
      for (let i = 0; i < rows.length; i++) result[i] += coefficient * (scale * entries[start + rows[i]]);
    }
  }

  *gather(features: Int32Array, target: Float64Array): Task {
    const count = features.length;
    const rowsPerSlice = Math.ceil(WORK_PER_SLICE / count);
    for (let from = 0; from < count; from += rowsPerSlice) {
      if (from > 0) yield;
      this.copyRows(features, from, Math.min(count, from + rowsPerSlice), target);
    }
  }

  private copyRows(features: Int32Array, from: number, to: number, target: Float64Array): void {
    const { entries, size } = this;
    const scale = 1 / this.unit;
    const count = features.length;
    const stride = padded(count);
    for (let i = from; i < to; i++) {
      const start = features[i] * size;
      for (let j = 0; j < count; j++) target[i * stride + j] = scale * entries[start + features[j]];
      for (let j = count; j < stride; j++) target[i * stride + j] = 0;
    }
  }
}

export class GramOperator extends Operator {
  readonly unit: number;
  readonly largest: number;
  readonly entryError: number;
  readonly semidefinite = true;
  readonly depth: number;
  readonly factor: Float64Array;
  private readonly positions: Int32Array;
  private readonly combination: Float64Array;

  constructor(workspace: Workspace, matrix: GramSymmetric) {
    super(workspace, matrix.size);
    // Deflation can leave a factor so small that its square underflows.
    const root = Math.max(2 ** -511, powerOfTwoBelow(largestMagnitude(matrix.factor)));
    this.unit = root * root;
    this.depth = padded(matrix.depth);
    this.factor = workspace.doubles(this.depth * this.size);
    this.positions = workspace.integers(this.size);
    this.combination = workspace.doubles(this.depth);
    for (let feature = 0; feature < this.size; feature++) this.load(matrix, feature, 1 / root);
    const variance = largestMagnitude(this.diagonal);
    this.entryError = gramEntryError(matrix.depth) * variance;
    this.largest = variance + this.entryError;
  }

  private load({ depth, factor }: GramSymmetric, feature: number, scale: number): void {
    const target = this.factor;
    const start = feature * this.depth;
    let squares = 0;
    for (let t = 0; t < depth; t++) {
      const entry = scale * factor[feature * depth + t];
      target[start + t] = entry;
      squares += entry * entry;
    }
    this.diagonal[feature] = squares;
  }

  multiply(rows: Int32Array, columns: Int32Array, vector: Float64Array, result: Float64Array): void {
    const { depth, positions, scratch } = this;
    const { kernels } = this.workspace;
    const factor = this.factor.byteOffset;
    const combination = this.combination.byteOffset;
    positions.set(columns);
    for (let j = 0; j < columns.length; j++) scratch[j] = vector[j];
    kernels.combineColumns(
      factor,
      depth,
      positions.byteOffset,
      columns.length,
      scratch.byteOffset,
      combination,
    );
    positions.set(rows);
    kernels.dotColumns(factor, depth, positions.byteOffset, rows.length, combination, scratch.byteOffset);
    for (let i = 0; i < rows.length; i++) result[i] = scratch[i];
  }

  *gather(features: Int32Array, target: Float64Array): Task {
    const { depth, factor, positions } = this;
    const count = features.length;
    const stride = padded(count);
    const rowsPerSlice = padded(Math.ceil((4 * WORK_PER_SLICE) / (count * depth)));
    target.fill(0, 0, count * stride);
    for (let from = 0; from < count; from += rowsPerSlice) {
      if (from > 0) yield;
      positions.set(features);
      const to = Math.min(count, from + rowsPerSlice);
      this.workspace.kernels.gramRows(
        factor.byteOffset,
        depth,
        positions.byteOffset,
        from,
        to,
        target.byteOffset,
        stride,
      );
    }
  }
}

export function createOperator(workspace: Workspace, matrix: SymmetricMatrix): Operator {
  return matrix.kind === 'dense' ? new DenseOperator(workspace, matrix) : new GramOperator(workspace, matrix);
}
