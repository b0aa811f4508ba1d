/**
 * The linear equations of a step, once ds and dκ are substituted: for z = (dx, dy, dτ), given values of
 *
 *     A'dy + c dτ,    E dx + b dτ on the equalities,    c'dx − b'dy + (κ / τ) dτ,
 *
 * while dy + G'G(A dx + b dτ) keeps its value on the other rows. The normal equations lose their digits as the
 * method converges, so they only propose corrections, which generalised conjugate residuals combine.
 */
import { addMultiple, dot, largestMagnitude } from '../../../linalg/vectors.js';
import type { StandardForm } from '../standard-form.js';
import type { NormalEquations } from './normal-equations.js';
import { columnValues, rowValues, setTo } from './vectors.js';

const MOST_CORRECTIONS = 8;

/** A number for each column, for each of some rows, and for τ, in one array. */
export class Triple {
  readonly all: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;

  constructor(columns: number, rows: number) {
    this.all = new Float64Array(columns + rows + 1);
    this.x = this.all.subarray(0, columns);
    this.y = this.all.subarray(columns, columns + rows);
  }

  get tau(): number {
    return this.all[this.all.length - 1];
  }

  set tau(value: number) {
    this.all[this.all.length - 1] = value;
  }
}

export class NewtonSystem {
  /** The direction that changes τ, and of the three values only the last, by `pivot`. */
  private readonly homogeneous: Triple;
  private pivot = 1;
  /** κ / τ. */
  private ratio = 1;
  private readonly residual: Triple;
  /** Corrections, whose images are orthonormal. */
  private readonly basis: { correction: Triple; image: Triple }[] = [];

  constructor(
    private readonly form: StandardForm,
    private readonly equations: NormalEquations,
  ) {
    this.homogeneous = this.createDirection();
    this.residual = this.createImage();
  }

  createDirection(): Triple {
    return new Triple(this.form.c.length, this.form.b.length);
  }

  createImage(): Triple {
    return new Triple(this.form.c.length, this.form.cones.zero);
  }

  /** `guess` is any direction with dτ ≠ 0 and dy + G'G(A dx + b dτ) = 0. `ratio` is κ / τ. */
  factorise(ratio: number, stiffness: number, guess: Triple): void {
    const { homogeneous, residual } = this;
    this.ratio = ratio;
    this.equations.factorise(stiffness);
    this.apply(guess, residual);
    this.equations.solve(residual.x, residual.y, homogeneous.x, homogeneous.y);
    homogeneous.tau = 0;
    setTo(homogeneous.all, -1, homogeneous.all);
    addMultiple(homogeneous.all, 1, guess.all);
    this.pivot = this.gapOf(homogeneous);
  }

  /** Corrects `direction` until its image is within `tolerance` of `wanted`, or stays as near as it gets. */
  solve(wanted: Triple, tolerance: number, direction: Triple): void {
    const { residual, basis } = this;
    this.apply(direction, residual);
    setTo(residual.all, -1, residual.all);
    addMultiple(residual.all, 1, wanted.all);
    for (let count = 0; count < MOST_CORRECTIONS && largestMagnitude(residual.all) > tolerance; count++) {
      basis[count] ??= { correction: this.createDirection(), image: this.createImage() };
      const { correction, image } = basis[count];
      this.equations.solve(residual.x, residual.y, correction.x, correction.y);
      correction.tau = 0;
      addMultiple(correction.all, (residual.tau - this.gapOf(correction)) / this.pivot, this.homogeneous.all);
      this.apply(correction, image);
      for (let earlier = 0; earlier < count; earlier++) {
        const overlap = dot(image.all, basis[earlier].image.all);
        addMultiple(image.all, -overlap, basis[earlier].image.all);
        addMultiple(correction.all, -overlap, basis[earlier].correction.all);
      }
      const length = Math.sqrt(dot(image.all, image.all));
      if (!(length > 0 && length < Infinity)) return;
      setTo(image.all, 1 / length, image.all);
      setTo(correction.all, 1 / length, correction.all);
      const weight = dot(residual.all, image.all);
      addMultiple(direction.all, weight, correction.all);
      addMultiple(residual.all, -weight, image.all);
    }
  }

  private apply(direction: Triple, image: Triple): void {
    columnValues(this.form, direction.y, direction.tau, image.x);
    rowValues(this.form, direction.x, direction.tau, image.y, image.y.length);
    image.tau = this.gapOf(direction);
  }

  private gapOf({ x, y, tau }: Triple): number {
    return dot(this.form.c, x) - dot(this.form.b, y) + this.ratio * tau;
  }
}
