/** The general route, exact: any convex model, as affine functions in cones with integer columns. */
import { type Affine, type ConicProblem, constantOf, scaled, valueAt } from '../../problem/conic.js';
import type { Instance } from '../flatten/instance.js';
import { isTrueOfData } from '../flatten/data-rows.js';
import type { Lowering, Pass } from '../pass.js';
import { SOLVER_TOLERANCE } from '../scalar/magnitude.js';
import { radiiOf } from '../scalar/table.js';
import { Assembly, type Pin } from './assembly.js';
import { expander } from './expand.js';
import { majorant } from './inequality.js';
import { type Layout, layoutOf, pointOf } from './layout.js';
import { Site } from './site.js';
import { requireModestSize } from './size.js';
import { declareColumns, lowerRow } from './statements.js';

export const lower: Pass<Lowering> = { name: 'lower', effect: 'exact', apply };

function apply(instance: Instance): Lowering {
  const rows = instance.rows.filter((row) => !isTrueOfData(row));
  requireModestSize(instance);

  const [layout, assembly] = [layoutOf(instance), new Assembly()];
  // A computed matrix goes into the rows without the bound on its error.
  assembly.isApproximate = [...instance.data.values.values()].some(
    (value) => typeof value !== 'number' && radiiOf(value),
  );
  declareColumns(instance, assembly);
  // The declarations come first among the rows, so all that follows knows their bounds.
  for (const row of rows) lowerRow(row, instance, layout, assembly);
  const problem = assembly.finish(lowerObjective(instance, layout, assembly));
  const { pins, notes } = assembly;
  return {
    kind: 'lowered',
    summary: describe(problem),
    notes: [...notes],
    problem,
    back: (values) => pointOf(instance, layout, cleaned(values, problem, pins)),
    read: (values) => pointOf(instance, layout, values),
  };
}

function lowerObjective({ model, objective }: Instance, layout: Layout, assembly: Assembly): Affine {
  if (!model.objective || !objective) return constantOf(0);
  const { span, sense } = model.objective;
  const site = new Site(assembly, { span, lazy: false, subject: 'the objective' }, 'objective');
  const cost = expander(objective, { layout, cells: new Map(), span }, sense === 'minimize' ? 1 : -1)(site);
  return site.finite(scaled(majorant(cost, site), -1));
}

/** Rounds the integer columns, and moves onto its bound or its pinned value each column that just misses it. */
function cleaned(point: Float64Array, problem: ConicProblem, pins: readonly Pin[]): Float64Array {
  const { lower, upper, integers } = problem;
  if (point.length !== lower.length || !point.every(Number.isFinite)) {
    throw new Error(`the solution is not a list of ${lower.length} finite numbers`);
  }
  const values = point.slice();
  const snap = (column: number, value: number, reach: number): void => {
    if (Math.abs(values[column] - value) <= SOLVER_TOLERANCE * reach) values[column] = value;
  };
  for (const column of integers) values[column] = Math.round(values[column]);
  values.forEach((value, column) => {
    const nearest = Math.min(Math.max(value, lower[column]), upper[column]);
    snap(column, nearest, Math.max(1, Math.abs(nearest)));
  });
  // Once the integers are known, a row with one other column is a bound too.
  const isInteger = new Set(integers);
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  for (const { cone, rows } of problem.constraints) {
    const others = cone === 'nonnegative' ? rows[0].columns.filter((column) => !isInteger.has(column)) : [];
    const room = others.length === 1 && rows[0].columns.length > 1 ? valueAt(rows[0], values) : 0;
    if (room >= 0) continue;
    const [column] = others;
    const moved = values[column] - room / rows[0].values[rows[0].columns.indexOf(column)] + 0;
    if (moved >= lower[column] && moved <= upper[column]) snap(column, moved, largest);
  }
  for (const { off, column, value, reach } of pins)
    if (valueAt(off, values) === 0) snap(column, value, reach);
  return values;
}

const NOUNS = {
  zero: 'equation',
  nonnegative: 'linear inequality',
  'second-order': 'second-order cone',
  rotated: 'rotated cone',
  semidefinite: 'semidefinite cone',
};

function describe({ names, integers, constraints, blocks }: ConicProblem): string {
  const counted = (count: number, noun: string): string =>
    `${count} ${count === 1 ? noun : `${noun.replace(/y$/, 'ie')}s`}`;
  const cones = new Map<string, number>();
  let [lazy, nonzeros] = [0, 0];
  for (const constraint of constraints) {
    cones.set(constraint.cone, (cones.get(constraint.cone) ?? 0) + 1);
    if (constraint.lazy) lazy++;
    for (const { columns } of constraint.rows) nonzeros += columns.length;
  }
  const kinds = Object.entries(NOUNS).flatMap(([cone, noun]) =>
    cones.has(cone) ? [counted(cones.get(cone) ?? 0, noun)] : [],
  );
  return [
    `${counted(names.length, 'column')} (${integers.length} integer)`,
    (kinds.join(', ') || 'no rows') + (lazy > 0 ? ` (${lazy} lazy)` : ''),
    ...(blocks.length > 0 ? [counted(blocks.length, 'sparse eigenvalue block')] : []),
    counted(nonzeros, 'non-zero'),
  ].join('; ');
}
