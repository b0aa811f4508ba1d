/** A slow, plain solver for small conic problems, which shares nothing with the back ends: Kelley's method on HiGHS. */
import loadHighs from 'highs';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Affine, ConicConstraint, ConicProblem } from '../../src/problem/conic.js';
import { largestEigenvalue } from '../support/enumeration.js';
import { rowsOf } from './support.js';

const highs = await loadHighs();

/** Stands in for a missing bound. */
const FAR = 1e4;
const TOLERANCE = 1e-8;

const at = ({ columns, values, constant }: Affine, point: ArrayLike<number>) =>
  columns.reduce((sum, column, t) => sum + values[t] * point[column], constant);

/** Weights on the rows whose sum is not negative in the cone, and as negative as can be at these values. */
function separator({ cone }: ConicConstraint, values: number[]): number[] {
  if (cone === 'semidefinite') {
    const side = Math.floor(Math.sqrt(2 * values.length));
    const pairs = Array.from({ length: side }, (_, i) =>
      Array.from({ length: i + 1 }, (_, j) => [i, j]),
    ).flat();
    const matrix = Matrix.zeros(side, side);
    pairs.forEach(([i, j], t) => matrix.set(i, j, values[t]).set(j, i, values[t]));
    const v = new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).eigenvectorMatrix.getColumn(0);
    return pairs.map(([i, j]) => (i === j ? 1 : 2) * v[i] * v[j]);
  }
  const unit = (vector: number[]) => vector.map((entry) => entry / (Math.hypot(...vector) || 1));
  if (cone === 'second-order') return [1, ...unit(values.slice(1)).map((entry) => -entry)];
  const [gap, ...rest] = unit([(values[0] - values[1]) / Math.SQRT2, ...values.slice(2)]);
  return [(1 - gap) / Math.SQRT2, (1 + gap) / Math.SQRT2, ...rest.map((entry) => -entry)];
}

/** The maximum with some columns fixed by name, and a point that attains it; nothing if there is no point. */
export function maximum(problem: ConicProblem, fixed: Record<string, number> = {}) {
  const { names, lower, upper, integers, objective, constraints, blocks } = problem;
  return highs.withModel((model) => {
    const add = (rows: readonly Affine[], weights: number[], most = Infinity) => {
      const dense = new Float64Array(names.length);
      rows.forEach((row, r) =>
        row.columns.forEach((column, t) => (dense[column] += weights[r] * row.values[t])),
      );
      const constant = rows.reduce((sum, row, r) => sum + weights[r] * row.constant, 0);
      const indices = [...dense.keys()].filter((column) => dense[column] !== 0);
      model.addRow(-constant, most - constant, { indices, values: indices.map((column) => dense[column]) });
    };
    model.options.set({
      mip_heuristic_run_feasibility_jump: false,
      mip_rel_gap: 0,
      mip_abs_gap: 0,
      mip_feasibility_tolerance: 1e-9,
      primal_feasibility_tolerance: 1e-9,
    });
    names.forEach((_, column) => model.addVar(Math.max(lower[column], -FAR), Math.min(upper[column], FAR)));
    for (const [name, value] of Object.entries(fixed)) {
      if (!names.includes(name)) throw new Error(`no column is named ${name}`);
      add([{ columns: [names.indexOf(name)], values: [1], constant: -value }], [1], 0);
    }
    for (const column of integers) if (!(names[column] in fixed)) model.changeColIntegrality(column, 1);
    objective.columns.forEach((column, t) => model.changeColCost(column, -objective.values[t]));
    const cones = constraints.filter(({ cone }) => cone !== 'zero' && cone !== 'nonnegative');
    for (const { cone, rows } of constraints) {
      if (cone === 'zero' || cone === 'nonnegative') add(rows, [1], cone === 'zero' ? 0 : Infinity);
    }
    for (const { markers } of blocks)
      add([{ columns: markers, values: markers.map(() => 1), constant: -1 }], [1]);

    for (let round = 0; round < 2000; round++) {
      const { modelStatus } = model.run();
      if (modelStatus === 8) return undefined;
      if (modelStatus !== 7) throw new Error(`HiGHS ended with the status ${modelStatus}`);
      const point = Float64Array.from(model.getSolution().colValue);
      let isFeasible = true;
      const cut = (rows: readonly Affine[], weights: number[]) => {
        if (rows.reduce((sum, row, r) => sum + weights[r] * at(row, point), 0) >= -TOLERANCE) return;
        add(rows, weights);
        isFeasible = false;
      };
      for (const constraint of cones) {
        const values = constraint.rows.map((row) => at(row, point));
        cut(constraint.rows, separator(constraint, values));
      }
      // The level is at most λmax on this support, plus 100 for each marker that differs from it.
      for (const { level, markers, matrix } of blocks) {
        const support = [...markers.keys()].filter((feature) => point[markers[feature]] > 0.5);
        const values = markers.map((_, feature) => (support.includes(feature) ? -100 : 100));
        const constant = largestEigenvalue(rowsOf(matrix), support) + 100 * support.length;
        cut([{ columns: [level, ...markers], values: [-1, ...values], constant }], [1]);
      }
      if (isFeasible) return { value: at(objective, point), point };
    }
    throw new Error('the cutting planes did not converge');
  });
}

/** `{ 'x[1]': a, 'x[2]': b }` from `x` and `[a, b]`. */
export function entries(name: string, values: readonly number[]): Record<string, number> {
  return Object.fromEntries(values.map((value, position) => [`${name}[${position + 1}]`, value]));
}
