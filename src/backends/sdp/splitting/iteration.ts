/**
 * Douglas-Rachford splitting between the cones and the affine set {Ax + b}, on scaled rows. The state v holds a slack
 * s = Π(v) and a multiplier y = s − v, which lie in the cones and are complementary at every step:
 *
 *     x ← argmin ½‖Ax + b − (s + y)‖² − c'x,    r = Ax + b − s,    v ← v + αr.
 *
 * Then A'y + c = A'r, so both residuals vanish with r.
 */
import type { Workspace } from '../../../linalg/workspace.js';
import type { Pair } from '../standard-form.js';
import { Anderson } from './anderson.js';
import type { ScaledForm } from './scaled-form.js';
import { addProduct, addTransposedProduct } from './sparse.js';

/** α. The method converges for any value between 0 and 2. */
const RELAXATION = 1.7;

/** Acceleration treats this many steps as one map, which divides its cost. */
const STRIDE = 3;

/** An `optimum` needs both c and b. A feasible `point` is sought without c, and a `certificate` without either. */
export type Goal = 'optimum' | 'point' | 'certificate';

export class Iteration {
  private readonly x: Float64Array;
  readonly state: Float64Array;
  readonly slacks: Float64Array;
  /** Ax + b. */
  readonly values: Float64Array;
  private readonly change: Float64Array;
  private readonly targets: Float64Array;
  private readonly costs: Float64Array;
  private readonly constants: Float64Array;
  private readonly anderson?: Anderson;

  constructor(
    workspace: Workspace,
    private readonly scaled: ScaledForm,
    private readonly goal: Goal,
  ) {
    const { c, b } = scaled.form;
    const rows = b.length;
    this.costs = goal === 'optimum' ? c : new Float64Array(c.length);
    this.constants = goal === 'certificate' ? new Float64Array(rows) : scaled.constants;
    this.x = new Float64Array(c.length);
    this.change = new Float64Array(c.length);
    this.state = workspace.doubles(rows);
    this.slacks = workspace.doubles(rows);
    this.values = new Float64Array(rows);
    this.targets = new Float64Array(rows);
    // The other searches are short, and gain nothing from acceleration.
    if (goal === 'optimum') this.anderson = new Anderson(workspace, this.state);
  }

  startFrom({ x, y }: Pair): void {
    const { scales, matrix } = this.scaled;
    this.x.set(x);
    for (let row = 0; row < y.length; row++) this.state[row] = this.constants[row] - y[row] / scales[row];
    addProduct(matrix, x, this.state);
  }

  /** Goes on from another's place. The search for a point drops the multipliers, which only balanced c. */
  branchFrom({ x, state, slacks }: Iteration): void {
    this.x.set(x);
    this.state.set(this.goal === 'point' ? slacks : state);
  }

  /** Makes at least one step. Returns false if the deadline cut it short. */
  run(steps: number, deadline: number): boolean {
    const { anderson } = this;
    anderson?.restart();
    this.updateValues();
    this.evaluate();
    for (let step = 1; step < steps; step++) {
      if (performance.now() >= deadline) return false;
      this.advance();
      // The last jump must leave time to be taken back.
      if (step % STRIDE === 0 && anderson?.observe() && step + STRIDE < steps) anderson.jump();
      this.evaluate();
    }
    return true;
  }

  /** Keeps the slacks and multipliers as they are in the units of the form, for the scales that are to come. */
  convertTo(scales: Float64Array): void {
    const { state, slacks } = this;
    for (let row = 0; row < state.length; row++) {
      const factor = scales[row] / this.scaled.scales[row];
      state[row] = slacks[row] * factor - (slacks[row] - state[row]) / factor;
    }
  }

  /** In the units of the form. */
  pair(): Pair {
    const { state, slacks } = this;
    const y = this.scaled.scales.slice();
    for (let row = 0; row < y.length; row++) y[row] *= slacks[row] - state[row];
    return { x: this.x.slice(), y };
  }

  private advance(): void {
    const { state, values, slacks } = this;
    for (let row = 0; row < state.length; row++) state[row] += RELAXATION * (values[row] - slacks[row]);
  }

  /** Finds s and x for the state. Solving for the change in x lets each step mend the rounding of the last. */
  private evaluate(): void {
    const { state, slacks, values, targets, change, x } = this;
    const { cones, matrix, equations } = this.scaled;
    cones.project(state, slacks);
    for (let row = 0; row < state.length; row++) targets[row] = 2 * slacks[row] - state[row] - values[row];
    change.set(this.costs);
    addTransposedProduct(matrix, targets, change);
    equations.solve(change);
    for (let column = 0; column < x.length; column++) x[column] += change[column];
    this.updateValues();
  }

  private updateValues(): void {
    this.values.set(this.constants);
    addProduct(this.scaled.matrix, this.x, this.values);
  }
}
