/**
 * Solves A'y = p and Ex = e approximately, where E is the equalities' rows and y = −G'GAx on the others.
 * With H = A'G'GA and v the equalities' part of y, that is Hx − E'v = −p. Adding E'ρ(Ex − e) = 0 changes no solution,
 * and makes H + E'ρE = LL' definite where only equalities hold x. Then v comes from the Gram matrix of L⁻¹E'.
 */
import { padded } from '../../../linalg/kernels.js';
import type { Workspace } from '../../../linalg/workspace.js';
import type { StandardForm } from '../standard-form.js';
import { Leaves } from './leaves.js';
import { NormalMatrix } from './normal-matrix.js';
import type { ProductCone } from './product-cone.js';
import { addTo, rowValues, setTo } from './vectors.js';

/** Each diagonal entry grows by this share, a little above its rounding, so that dependence does no harm. */
const REGULARISATION = 1e-15;

/** The pivot of a column or an equality that is empty. */
const EMPTY_PIVOT = 1e-12;

export class NormalEquations {
  private readonly normal: NormalMatrix;
  private readonly leaves: Leaves;
  /** ρ. */
  private readonly penalties: Float64Array;
  private readonly gram: Float64Array;
  /** Where the rows of EL'⁻¹ stand in the normal matrix. */
  private readonly borderRows: Int32Array;
  private readonly floors: Float64Array;
  private readonly primal: Float64Array;
  private readonly correction: Float64Array;
  private readonly multipliers: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly form: StandardForm,
    private readonly cone: ProductCone,
    leafCount: number,
  ) {
    const { zero } = form.cones;
    this.normal = new NormalMatrix(workspace, form, form.c.length - leafCount);
    const { stride } = this.normal;
    this.leaves = new Leaves(form, this.normal, cone.orthant.weights);
    this.penalties = new Float64Array(zero);
    this.gram = workspace.uninitialized(padded(zero) ** 2);
    this.borderRows = workspace.integers(padded(zero));
    for (let row = 0; row < padded(zero); row++) this.borderRows[row] = stride + row;
    this.floors = workspace.doubles(Math.max(stride, padded(zero)));
    this.primal = workspace.doubles(stride);
    this.correction = workspace.doubles(stride);
    this.multipliers = workspace.doubles(padded(zero));
  }

  /** For the cone's current scaling. */
  factorise(): void {
    const { normal, penalties, gram, borderRows, floors } = this;
    const { kernels } = this.workspace;
    const { starts, columns, values } = this.form;
    const { entries, stride } = normal;
    const border = borderRows.length;
    entries.fill(0);
    this.cone.addTo(normal);
    for (let row = 0; row < penalties.length; row++) penalties[row] = this.penaltyOf(row);
    for (let row = 0; row < penalties.length; row++) {
      normal.addRow(row, penalties[row]);
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        entries[borderRows[row] * stride + columns[at]] = values[at];
      }
    }
    // Elimination cancels digits, so the rounding is that of the diagonal before it.
    this.regularise(entries, stride);
    this.leaves.eliminate();
    kernels.cholesky(entries.byteOffset, stride, stride + border, floors.byteOffset);
    kernels.gramRows(entries.byteOffset, stride, borderRows.byteOffset, 0, border, gram.byteOffset, border);
    this.regularise(gram, border);
    kernels.cholesky(gram.byteOffset, border, border, floors.byteOffset);
  }

  solve(p: Float64Array, e: Float64Array, x: Float64Array, y: Float64Array): void {
    const { form, primal, correction, multipliers, penalties } = this;
    const { kernels } = this.workspace;
    const { starts, columns, values } = form;
    const { size, stride } = this.normal;
    setTo(x, -1, p);
    for (let row = 0; row < e.length; row++) {
      for (let at = starts[row]; at < starts[row + 1]; at++)
        x[columns[at]] += penalties[row] * e[row] * values[at];
    }
    this.leaves.reduce(x);
    for (let column = 0; column < stride; column++) primal[column] = column < size ? x[column] : 0;

    const [factor, gram, border] = [this.normal.entries.byteOffset, this.gram.byteOffset, multipliers.length];
    const rows = this.borderRows.byteOffset;
    kernels.solveLower(factor, stride, primal.byteOffset);
    kernels.dotColumns(factor, stride, rows, border, primal.byteOffset, multipliers.byteOffset);
    for (let row = 0; row < e.length; row++) multipliers[row] = e[row] - multipliers[row];
    kernels.solveLower(gram, border, multipliers.byteOffset);
    kernels.solveUpper(gram, border, multipliers.byteOffset);
    kernels.combineColumns(factor, stride, rows, border, multipliers.byteOffset, correction.byteOffset);
    addTo(primal, 1, correction);
    kernels.solveUpper(factor, stride, primal.byteOffset);

    for (let column = 0; column < size; column++) x[column] = primal[column];
    this.leaves.extend(x);
    rowValues(form, x, 0, y);
    this.cone.weigh(y, y);
    for (let row = 0; row < y.length; row++) y[row] = row < e.length ? multipliers[row] : -y[row];
  }

  /** The largest weight at which an equality swamps no diagonal entry of H. */
  private penaltyOf(row: number): number {
    const { starts, columns, values } = this.form;
    let least = Infinity;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      least = Math.min(least, (this.normal.diagonal(columns[at]) || 1) / values[at] ** 2);
    }
    return least < Infinity ? least : 1;
  }

  private regularise(matrix: Float64Array, size: number): void {
    for (let i = 0; i < size; i++) {
      this.floors[i] = REGULARISATION * Math.abs(matrix[i * size + i]) || EMPTY_PIVOT;
      matrix[i * size + i] += this.floors[i];
    }
  }
}
