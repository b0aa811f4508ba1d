/** Side constraints: whatever a model asks of its binaries alone. They choose among supports, and change nothing else. */
import { textOf } from '../../dsl/diagnostic.js';
import type { SideConstraints, SideRow, SparseVector } from '../../problem/problem.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { nameOf } from '../flatten/rows.js';
import { columnCount, layoutOf, pointOf } from '../lower/layout.js';
import type { Point } from '../scalar/table.js';
import { activityOf, binaryRowsOf, columnsHeldBack, restrictedTo } from './binary-rows.js';
import type { Limit } from './budget.js';
import type { Candidates } from './monomial.js';
import { refuseExtraRows, unaccounted } from './support.js';
import type { Statement } from './terms.js';

const MOST_SWITCHES = 1e6;

export interface Choice {
  readonly side?: SideConstraints;
  readonly notes: readonly string[];
  /** The marker and the switches, for components on one support. */
  readonly back: (components: readonly SparseVector[]) => Point;
}

interface Marking {
  readonly marker: Unknown;
  readonly candidates: Candidates;
  readonly budgets: readonly Limit[];
  readonly cards: readonly Limit[];
}

/** The binary variables other than the marker. */
export function switchesOf(marker: Unknown, { unknowns }: Instance): Unknown[] {
  return [...unknowns.values()].filter(
    (unknown) =>
      unknown !== marker &&
      unknown.declaration.type.base === 'binary' &&
      columnCount(unknown) <= MOST_SWITCHES,
  );
}

/**
 * Refuses unless each statement is redundant or a side constraint. The proofs of redundancy hold for every z within
 * the budgets, so the budgets are rows too wherever the engine chooses z.
 */
export function readChoice(statements: readonly Statement[], marking: Marking, instance: Instance): Choice {
  const { marker, candidates, budgets } = marking;
  const binaries = [marker, ...switchesOf(marker, instance)];
  const { rows, rest } = binaryRowsOf(unaccounted(statements, [candidates]), binaries, instance);
  refuseExtraRows(rest);

  const size = binaries.reduce((total, binary) => total + columnCount(binary), 0);
  const limits = budgets.flatMap((budget) => budgetRow(budget, candidates.size, instance));
  const side = rows.length > 0 ? { size, rows: [...limits, ...rows] } : undefined;
  const own = restrictedTo(binaries, instance);
  return {
    side,
    notes: side ? idleRowNotes(rows, side, marking) : [],
    back: (components) => {
      const marks = new Float64Array(size);
      for (const { support, marked } of components) {
        for (const entry of (side && marked) ?? support) marks[entry] = 1;
      }
      if (!side) pad(marks, candidates.count.low);
      return pointOf(own, layoutOf(own), marks);
    },
  };
}

/** Marks the first features that are free, until there are as many as a budget asks for. */
export function pad(
  marks: Float64Array,
  least: number,
  isFree: (feature: number) => boolean = () => true,
): void {
  let count = marks.reduce((sum, mark) => sum + mark, 0);
  for (let feature = 0; count < least && feature < marks.length; feature++) {
    if (marks[feature] === 1 || !isFree(feature)) continue;
    marks[feature] = 1;
    count++;
  }
}

export function budgetRow({ row, low, high }: Limit, size: number, { model }: Instance): SideRow[] {
  if (low <= 0 && high >= size) return [];
  const columns = Array.from({ length: size }, (_, feature) => feature);
  return [{ name: nameOf(row, model), columns, values: columns.map(() => 1), lower: low, upper: high }];
}

/**
 * Whether the rows are seen not to leave "no feature" as the only choice. Either one of them rules that choice out,
 * or some feature can be marked alone.
 */
export function allowsAFeature({ rows }: SideConstraints, size: number): boolean {
  const admits = ({ lower, upper }: SideRow, sum: number): boolean => lower <= sum && sum <= upper;
  const demands = rows.filter((row) => !admits(row, 0));
  if (demands.length > 0) return demands.some(({ columns }) => columns.every((column) => column < size));
  const barred = rows.flatMap((row) =>
    row.columns.filter((column, at) => column < size && !admits(row, row.values[at])),
  );
  return new Set(barred).size < size;
}

/** Two slips leave a model valid, and its constraints without effect. */
function idleRowNotes(written: readonly SideRow[], side: SideConstraints, marking: Marking): string[] {
  const { size, cardinality, count } = marking.candidates;
  if (written.every(({ columns }) => columns.every((column) => column >= size))) {
    return [
      `${written[0].name} has no effect on the component, since nothing ties its variables to the support; ` +
        'add a link, such as `link[i in 1..p]: z[i] == 0 => x[i] == 0`',
    ];
  }
  const card = marking.cards.find(({ high }) => high === cardinality && high < count.high);
  const limited = new Set(side.rows.flatMap((row) => columnsHeldBack(row, 1)));
  const idle = written.find(
    (row) =>
      row.lower > activityOf(row).low && row.columns.every((column) => column < size && !limited.has(column)),
  );
  if (!card || !idle) return [];
  const { name } = marking.marker.declaration;
  return [
    `${idle.name} has no effect on the component: \`${textOf(card.row.span)}\` does not limit ${name}, which may ` +
      `be 1 outside the support. Write \`sum(${name}) <= ${cardinality}\` in its place`,
  ];
}
