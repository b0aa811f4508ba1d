/**
 * Solves A'y = p and Ex = e approximately, where E is the equalities' rows and y = −G'GAx on the others.
 * An equality is taken as a stiff spring, y = ρ(e − Ex), which leaves (A'G'GA + ρE'E) x = ρE'e − p.
 * Unlike an exact elimination, that does not mind equalities that depend on each other or contradict each other.
 */
import type { Workspace } from '../../../linalg/workspace.js';
import type { StandardForm } from '../standard-form.js';
import { Leaves } from './leaves.js';
import { NormalMatrix } from './normal-matrix.js';
import type { ProductCone } from './product-cone.js';
import { rowValues, setTo } from './vectors.js';

/** Each diagonal entry grows by this share, a little above its rounding, so that dependence does no harm. */
const REGULARISATION = 1e-15;

/** The pivot of a column that is empty. */
const EMPTY_PIVOT = 1e-12;

export class NormalEquations {
  private readonly normal: NormalMatrix;
  private readonly leaves: Leaves;
  private readonly floors: Float64Array;
  private readonly solution: Float64Array;
  /** ρ. */
  private stiffness = 1;

  constructor(
    private readonly workspace: Workspace,
    private readonly form: StandardForm,
    private readonly cone: ProductCone,
    leafCount: number,
  ) {
    this.normal = new NormalMatrix(workspace, form, form.c.length - leafCount);
    this.leaves = new Leaves(form, this.normal, cone.orthant.weights);
    this.floors = workspace.doubles(this.normal.stride);
    this.solution = workspace.doubles(this.normal.stride);
  }

  /** For the cone's current scaling. */
  factorise(stiffness: number): void {
    const { normal, floors } = this;
    const { entries, stride } = normal;
    this.stiffness = stiffness;
    entries.fill(0);
    this.cone.addTo(normal);
    for (let row = 0; row < this.form.cones.zero; row++) normal.addRow(row, stiffness);
    // Elimination cancels digits, so the rounding is that of the diagonal before it.
    for (let column = 0; column < stride; column++) {
      floors[column] = REGULARISATION * Math.abs(normal.diagonal(column)) || EMPTY_PIVOT;
      entries[column * (stride + 1)] += floors[column];
    }
    this.leaves.eliminate();
    this.workspace.kernels.cholesky(entries.byteOffset, stride, floors.byteOffset);
  }

  solve(p: Float64Array, e: Float64Array, x: Float64Array, y: Float64Array): void {
    const { form, solution, stiffness } = this;
    const { starts, columns, values } = form;
    const { entries, size, stride } = this.normal;
    setTo(x, -1, p);
    for (let row = 0; row < e.length; row++) {
      for (let at = starts[row]; at < starts[row + 1]; at++)
        x[columns[at]] += stiffness * e[row] * values[at];
    }
    this.leaves.reduce(x);
    for (let column = 0; column < stride; column++) solution[column] = column < size ? x[column] : 0;
    this.workspace.kernels.solveLower(entries.byteOffset, stride, solution.byteOffset);
    this.workspace.kernels.solveUpper(entries.byteOffset, stride, solution.byteOffset);
    for (let column = 0; column < size; column++) x[column] = solution[column];
    this.leaves.extend(x);

    rowValues(form, x, 0, y);
    this.cone.weigh(y, y);
    for (let row = 0; row < y.length; row++)
      y[row] = row < e.length ? stiffness * (e[row] - y[row]) : -y[row];
  }
}
