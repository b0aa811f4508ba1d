/**
 * The semidefinite cone. With Y = LL' and L'SL = QΛ²Q', the matrix R = Λ^(−1/2) Q'L' gives the scaling
 * G(V) = RVR', and λ is the diagonal matrix Λ. Then G'G(V) = PVP, where P = R'R.
 */
import type { StandardForm } from '../standard-form.js';
import type { Cone } from './cone.js';
import { MatrixColumns } from './matrix-columns.js';
import type { NormalMatrix } from './normal-matrix.js';
import type { Squares } from './squares.js';

export class SemidefiniteCone implements Cone {
  readonly degree: number;
  private readonly forward: Float64Array;
  private readonly backward: Float64Array;
  private readonly weight: Float64Array;
  /** The diagonal of Λ. */
  private readonly spectrum: Float64Array;
  private readonly columns: MatrixColumns;

  constructor(
    form: StandardForm,
    private readonly from: number,
    private readonly squares: Squares,
  ) {
    this.degree = squares.side;
    this.forward = squares.create();
    this.backward = squares.create();
    this.weight = squares.create();
    this.spectrum = new Float64Array(squares.side);
    this.columns = new MatrixColumns(form, from, squares);
  }

  addIdentity(target: Float64Array, weight: number): void {
    for (let i = 0; i < this.degree; i++) target[this.from + (i * (i + 3)) / 2] += weight;
  }

  rescale(slack: Float64Array, dual: Float64Array, lambda: Float64Array): boolean {
    const { squares, from, forward, backward, spectrum } = this;
    const { first: factor, second: vectors, side, stride } = squares;
    squares.unpack(dual, from, factor);
    if (!squares.factorise(factor)) return false;
    squares.transpose(factor, backward);
    squares.unpack(slack, from, vectors);
    squares.transform(backward, vectors);
    spectrum.set(squares.diagonalise(vectors));
    squares.multiply(vectors, factor, forward);
    for (let i = 0, at = from; i < side; i++) {
      if (!(spectrum[i] > 0)) return false;
      for (let j = 0; j < i; j++) lambda[at++] = 0;
      lambda[at++] = spectrum[i] = Math.sqrt(spectrum[i]);
      const scale = 1 / Math.sqrt(spectrum[i]);
      for (let j = 0; j < side; j++) forward[i * stride + j] *= scale;
    }
    squares.transpose(forward, backward);
    squares.multiply(backward, backward, this.weight);
    return true;
  }

  scale(source: Float64Array, target: Float64Array): void {
    this.transform(this.forward, source, target);
  }

  unscale(source: Float64Array, target: Float64Array): void {
    this.transform(this.backward, source, target);
  }

  /** In two steps, because P has lost its small eigenvalues to rounding. */
  weigh(source: Float64Array, target: Float64Array): void {
    this.scale(source, target);
    this.unscale(target, target);
  }

  multiply(left: Float64Array, right: Float64Array, target: Float64Array): void {
    const { squares, from } = this;
    squares.unpack(left, from, squares.first);
    squares.unpack(right, from, squares.second);
    squares.multiply(squares.first, squares.second, squares.third);
    squares.pack(squares.third, target, from);
  }

  divide(_: Float64Array, vector: Float64Array): void {
    const { spectrum } = this;
    for (let i = 0, at = this.from; i < this.degree; i++) {
      for (let j = 0; j <= i; j++) vector[at++] *= 2 / (spectrum[i] + spectrum[j]);
    }
  }

  approach(_: Float64Array, direction: Float64Array): number {
    const { squares, spectrum } = this;
    const { first: matrix, side, stride } = squares;
    squares.unpack(direction, this.from, matrix);
    for (let i = 0; i < side; i++) {
      for (let j = 0; j < side; j++) matrix[i * stride + j] /= Math.sqrt(spectrum[i] * spectrum[j]);
    }
    return -squares.smallestEigenvalue(matrix);
  }

  addTo(normal: NormalMatrix): void {
    this.columns.addTo(normal, this.weight);
  }

  private transform(outer: Float64Array, source: Float64Array, target: Float64Array): void {
    const { squares, from } = this;
    squares.unpack(source, from, squares.first);
    squares.transform(outer, squares.first);
    squares.pack(squares.first, target, from);
  }
}
