/**
 * What a pair shows about a form, from the form's own data alone.
 *
 * A certificate is checked entry by entry, each sum against the size of its own terms. It is then exact for data
 * within a relative 1e-13 of the given ones. A test of norms would not do: x₀ >= 1, xᵢ₊₁ >= 10 xᵢ has multipliers with
 * A'y as small as one likes, and is feasible.
 */
import { dot, largestMagnitude } from '../../../linalg/vectors.js';
import type { Workspace } from '../../../linalg/workspace.js';
import type { Pair, StandardForm } from '../standard-form.js';
import type { ConeProduct } from './cones.js';
import { addProduct, addTransposedProduct, type Sparse } from './sparse.js';

/** The share of its terms by which a sum in a certificate may miss. */
const CERTIFICATE_ERROR = 1e-13;

/** The share of its terms by which a certificate's objective must have the right sign. */
const CERTIFICATE_MARGIN = 1e-7;

/** A check first clears the parts of a candidate below a share of the largest, as noise. It tries each of these. */
const NOISE_SHARES = [1e-12, 1e-9, 1e-6, 1e-3];

export class Judge {
  private readonly magnitudes: Sparse;
  private readonly values: Float64Array;
  private readonly nearest: Float64Array;
  private readonly rowSizes: Float64Array;
  private readonly sums: Float64Array;
  private readonly columnSizes: Float64Array;

  constructor(
    workspace: Workspace,
    private readonly form: StandardForm,
    private readonly cones: ConeProduct,
  ) {
    this.magnitudes = { starts: form.starts, columns: form.columns, values: form.values.map(Math.abs) };
    this.values = workspace.doubles(form.b.length);
    this.nearest = workspace.doubles(form.b.length);
    this.rowSizes = workspace.doubles(form.b.length);
    this.sums = workspace.doubles(form.c.length);
    this.columnSizes = workspace.doubles(form.c.length);
  }

  /** The largest of the relative residuals and the relative gap. Each column counts as at least 1. */
  errorOf({ x, y }: Pair): number {
    const { form, sums } = this;
    const [value, bound] = [dot(form.c, x), dot(form.b, y)];
    sums.set(form.c);
    addTransposedProduct(form, y, sums);
    let loss = Math.abs(bound - value);
    for (let column = 0; column < x.length; column++) {
      loss = Math.max(loss, Math.abs(sums[column]) * Math.max(1, Math.abs(x[column])));
    }
    return Math.max(this.violationOf(x), loss / (Math.max(Math.abs(value), largestMagnitude(form.c)) || 1));
  }

  /** Whether multipliers near these are in the dual cones, with A'y = 0 and b'y < 0. */
  provesInfeasible(candidate: Float64Array): boolean {
    if (!(dot(this.form.b, candidate) < 0)) return false;
    this.values.set(candidate);
    this.cones.project(this.values, this.nearest);
    const y = this.nearest.slice();
    y.set(candidate.subarray(0, this.cones.zeroEnd));
    const largest = largestMagnitude(y);
    return NOISE_SHARES.some((share) => this.isRefutation(y, share * largest));
  }

  /** Whether a direction d near this one has Ad in the cones and c'd > 0. */
  provesRay(candidate: Float64Array): boolean {
    const largest = largestMagnitude(candidate);
    return NOISE_SHARES.some((share) => this.isRay(candidate, share * largest));
  }

  /** Clears the noise from y, in a way that keeps it in the dual cones. */
  private isRefutation(y: Float64Array, noise: number): boolean {
    const { form, cones, values, rowSizes, sums, columnSizes } = this;
    for (let row = 0; row < y.length; row++) rowSizes[row] = Math.abs(y[row]) > noise ? Math.abs(y[row]) : 0;
    cones.spread(rowSizes);
    let margin = 0;
    for (let row = 0; row < y.length; row++) {
      if (rowSizes[row] === 0) y[row] = 0;
      margin += CERTIFICATE_MARGIN * Math.abs(form.b[row]) * rowSizes[row];
    }
    addTransposedProduct(form, y, sums.fill(0));
    addTransposedProduct(this.magnitudes, rowSizes, columnSizes.fill(0));
    if (!(dot(form.b, y) < -margin)) return false;
    if (!sums.every((sum, column) => Math.abs(sum) <= CERTIFICATE_ERROR * columnSizes[column])) return false;
    // The projection is only accurate beside the largest part of a matrix.
    values.set(y);
    values.fill(0, 0, cones.zeroEnd);
    return this.isInCones(values);
  }

  private isRay(candidate: Float64Array, noise: number): boolean {
    const { form, cones, values, rowSizes, sums: direction, columnSizes } = this;
    let margin = 0;
    for (let column = 0; column < direction.length; column++) {
      direction[column] = Math.abs(candidate[column]) > noise ? candidate[column] : 0;
      columnSizes[column] = Math.abs(direction[column]);
      margin += CERTIFICATE_MARGIN * Math.abs(form.c[column] * direction[column]);
    }
    if (!(dot(form.c, direction) > margin)) return false;
    addProduct(form, direction, values.fill(0));
    addProduct(this.magnitudes, columnSizes, rowSizes.fill(0));
    cones.spread(rowSizes);
    return this.isInCones(values);
  }

  /** Within the error of a certificate, beside `rowSizes`. Overwrites the values. */
  private isInCones(values: Float64Array): boolean {
    const { cones, rowSizes } = this;
    for (let row = 0; row < values.length; row++) if (values[row] !== 0) values[row] /= rowSizes[row];
    // The linear rows reject most candidates at no cost.
    for (let row = 0; row < cones.linearEnd; row++) if (values[row] < -CERTIFICATE_ERROR) return false;
    return this.distanceOf(values) <= CERTIFICATE_ERROR;
  }

  /** The distance of Ax + b from the cones, with each row measured against its largest term. */
  private violationOf(x: Float64Array): number {
    const { form, cones, values, rowSizes } = this;
    const { starts, columns, b } = form;
    for (let row = 0; row < b.length; row++) {
      let size = Math.abs(b[row]);
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        size = Math.max(size, Math.abs(form.values[at]) * Math.max(1, Math.abs(x[columns[at]])));
      }
      rowSizes[row] = size;
    }
    cones.gather(rowSizes);
    cones.spread(rowSizes);
    values.set(b);
    addProduct(form, x, values);
    for (let row = 0; row < b.length; row++) values[row] /= rowSizes[row] || 1;
    return this.distanceOf(values);
  }

  /** The largest change that the projection onto the cones makes. Overwrites the values. */
  private distanceOf(values: Float64Array): number {
    const { nearest } = this;
    this.cones.project(values, nearest);
    for (let row = 0; row < values.length; row++) values[row] -= nearest[row];
    return largestMagnitude(values);
  }
}
