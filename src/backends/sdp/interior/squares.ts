/** Arithmetic on square matrices of one side. They lie in a workspace, padded with zeros to the kernels' stride. */
import { padded, type Address } from '../../../linalg/kernels.js';
import { PositivePart } from '../../../linalg/positive-part.js';
import type { Workspace } from '../../../linalg/workspace.js';

export class Squares {
  readonly stride: number;
  /** Scratch matrices. `transform` spoils the third. */
  readonly first: Float64Array;
  readonly second: Float64Array;
  readonly third: Float64Array;
  private readonly floors: Float64Array;
  private readonly values: Float64Array;
  private readonly buffers: Address;

  constructor(
    private readonly workspace: Workspace,
    readonly side: number,
  ) {
    this.stride = padded(side);
    this.first = this.create();
    this.second = this.create();
    this.third = this.create();
    this.floors = workspace.doubles(this.stride);
    this.values = workspace.doubles(side);
    this.buffers = new PositivePart(workspace, side).header;
  }

  create(): Float64Array {
    return this.workspace.doubles(this.stride ** 2);
  }

  /** The symmetric matrix whose packed triangle starts at `from`. */
  unpack(vector: Float64Array, from: number, matrix: Float64Array): void {
    const { side, stride } = this;
    for (let i = 0, at = from; i < side; i++) {
      for (let j = 0; j < i; j++)
        matrix[i * stride + j] = matrix[j * stride + i] = Math.SQRT1_2 * vector[at++];
      matrix[i * stride + i] = vector[at++];
    }
  }

  /** Packs the symmetric part. */
  pack(matrix: Float64Array, vector: Float64Array, from: number): void {
    const { side, stride } = this;
    for (let i = 0, at = from; i < side; i++) {
      for (let j = 0; j < i; j++)
        vector[at++] = Math.SQRT1_2 * (matrix[i * stride + j] + matrix[j * stride + i]);
      vector[at++] = matrix[i * stride + i];
    }
  }

  transpose(source: Float64Array, target: Float64Array): void {
    const { side, stride } = this;
    for (let i = 0; i < side; i++)
      for (let j = 0; j < side; j++) target[j * stride + i] = source[i * stride + j];
  }

  /** target = left × right'. */
  multiply(left: Float64Array, right: Float64Array, target: Float64Array): void {
    this.workspace.kernels.rowProducts(left.byteOffset, right.byteOffset, this.stride, target.byteOffset);
  }

  /** symmetric = outer × symmetric × outer'. */
  transform(outer: Float64Array, symmetric: Float64Array): void {
    this.multiply(outer, symmetric, this.third);
    this.multiply(this.third, outer, symmetric);
  }

  /** Turns LL' into L, and returns whether the matrix was positive definite. */
  factorise(matrix: Float64Array): boolean {
    const { side, stride, floors } = this;
    for (let i = side; i < stride; i++) matrix[i * stride + i] = 1;
    const raised = this.workspace.kernels.cholesky(matrix.byteOffset, stride, floors.byteOffset);
    for (let i = 0; i < side; i++) for (let j = i + 1; j < stride; j++) matrix[i * stride + j] = 0;
    matrix.fill(0, side * stride);
    return raised === 0;
  }

  /** Replaces a symmetric matrix by its eigenvectors, as rows. The values returned last until the next call. */
  diagonalise(matrix: Float64Array): Float64Array {
    return this.spectrum(matrix, true);
  }

  smallestEigenvalue(matrix: Float64Array): number {
    return this.spectrum(matrix, false).reduce((least, value) => Math.min(least, value));
  }

  /** NaN on failure. */
  private spectrum({ byteOffset }: Float64Array, withVectors: boolean): Float64Array {
    const { buffers, side, values } = this;
    const isFound = this.workspace.kernels.spectrum(
      buffers,
      byteOffset,
      side,
      values.byteOffset,
      withVectors,
    );
    return isFound ? values : values.fill(NaN);
  }
}
