/** The last word on a solution: it is checked against the model as the user wrote it. */
import { placeOf } from '../dsl/diagnostic.js';
import type { SparseVector } from '../problem/problem.js';
import type { Recovered, VariableValue } from './contract.js';
import type { Instance } from './flatten/instance.js';
import { describeRow, violationOf } from './flatten/rows.js';
import { LARGEST_STORED } from './flatten/values.js';
import type { Recognition } from './pass.js';
import { varianceOf } from './recognise/reading.js';
import { zero } from './scalar/algebra.js';
import { valueOf } from './scalar/evaluate.js';
import { exactly } from './scalar/interval.js';
import { magnitudeOf, TOLERANCE } from './scalar/magnitude.js';
import { type Point, type Table, unlessZero } from './scalar/table.js';

/** `back` leads from a point of the recognised model to a point of the source. */
export function recover(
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
    const violation = violationOf(row, point, TOLERANCE);
    if (violation === undefined) continue;
    throw new Error(`the solution violates ${describeRow(row)} (${placeOf(row.span)})${violation}`);
  }
  const squaredLength = loadings.reduce((sum, loading) => sum + loading * loading, 0);
  if (Math.abs(squaredLength - 1) > 4 * TOLERANCE) {
    throw new Error(`the solution is not a unit vector: its length is ${Math.sqrt(squaredLength)}`);
  }

  let variables: Record<string, VariableValue> | undefined;
  return {
    objective: checkedObjective(source, recognition, point, solution),
    get variables() {
      return (variables ??= Object.fromEntries(
        [...source.unknowns].flatMap(([name, { sizes }]) => {
          const table = point.get(name);
          return table ? [[name, written(table, sizes.length)]] : [];
        }),
      ));
    },
  };
}

function checkedObjective(
  { model, objective = zero }: Instance,
  { problem: { matrix, scale, offset }, mayImprove }: Recognition,
  point: Point,
  solution: SparseVector,
): number {
  const value = valueOf(objective, point);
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

/** Adding 0 turns −0 into 0. */
function written(table: Table, dimensions: number): VariableValue {
  const { rows, columns, at, over } = table;
  const list = <Item>(length: number, item: (position: number) => Item): Item[] =>
    Array.from({ length }, (_, position) => item(position + 1));
  if (dimensions === 0) return at(1, 1) + 0;
  if (dimensions === 1) return list(rows, (row) => at(row, 1) + 0);
  if (rows * columns <= LARGEST_STORED)
    return list(rows, (row) => list(columns, (column) => at(row, column) + 0));
  const entries = unlessZero(rows, (stretch) => over(stretch, { low: 1, high: columns })).flatMap((row) =>
    unlessZero(columns, (stretch) => over(exactly(row), stretch)).map((column): [number, number, number] => [
      row,
      column,
      at(row, column),
    ]),
  );
  return { rows, columns, entries };
}
