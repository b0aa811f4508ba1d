/** Changes to inexact multipliers: those that make a bound from them valid, and those that make it tighter. */
import { semidefiniteShift } from '../../linalg/definite.js';
import { roundUp, UNIT_ROUNDOFF } from '../../linalg/rounding.js';
import { trianglePosition, triangleSide, type Affine, type Box, type Cone } from '../../problem/conic.js';

/** Weights near the given ones that lie in the dual cone, rounding included. */
export function intoDualCone(cone: Cone, weights: Float64Array): Float64Array {
  if (cone === 'zero' || (cone === 'nonnegative' && weights[0] >= 0)) return weights;
  if (cone === 'semidefinite') return shifted(weights);
  const heads = cone === 'rotated' ? 2 : 1;
  const result = weights.slice();
  let squares = 0;
  for (let at = heads; at < weights.length; at++) squares += weights[at] ** 2;
  squares *= 1 + 4 * (weights.length + 4) * UNIT_ROUNDOFF;
  if (cone !== 'rotated') {
    result[0] = Math.max(weights[0], Math.sqrt(squares));
    return result;
  }
  const [larger, smaller] = weights[0] >= weights[1] ? [0, 1] : [1, 0];
  result[larger] = Math.max(weights[larger], Math.sqrt(squares / 2));
  result[smaller] = Math.max(weights[smaller], squares > 0 ? squares / (2 * result[larger]) : 0);
  return result;
}

/** The weight of an entry off the diagonal is twice the dual matrix's entry, since the triangle holds it once. */
function shifted(weights: Float64Array): Float64Array {
  const side = triangleSide(weights.length);
  const matrix = new Float64Array(side * side);
  for (let i = 0; i < side; i++) {
    for (let j = 0; j <= i; j++) matrix[i * side + j] = weights[trianglePosition(i, j)] / (i === j ? 1 : 2);
  }
  const shift = semidefiniteShift(matrix, side);
  const result = weights.slice();
  for (let i = 0; i < side; i++) result[trianglePosition(i, i)] = roundUp(matrix[i * side + i] + shift);
  return result;
}

/**
 * The weights of a matrix inequality, after each entry that is a single column has taken up that column's residual.
 * The residuals of a matrix variable then cost their spectral norm, not the sum of their sizes.
 */
export function absorbing(
  rows: readonly Affine[],
  weights: Float64Array,
  residualOf: (column: number) => number,
): Float64Array {
  const seen = new Set<number>();
  return weights.map((weight, at) => {
    const { columns, values } = rows[at];
    const isFirst = columns.length === 1 && seen.size < seen.add(columns[0]).size;
    return isFirst ? weight - residualOf(columns[0]) / values[0] : weight;
  });
}

/** The change in a row's weight that lowers the bound most. The bound is convex and piecewise linear in it. */
export function bestStep(
  { columns, values, constant }: Affine,
  residuals: Float64Array,
  { lower, upper }: Box,
): number {
  const kinks = values.map((value, t) => -residuals[columns[t]] / value);
  const order = [...kinks.keys()]
    .filter((t) => Number.isFinite(kinks[t]))
    .sort((left, right) => kinks[left] - kinks[right]);
  let slope = order.reduce(
    (sum, t) => sum + values[t] * (values[t] > 0 ? lower : upper)[columns[t]],
    constant,
  );
  if (slope >= 0) return Math.min(0, kinks[order[0]] ?? 0);
  for (const t of order) {
    slope += Math.abs(values[t]) * (upper[columns[t]] - lower[columns[t]]);
    if (slope >= 0) return kinks[t];
  }
  return 0;
}
