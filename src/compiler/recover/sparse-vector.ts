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

/** Subnormal products round by an absolute step. This allows for 10¹³ of them. */
const UNDERFLOW = 1e-310;

/** `back` leads from a point of the recognised model to a point of the source. */
export function recoverComponents(
  source: Instance,
  recognition: Recognition,
  back: (point: Point) => Point,
  components: readonly SparseVector[],
): Recovered {
  const { problem } = recognition;
  const count = problem.kind === 'joint' ? problem.cardinalities.length : 1;
  if (components.length !== count)
    throw new Error(`the solution has ${components.length} components, not ${count}`);
  for (const component of components) requireWellFormed(component, problem.matrix.size, problem.side?.size);

  const point = back(recognition.back(components));
  for (const row of source.rows) {
    const violation = violationAt(row, point);
    if (violation === undefined) continue;
    throw new Error(`the solution violates ${describeRow(row)} (${placeOf(row.span)})${violation}`);
  }
  for (const { loadings } of components) {
    const squaredLength = loadings.reduce((sum, loading) => sum + loading * loading, 0);
    if (Math.abs(squaredLength - 1) <= 4 * TOLERANCE) continue;
    throw new Error(`the solution is not a unit vector: its length is ${Math.sqrt(squaredLength)}`);
  }

  return recovered(source, point, checkedObjective(source, recognition, point, components));
}

function requireWellFormed(
  { support, loadings, marked = [] }: SparseVector,
  size: number,
  binaries = Infinity,
): void {
  const ascends = (list: readonly number[], end: number): boolean =>
    list.every((entry, at) => Number.isInteger(entry) && entry > (list[at - 1] ?? -1) && entry < end);
  if (support.length !== loadings.length || !ascends(support, size) || !loadings.every(Number.isFinite)) {
    throw new Error('the solution is not a list of ascending features with a finite loading for each');
  }
  if (!ascends(marked, binaries)) throw new Error('the solution does not mark a list of ascending binaries');
}

function violationAt(row: Row, point: Point): string | undefined {
  const { origin, relation, requirement } = row;
  // v v' is semidefinite, which would take k² entries to find out again.
  if (relation === 'semidefinite' && requirement && point.get(origin.name ?? '')?.root) return undefined;
  // Factored, a matrix row would pass for a relation on the data, whose diagonal is allowed no rounding.
  if (!row.excess.hasVariables || relation === 'semidefinite') return violationOf(row, point, TOLERANCE);
  const excess = factored(row.excess, point);
  return violationOf({ ...row, excess, magnitude: magnitudeOf(excess) }, point, TOLERANCE);
}

function checkedObjective(
  { model, objective = zero }: Instance,
  { problem: { matrix, scale, offset }, mayImprove }: Recognition,
  point: Point,
  components: readonly SparseVector[],
): number {
  const value = valueOf(factored(objective, point), point);
  const variance = components
    .map((component) => varianceOf(component, matrix))
    .reduce((a, b) => ({ value: a.value + b.value, magnitude: a.magnitude + b.magnitude }));
  const sign = model.objective?.sense === 'minimize' ? -1 : 1;
  const claimed = scale * variance.value + offset;
  const shortfall = claimed - sign * value;
  const error = mayImprove ? shortfall : Math.abs(shortfall);
  const allowance =
    TOLERANCE * (scale * variance.magnitude + Math.abs(offset)) + Math.max(1, scale) * UNDERFLOW;
  if (error <= allowance || error < TOLERANCE * valueOf(magnitudeOf(objective), point)) return value + 0;
  throw new Error(
    `the solution has the objective ${value} in the model, but ${sign * claimed} in the solver's problem`,
  );
}
