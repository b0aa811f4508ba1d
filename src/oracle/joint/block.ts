/**
 * Σ on a set F, with f(F) the sum of its r leading eigenvalues λ_1 >= … >= λ_r, and what one more feature can add.
 *
 * Let the newcomer have variance d, and let its column have coordinates β_i along the leading eigenvectors and squared
 * length q across the others. By Ky Fan, f <= r λ_r + the trace of the positive part of (the matrix − λ_r I). The
 * trailing eigenvectors leave that part alone once d is raised by q / (λ_r − λ_{r+1}). What remains is an arrow
 * matrix, and the gain is at most the root g of g = Σ β_i² / (λ_i − d + g).
 */
import { padded } from '../../linalg/kernels.js';
import type { Component } from '../component.js';
import { largerEigenvalue } from '../heuristics/ranking.js';
import type { Columns } from './columns.js';
import { Spectrum, spectrumError } from './spectrum.js';

export class Block {
  /** f(F), or the trace where F has fewer than r features. */
  value = 0;
  /** A measure of time that is the same in every run, in multiplications. */
  work = 0;
  private features: readonly number[] = [];
  private diagonal: Float64Array;
  private readonly spectrum: Spectrum;
  private readonly rows: Float64Array[] = [];
  private readonly border: Float64Array;
  /** The β_i² of the last newcomer. */
  private readonly squares: Float64Array;
  private readonly cancellation: number;

  constructor(
    readonly columns: Columns,
    private readonly rank: number,
    capacity: number,
  ) {
    this.diagonal = columns.operator.diagonal;
    this.spectrum = new Spectrum(columns.operator.workspace, capacity);
    this.border = new Float64Array(capacity);
    this.squares = new Float64Array(rank);
    this.cancellation = 4 * Math.sqrt(rank) * spectrumError(capacity);
  }

  /** λ_r. */
  get weakest(): number {
    return this.spectrum.values[this.rank - 1];
  }

  /** f(F) alone, with any diagonal in place of Σ's. */
  evaluate(features: readonly number[], diagonal = this.columns.operator.diagonal): number {
    return this.solve(features, diagonal, false);
  }

  /** f(F), and what the other methods need. */
  load(features: readonly number[], diagonal = this.columns.operator.diagonal): number {
    this.features = features;
    this.diagonal = diagonal;
    for (let i = 0; i < features.length; i++) this.rows[i] = this.columns.of(features[i]);
    return this.solve(features, diagonal, true);
  }

  /** The leading eigenvectors, where F ascends. */
  components(): Component[] {
    const { matrix, values, starts } = this.spectrum;
    const support = Int32Array.from(this.features);
    return Array.from({ length: this.rank }, (_, t) => ({
      support,
      loadings: matrix.slice(starts[t], starts[t] + support.length),
      value: values[t],
    }));
  }

  /** False only if the feature adds less than `gain`, which is positive. F has at least r features. */
  mayGain(feature: number, gain: number): boolean {
    const { values } = this.spectrum;
    const pole = this.diagonal[feature] + this.project(feature) - gain;
    if (!(pole < this.weakest)) return true;
    let sum = 0;
    for (let t = 0; t < this.rank; t++) sum += this.squares[t] / (values[t] - pole);
    return sum >= gain;
  }

  /**
   * A bound on the feature's part in what `count` newcomers add together, where Σ − floor × I = A'A. As f is convex in
   * AA', the gain is at most the mean of the gains that each would make alone with its column of A times √count.
   */
  share(feature: number, count: number, floor: number): number {
    const variance = this.diagonal[feature] - floor;
    if (this.features.length < this.rank || !(this.weakest > floor)) return variance;
    const raised = variance + this.project(feature);
    const explained = this.explained(floor);
    if (!(explained <= raised && raised < Infinity)) return variance;
    return Math.min(variance, this.arrowGain(count * raised, count * explained, floor) / count);
  }

  /** About what the feature adds, for ranking. */
  likelyGain(feature: number, floor: number): number {
    const variance = this.diagonal[feature] - floor;
    if (this.features.length < this.rank || !(this.weakest > floor)) return variance;
    this.project(feature);
    return this.arrowGain(variance, this.explained(floor), floor);
  }

  /** Σ β_i² / λ_i, measured from the floor. */
  private explained(floor: number): number {
    const { values } = this.spectrum;
    let sum = 0;
    for (let t = 0; t < this.rank; t++) sum += this.squares[t] / (values[t] - floor);
    return sum;
  }

  /** At least the root g, since 1 / (λ_i − x) <= λ_r / (λ_i (λ_r − x)) for 0 <= x < λ_r. */
  private arrowGain(variance: number, explained: number, floor: number): number {
    const weakest = this.weakest - floor;
    return largerEigenvalue(0, variance - weakest, Math.sqrt(explained * weakest));
  }

  /** Computes the β_i², and returns q / (λ_r − λ_{r+1}). */
  private project(feature: number): number {
    const { border, rows, rank } = this;
    const { matrix, values, starts } = this.spectrum;
    const size = this.features.length;
    let across = 0;
    for (let i = 0; i < size; i++) {
      const entry = (border[i] = rows[i][feature]);
      across += entry * entry;
    }
    across += this.cancellation * across;
    for (let t = 0; t < rank; t++) {
      const start = starts[t];
      let along = 0;
      for (let i = 0; i < size; i++) along += matrix[start + i] * border[i];
      across -= this.squares[t] = along * along;
    }
    this.work += (rank + 1) * (size + 8);
    return size > rank && across > 0 ? across / (values[rank - 1] - values[rank]) : 0;
  }

  private solve(features: readonly number[], diagonal: Float64Array, withVectors: boolean): number {
    const { spectrum } = this;
    const { matrix } = spectrum;
    const size = features.length;
    const stride = padded(size);
    matrix.fill(0, 0, size * stride);
    for (let j = 0; j < size; j++) {
      matrix[j * stride + j] = diagonal[features[j]];
      if (j === size - 1) break;
      const column = this.columns.of(features[j]);
      for (let i = j + 1; i < size; i++) matrix[i * stride + j] = column[features[i]];
    }
    if (size > 0) spectrum.solve(size, withVectors);
    this.work += 200 + size * size * (size + 40);
    return (this.value = spectrum.sumOfLargest(Math.min(size, this.rank)));
  }
}
