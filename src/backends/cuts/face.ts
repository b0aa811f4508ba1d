/**
 * Rows of a cone that are known exactly can leave the others no room: a head or a diagonal entry of 0, or entries that
 * use up the whole radius. A tolerance on the cone would let those others be the root of that tolerance, or of any size
 * at a point that is far enough out.
 */
import { roundUp } from '../../linalg/rounding.js';
import { isLinear, trianglePosition, triangleSide } from '../../problem/conic.js';
import type { Affine, ConicConstraint } from '../../problem/conic.js';

/** The rows that must be 0. `exactValue` is NaN for a row that is not known exactly. */
export function forcedRows(constraint: ConicConstraint, exactValue: (row: Affine) => number): Affine[] {
  const { cone, rows } = constraint;
  if (isLinear(constraint)) return [];
  const isZero = (head: Affine): boolean => exactValue(head) <= 0;
  if (cone !== 'semidefinite') {
    const heads = cone === 'rotated' ? 2 : 1;
    if (rows.slice(0, heads).some(isZero)) return rows.slice(heads);
    const room = heads * exactValue(rows[0]) * exactValue(rows[heads - 1]);
    if (Number.isNaN(room)) return [];
    // The comparison below rounds, which a proved bound could not allow for. Only a model with integers has none.
    if (!rows.some((row) => row.columns.length > 0 && !Number.isNaN(exactValue(row)))) return [];
    const values = rows.slice(heads).map(exactValue);
    const used = values.reduce((sum, value) => sum + (value ** 2 || 0), 0);
    // A head is often a square root, whose square is off by an ulp.
    return roundUp(used) >= room ? rows.slice(heads).filter((_, at) => Number.isNaN(values[at])) : [];
  }
  const zeros = Array.from({ length: triangleSide(rows.length) }, (_, i) =>
    isZero(rows[trianglePosition(i, i)]),
  );
  if (!zeros.includes(true)) return [];
  return zeros.flatMap((left, i) =>
    zeros.slice(0, i).flatMap((right, j) => (left || right ? [rows[trianglePosition(i, j)]] : [])),
  );
}
