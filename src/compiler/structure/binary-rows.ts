/** Statements on binary variables alone, written out as linear rows in time that follows their non-zeros. */
import type { Affine } from '../../problem/conic.js';
import type { SideRow } from '../../problem/problem.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { describeRow, nameOf, type Row, variablesOf } from '../flatten/rows.js';
import { expander } from '../lower/expand.js';
import { type Expansion, isAffine, Sum } from '../lower/expansion.js';
import { labelOf, type Layout, layoutOf } from '../lower/layout.js';
import { isWithin } from '../lower/size.js';
import { sweepDomain } from '../lower/sweep.js';
import { infeasible } from '../pass.js';
import { abs, choose, one, reduce, subtract, zero } from '../scalar/algebra.js';
import { valueOf } from '../scalar/evaluate.js';
import type { Interval } from '../scalar/interval.js';
import type { Statement, Term } from './terms.js';

/** For one statement, with all data counted as non-zero. */
const [MOST_ROWS, MOST_ENTRIES] = [2e6, 2e7];

/** In `z[1] <= M (k − sum(z))`, an M beyond this would drown z[1] once the terms are added up. */
const WIDEST_SPREAD = 1e8;

export interface BinaryRows {
  /** Their columns run through the binaries in the order given. A row that every point meets is left out. */
  readonly rows: readonly SideRow[];
  /** The statements that are not linear in these binaries alone. */
  readonly rest: readonly Statement[];
}

/** The instance as if these were its only variables, in this order. */
export function restrictedTo(binaries: readonly Unknown[], instance: Instance): Instance {
  return { ...instance, unknowns: new Map(binaries.map((binary) => [binary.declaration.name, binary])) };
}

export function binaryRowsOf(
  statements: readonly Statement[],
  binaries: readonly Unknown[],
  instance: Instance,
): BinaryRows {
  const layout = layoutOf(restrictedTo(binaries, instance));
  const written = statements.map(({ row, terms }) => {
    const isOwn = terms?.every(({ atom }) => !atom) && variablesOf(row).every((name) => layout.has(name));
    if (!terms || !isOwn || row.relation === 'semidefinite') return undefined;
    if (row.requirement === '0 or 1' || row.relation === 'whole') return [];
    return isWithin(row, MOST_ROWS, MOST_ENTRIES) && isBalanced(row, terms)
      ? rowsOf(row, layout, instance)
      : undefined;
  });
  return { rows: written.flatMap((rows) => rows ?? []), rest: statements.filter((_, at) => !written[at]) };
}

/** The least and the most that a row's sum can be. */
export function activityOf({ values }: Pick<SideRow, 'values'>): Interval {
  let [low, high] = [0, 0];
  for (const value of values) {
    if (value < 0) low += value;
    else high += value;
  }
  return { low, high };
}

/** The columns that the row can keep from being 1, or, with a direction of −1, from being 0. */
export function columnsHeldBack(row: SideRow, direction: 1 | -1): number[] {
  const { low, high } = activityOf(row);
  return row.columns.filter((_, at) => (direction * row.values[at] > 0 ? row.upper < high : row.lower > low));
}

function isBalanced({ ranges, guard }: Row, terms: readonly Term[]): boolean {
  const sizes = terms
    .map((term) =>
      valueOf(reduce('max', ranges, choose(guard, reduce('max', term.ranges, abs(term.coefficient)), zero))),
    )
    .filter((size) => size > 0 && size < Infinity);
  return Math.max(0, ...sizes) <= WIDEST_SPREAD * Math.min(...sizes);
}

function rowsOf(row: Row, layout: Layout, instance: Instance): SideRow[] | undefined {
  const { span, indicator, relation } = row;
  const { cells, run } = sweepDomain(row.ranges, row.guard);
  const context = { layout, cells, span };
  const expand = expander(row.excess, context);
  const off =
    indicator && expander(indicator.value ? subtract(one, indicator.entry) : indicator.entry, context);
  const [title, filled] = [nameOf(row, instance.model), [...cells.values()]];

  const rows: SideRow[] = [];
  let isLinear = true;
  const write = (excess: Affine, isEquation: boolean): void => {
    const positions = filled.map(({ low }) => low);
    const side = sideRow(labelOf(title, positions), excess, isEquation);
    const { low, high } = activityOf(side);
    if (side.lower <= low && high <= side.upper) return;
    if (side.columns.length === 0 || side.lower === Infinity || side.upper === -Infinity) {
      throw infeasible(`${describeRow(row)} is false for this data`);
    }
    rows.push(side);
  };
  run(() => {
    const excess = isLinear ? linearised(expand()) : undefined;
    if (!excess) isLinear = false;
    else if (!off) write(excess, relation === 'zero');
    else for (const sign of relation === 'zero' ? [1, -1] : [1]) write(switched(excess, sign, off()), false);
  });
  return isLinear ? rows : undefined;
}

const OF_ONE_BINARY: Partial<Record<string, (value: number) => number>> = {
  abs: Math.abs,
  square: (value) => value * value,
  card: (value) => Number(value !== 0),
};

/** A function of one binary is the line through its two values. */
function linearised(expansion: Expansion): Affine | undefined {
  const sum = new Sum().addAffine(expansion);
  for (const { kind, weight, operands } of expansion.terms) {
    const [valueAt, [operand]] = [OF_ONE_BINARY[kind], operands];
    if (!valueAt || !isAffine(operand) || operand.columns.length !== 1) return undefined;
    const [atZero, atOne] = [0, operand.values[0]].map((step) => weight * valueAt(operand.constant + step));
    sum.addConstant(atZero).addColumn(operand.columns[0], atOne - atZero);
  }
  const linear = sum.finish();
  return linear.values.every(Number.isFinite) && !Number.isNaN(linear.constant) ? linear : undefined;
}

/** sign × excess <= 0 unless `off` is 1, as sign × excess − M × off <= 0 with M the most that the left can be. */
function switched(excess: Affine, sign: number, off: Affine): Affine {
  const signed = new Sum().addAffine(excess, sign).finish();
  const most = signed.constant + activityOf(signed).high;
  if (most === Infinity) return new Sum().addConstant(1).addAffine(off, -1).finish();
  return most > 0 ? new Sum().addAffine(signed).addAffine(off, -most).finish() : new Sum().finish();
}

/** A row whose weights are all negative is turned round, as the user most likely wrote it. */
function sideRow(name: string, { columns, values, constant }: Affine, isEquation: boolean): SideRow {
  const [lower, upper] = [isEquation ? 0 - constant : -Infinity, 0 - constant];
  return values.some((value) => value > 0)
    ? { name, columns, values, lower, upper }
    : { name, columns, values: values.map((value) => -value), lower: 0 - upper, upper: 0 - lower };
}
