/** The last word on a point of the row relaxation: it is checked against the model as the user wrote it. */
import { placeOf } from '../../dsl/diagnostic.js';
import type { RelaxedPoint } from '../../problem/problem.js';
import type { Recovered } from '../contract.js';
import type { Instance } from '../flatten/instance.js';
import { describeRow, violationOf } from '../flatten/rows.js';
import type { Parts } from '../relaxation/parts.js';
import { zero } from '../scalar/algebra.js';
import { valueOf } from '../scalar/evaluate.js';
import { SOLVER_TOLERANCE } from '../scalar/magnitude.js';
import { sparseSymmetricTable } from '../scalar/sparse-table.js';
import { vectorTable } from '../scalar/table.js';
import { recovered } from './variables.js';

export function recoverRelaxed(
  source: Instance,
  { main, marker, size }: Parts,
  relaxed: RelaxedPoint,
): Recovered {
  const { z, rows, columns, values } = relaxed;
  const isListed =
    z.length === size &&
    rows.length === values.length &&
    columns.length === values.length &&
    rows.every((row, at) => 0 <= columns[at] && columns[at] <= row && row < size);
  if (!isListed || !z.every(Number.isFinite) || !values.every(Number.isFinite)) {
    throw new Error(
      `the solution is not ${size} finite numbers and the lower triangle of a matrix of that size`,
    );
  }

  const point = new Map([
    [main, sparseSymmetricTable(size, relaxed)],
    [marker, vectorTable(z)],
  ]);
  for (const row of source.rows) {
    const violation = violationOf(row, point, SOLVER_TOLERANCE);
    if (violation === undefined) continue;
    throw new Error(`the solution violates ${describeRow(row)} (${placeOf(row.span)})${violation}`);
  }
  return recovered(source, point, valueOf(source.objective ?? zero, point) + 0);
}
