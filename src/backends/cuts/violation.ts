/** How far a point is from a cone, relative to the size of the terms. Zero or less where it is inside. */
import { eigenpairsOf } from '../../linalg/eigenpairs.js';
import type { Eigenpair } from '../../linalg/lanczos.js';
import { UNIT_ROUNDOFF } from '../../linalg/rounding.js';
import { trianglePosition, triangleSide, valueAt } from '../../problem/conic.js';
import type { Affine, ConicConstraint } from '../../problem/conic.js';
import { forcedRows } from './face.js';

/** The violation that a point may keep when no better is to be had. The source model is checked at 1e-6. */
export const ACCEPTABLE_VIOLATION = 2e-7;

/** `isExact` marks the columns that have no error to forgive, such as rounded integers. */
export function violationOf(
  constraint: ConicConstraint,
  point: Float64Array,
  isExact?: (column: number) => boolean,
): number {
  const { cone, rows } = constraint;
  if (cone === 'nonnegative') return shortfallOf(rows[0], point, isExact);
  const missOf = (row: Affine): number =>
    Math.max(shortfallOf(row, point, isExact), shortfallOf(row, point, isExact, -1));
  if (cone === 'zero') return missOf(rows[0]);
  const forced = isExact
    ? forcedRows(constraint, (row) => (row.columns.every(isExact) ? valueAt(row, point) : NaN))
    : [];
  return forced.reduce((most, row) => Math.max(most, missOf(row)), distanceOf(constraint, point));
}

function distanceOf({ cone, rows }: ConicConstraint, point: Float64Array): number {
  const values = rows.map((row) => valueAt(row, point));
  if (cone === 'semidefinite') return -balancedEigenpairs(values)[0].value;
  if (cone === 'second-order') {
    const length = lengthOf(values, 1);
    return (length - values[0]) / Math.max(1, length);
  }
  // Near a face of the rotated cone the distance is about the excess of the squares over the other head.
  const [a, b] = values.map((value) => Math.max(value, 0));
  const length = lengthOf(values, 2);
  const excess = (length ** 2 - 2 * a * b) / (length ** 2 + length + a + b || 1);
  return Math.max(excess, shortfallOf(rows[0], point), shortfallOf(rows[1], point));
}

/**
 * How far sign × row is below 0, as a share of the largest term, with each column counted as at least 1. Exact terms
 * count as their sum, so a big M hides nothing, and are forgiven only their rounding.
 */
function shortfallOf(
  row: Affine,
  point: Float64Array,
  isExact?: (column: number) => boolean,
  sign = 1,
): number {
  const { columns, values, constant } = row;
  let size = 0;
  let rounding = 0;
  let exact = constant;
  for (let t = 0; t < columns.length; t++) {
    const term = values[t] * point[columns[t]];
    if (isExact?.(columns[t])) {
      exact += term;
      rounding += 2 * UNIT_ROUNDOFF * (Math.abs(term) + Math.abs(exact));
    } else size = Math.max(size, Math.abs(term), Math.abs(values[t]));
  }
  return (-sign * valueAt(row, point) - rounding) / (Math.max(size, Math.abs(exact)) || 1);
}

/** The Euclidean length of the values from a position on. */
export function lengthOf(values: readonly number[], from: number): number {
  let squares = 0;
  for (let at = from; at < values.length; at++) squares += values[at] ** 2;
  return Math.sqrt(squares);
}

/**
 * Vectors u and their u'Xu, ascending, for the matrix X with this lower triangle. They are the eigenpairs once large
 * diagonal entries are scaled to 1, so that one large entry hides no violation among the rest.
 */
export function balancedEigenpairs(triangle: readonly number[]): Eigenpair[] {
  const length = triangleSide(triangle.length);
  const factors = Array.from(
    { length },
    (_, i) => 1 / Math.sqrt(Math.max(1, triangle[trianglePosition(i, i)])),
  );
  const rows = factors.map((left, i) =>
    factors.map((right, j) => left * right * triangle[trianglePosition(i, j)]),
  );
  return eigenpairsOf(rows).map(({ value, vector }) => ({
    value,
    vector: vector.map((entry, i) => entry * factors[i]),
  }));
}
