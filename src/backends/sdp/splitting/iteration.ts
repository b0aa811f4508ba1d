/**
 * Douglas-Rachford splitting between the cones and the affine set {Ax + b}, on scaled rows. The state v holds a slack
 * s = Π(v) and a multiplier y = s − v, which lie in the cones and are complementary at every step:
 *
 *     x ← argmin ½‖Ax + b − (s + y)‖² − c'x,    r = Ax + b − s,    v ← v + αr.
 *
 * Then A'y + c = A'r, so both residuals vanish with r.
 */
import type { Workspace } from '../../../linalg/workspace.js';
import type { Pair, StandardForm } from '../standard-form.js';
import type { ConeProduct } from './cones.js';
import { Metric } from './metric.js';
import { NormalEquations } from './normal-equations.js';
import { addProduct, addTransposedProduct, type Sparse } from './sparse.js';

export class Iteration {
  private readonly metric: Metric;
  private readonly matrix: Sparse;
  private readonly constants: Float64Array;
  private readonly equations: NormalEquations;
  private readonly x: Float64Array;
  private readonly previousX: Float64Array;
  private readonly state: Float64Array;
  private readonly slacks: Float64Array;
  private readonly multipliers: Float64Array;
  private readonly residuals: Float64Array;
  private readonly targets: Float64Array;

  constructor(
    workspace: Workspace,
    private readonly form: StandardForm,
    private readonly cones: ConeProduct,
  ) {
    const onRows = (): Float64Array => workspace.doubles(form.b.length);
    this.metric = new Metric(form, cones);
    this.matrix = {
      starts: form.starts,
      columns: form.columns,
      values: workspace.doubles(form.values.length),
    };
    this.equations = new NormalEquations(this.matrix, form.c.length);
    this.x = workspace.doubles(form.c.length);
    this.previousX = workspace.doubles(form.c.length);
    this.constants = onRows();
    this.state = onRows();
    this.slacks = onRows();
    this.multipliers = onRows();
    this.residuals = onRows();
    this.targets = onRows();
  }

  /** Returns false once the deadline has passed. */
  begin(start: Pair | undefined, deadline: number): boolean {
    if (!this.scaleData(deadline)) return false;
    if (!start) return true;
    this.x.set(start.x);
    start.y.forEach(
      (weight, row) => (this.state[row] = this.constants[row] - weight / this.metric.scales[row]),
    );
    addProduct(this.matrix, this.x, this.state);
    return true;
  }

  step(): void {
    const { state, slacks, multipliers, residuals, targets, constants, x } = this;
    const { vector, damping } = this.equations;
    const { c } = this.form;
    const alpha = 1.6;
    this.cones.project(state, slacks);
    for (let row = 0; row < state.length; row++) {
      multipliers[row] = slacks[row] - state[row];
      residuals[row] = constants[row] - slacks[row];
      targets[row] = multipliers[row] - residuals[row];
    }
    for (let column = 0; column < x.length; column++)
      vector[column] = c[column] + damping[column] * x[column];
    addTransposedProduct(this.matrix, targets, vector);
    this.equations.solve();
    this.previousX.set(x);
    x.set(vector);
    addProduct(this.matrix, x, residuals);
    for (let row = 0; row < state.length; row++) state[row] += alpha * residuals[row];
  }

  /** Takes new scales, and keeps the slacks and multipliers. Returns false once the deadline has passed. */
  rescale(deadline: number): boolean {
    const { state, slacks, multipliers, targets: before } = this;
    const { scales } = this.metric;
    before.set(scales);
    this.metric.adapt(slacks, multipliers, this.residuals);
    for (let row = 0; row < state.length; row++) {
      const factor = scales[row] / before[row];
      state[row] = slacks[row] * factor - multipliers[row] / factor;
    }
    return this.scaleData(deadline);
  }

  /** In the units of the form. */
  pair(): Pair {
    return { x: this.x.slice(), y: this.metric.scales.map((scale, row) => scale * this.multipliers[row]) };
  }

  /** The last move of the pair. Where there is no optimum, it tends to a certificate of that. */
  drift(): Pair {
    return {
      x: this.x.map((value, column) => value - this.previousX[column]),
      y: this.metric.scales.map((scale, row) => -scale * this.residuals[row]),
    };
  }

  private scaleData(deadline: number): boolean {
    const { starts, values, b } = this.form;
    const { scales } = this.metric;
    for (let row = 0; row < b.length; row++) {
      this.constants[row] = scales[row] * b[row];
      for (let at = starts[row]; at < starts[row + 1]; at++)
        this.matrix.values[at] = scales[row] * values[at];
    }
    return this.equations.factorize(deadline);
  }
}
