/**
 * A long cone needs exponentially many tangents. With a column t_i for each square, 2ab >= ‖r‖² becomes
 * 2a t_i >= r_i² and Σ t_i <= b, and each three-dimensional cone needs few.
 */
import { Matrix, QrDecomposition } from 'ml-matrix';
import { columnOf, combination, scaled } from '../../problem/conic.js';
import type { Affine, ConicConstraint, ConicProblem } from '../../problem/conic.js';

/** The most entries of a dense matrix that is factorised to shorten a cone. */
const LARGEST_FACTORIZED = 4e6;

/** The same problem, with more columns after its own. */
export function extendedForm(problem: ConicProblem): ConicProblem {
  const names = [...problem.names];
  const constraints = problem.constraints.flatMap((constraint): ConicConstraint[] => {
    const { name, cone, rows, lazy } = constraint;
    const count = cone === 'rotated' ? 2 : 1;
    if (lazy || (cone !== 'rotated' && cone !== 'second-order') || rows.length <= 3) return [constraint];
    const heads = cone === 'rotated' ? rows.slice(0, 2) : [scaled(rows[0], 1 / 2), rows[0]];
    const [shared, divided] = heads[1].columns.length === 0 ? heads.toReversed() : heads;
    const squares = shortened(rows.slice(count));
    const shares = squares.map(() => columnOf(names.push(`a square in ${name}`) - 1));
    const total = combination([divided, ...shares], [1, ...shares.map(() => -1)]);
    return [
      { name, cone: 'nonnegative', rows: [total] },
      ...squares.map((row, at): ConicConstraint => ({
        name,
        cone: 'rotated',
        rows: [shared, shares[at], row],
      })),
    ];
  });
  const padded = (bounds: Float64Array, bound: number): Float64Array =>
    Float64Array.from(names, (_, column) => bounds[column] ?? bound);
  return {
    ...problem,
    names,
    constraints,
    lower: padded(problem.lower, 0),
    upper: padded(problem.upper, Infinity),
  };
}

/** Rows with the same sum of squares, and no more than there are columns and a constant: ‖QRx‖ = ‖Rx‖. */
function shortened(rows: readonly Affine[]): readonly Affine[] {
  const columns = [...new Set(rows.flatMap((row) => row.columns))];
  const width = columns.length + 1;
  if (rows.length <= width || rows.length * width > LARGEST_FACTORIZED) return rows;
  const places = new Map(columns.map((column, place) => [column, place]));
  const matrix = new Matrix(rows.length, width);
  rows.forEach((row, at) => {
    row.columns.forEach((column, t) => matrix.set(at, places.get(column)!, row.values[t]));
    matrix.set(at, width - 1, row.constant);
  });
  const terms = columns.map(columnOf);
  return new QrDecomposition(matrix).upperTriangularMatrix
    .to2DArray()
    .map((weights) => ({ ...combination(terms, weights), constant: weights[width - 1] }));
}
