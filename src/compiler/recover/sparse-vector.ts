/** The last word on the engine's solution: it is checked against the model as the user wrote it. */
import { placeOf } from '../../dsl/diagnostic.js';
import type { SparseVector } from '../../problem/problem.js';
import type { Recovered } from '../contract.js';
import type { Instance } from '../flatten/instance.js';
import { describeRow, type Row, violationOf } from '../flatten/rows.js';
import type { Recognition } from '../pass.js';
import { varianceOf } from '../recognise/reading.js';
import { zero } from '../scalar/algebra.js';
import { valueOf } from '../scalar/evaluate.js';
import { magnitudeOf, TOLERANCE } from '../scalar/magnitude.js';
import type { Point } from '../scalar/table.js';
import { factored } from './factored.js';
import { recovered } from './variables.js';

/** `back` leads from a point of the recognised model to a point of the source. */
export function recoverVector(
  source: Instance,
  recognition: Recognition,
  back: (point: Point) => Point,
  solution: SparseVector,
): Recovered {
  const { support, loadings } = solution;
  const isFeature = (feature: number, at: number): boolean =>
    Number.isInteger(feature) &&
    feature > (support[at - 1] ?? -1) &&
    feature < recognition.problem.matrix.size;
  if (support.length !== loadings.length || !support.every(isFeature) || !loadings.every(Number.isFinite)) {
    throw new Error('the solution is not a list of ascending features with a finite loading for each');
  }

  const point = back(recognition.back(solution));
  for (const row of source.rows) {
    const violation = violationAt(row, point);
    if (violation === undefined) continue;
    throw new Error(`the solution violates ${describeRow(row)} (${placeOf(row.span)})${violation}`);
  }
  const squaredLength = loadings.reduce((sum, loading) => sum + loading * loading, 0);
  if (Math.abs(squaredLength - 1) > 4 * TOLERANCE) {
    throw new Error(`the solution is not a unit vector: its length is ${Math.sqrt(squaredLength)}`);
  }

  return recovered(source, point, checkedObjective(source, recognition, point, solution));
}

function violationAt(row: Row, point: Point): string | undefined {
  const { origin, relation, requirement } = row;
  // v v' is semidefinite, which would take k² entries to find out again.
  if (relation === 'semidefinite' && requirement && point.get(origin.name ?? '')?.root) return undefined;
  if (!row.excess.hasVariables) return violationOf(row, point, TOLERANCE);
  const excess = factored(row.excess, point);
  return violationOf({ ...row, excess, magnitude: magnitudeOf(excess) }, point, TOLERANCE);
}

function checkedObjective(
  { model, objective = zero }: Instance,
  { problem: { matrix, scale, offset }, mayImprove }: Recognition,
  point: Point,
  solution: SparseVector,
): number {
  const value = valueOf(factored(objective, point), point);
  const variance = varianceOf(solution, matrix);
  const sign = model.objective?.sense === 'minimize' ? -1 : 1;
  const claimed = scale * variance.value + offset;
  const shortfall = claimed - sign * value;
  const error = mayImprove ? shortfall : Math.abs(shortfall);
  const allowance = TOLERANCE * (scale * variance.magnitude + Math.abs(offset));
  if (error <= allowance || error < TOLERANCE * valueOf(magnitudeOf(objective), point)) return value + 0;
  throw new Error(
    `the solution has the objective ${value} in the model, but ${sign * claimed} in the solver's problem`,
  );
}
