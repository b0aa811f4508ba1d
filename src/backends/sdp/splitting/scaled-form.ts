/** A standard form with its rows scaled, and the factorisation that goes with them. */
import type { StandardForm } from '../standard-form.js';
import type { ConeProduct } from './cones.js';
import { NormalEquations } from './normal-equations.js';
import type { Sparse } from './sparse.js';

export class ScaledForm {
  readonly scales: Float64Array;
  readonly constants: Float64Array;
  /** About how many steps of the splitting cost as much as one call of `rescale`. */
  readonly rescaleCost: number;

  /** Returns nothing once the deadline has passed. */
  static of(
    form: StandardForm,
    cones: ConeProduct,
    scales: Float64Array,
    deadline: number,
  ): ScaledForm | undefined {
    const matrix = { starts: form.starts, columns: form.columns, values: form.values.slice() };
    const equations = NormalEquations.of(matrix, form.c.length, deadline);
    const scaled = equations && new ScaledForm(form, cones, matrix, equations);
    return scaled?.rescale(scales, deadline) ? scaled : undefined;
  }

  private constructor(
    readonly form: StandardForm,
    readonly cones: ConeProduct,
    readonly matrix: Sparse,
    readonly equations: NormalEquations,
  ) {
    this.scales = new Float64Array(form.b.length);
    this.constants = new Float64Array(form.b.length);
    const projectionWork = cones.semidefinite.reduce((sum, { side }) => sum + side ** 3 / 2, form.b.length);
    this.rescaleCost =
      equations.factorizationWork / (equations.solutionWork + 2 * form.values.length + projectionWork + 1);
  }

  /** Returns false once the deadline has passed. */
  rescale(scales: Float64Array, deadline: number): boolean {
    const { starts, values, b } = this.form;
    this.scales.set(scales);
    for (let row = 0; row < b.length; row++) {
      this.constants[row] = scales[row] * b[row];
      for (let at = starts[row]; at < starts[row + 1]; at++)
        this.matrix.values[at] = scales[row] * values[at];
    }
    return this.equations.factorize(deadline);
  }
}
