/**
 * Problem (29), with a block of (5) for each component, and markers that share no feature. Vectors on disjoint
 * supports are orthogonal, so for fixed markers each block takes its own leading eigenvector.
 */
import { entryErrorOf } from '../../linalg/symmetric.js';
import type { SideRow } from '../../problem/problem.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { describeRow } from '../flatten/rows.js';
import { infeasible, unsupported, type Verdict } from '../pass.js';
import { outerTable, type Table, vectorTable } from '../scalar/table.js';
import { columnsHeldBack } from '../structure/binary-rows.js';
import { readSharing } from '../structure/disjoint.js';
import { type Multiple, positiveMultipleOf } from '../structure/matrix.js';
import { budgetRow, pad } from '../structure/side.js';
import {
  beyondLimits,
  readSupport,
  refuseExtraRows,
  type Support,
  unaccounted,
} from '../structure/support.js';
import type { Statement } from '../structure/terms.js';
import type { Block } from './block.js';
import { type Goal, loadingsOf, type Reading, requireOnly } from './reading.js';

export function disjointForm(
  blocks: readonly Block[],
  goal: Goal,
  statements: readonly Statement[],
  instance: Instance,
): Reading {
  const mains = blocks.map(({ main }) => main);
  const [size] = mains[0].sizes;
  const refusal = (cause: string, help: string): Verdict =>
    unsupported({
      span: goal.span,
      message: `the objective has ${blocks.length} components, but ${cause}`,
      help,
    });
  const markers = [...new Set(blocks.flatMap(({ marker }) => (marker?.sizes[0] === size ? [marker] : [])))];
  if (markers.length < blocks.length) {
    throw refusal(
      'they do not each mark a support among the same features',
      'link each to a column of a binary z',
    );
  }
  requireOnly([...mains, ...markers], instance);

  const supports = blocks.map(({ main, marker }) => readSupport(main, marker, statements, instance));
  const cones = blocks.flatMap((block) => block.cones);
  const others = beyondLimits(statements, supports).filter(({ row }) => !cones.includes(row));
  const { areDisjoint, own, rest } = readSharing(others, markers, instance);
  refuseExtraRows(
    unaccounted(
      rest,
      supports.map(({ candidates }) => candidates),
    ),
  );
  if (!areDisjoint) throw refusal('they may share a feature', 'add `sum(z[i, :]) <= 1` for each feature i');
  if (blocks.length > size)
    throw infeasible(`${size} features are too few for ${blocks.length} disjoint supports`);
  requireFixedLengths(supports);
  requireSameRows(own, goal);
  const isForced = forcesMarks(supports, own[0], goal);
  // The rows hold for every component, so their budget is the widest.
  const [widest] = supports.toSorted((a, b) => b.candidates.count.high - a.candidates.count.high);
  const rows = [...widest.budgets.flatMap((budget) => budgetRow(budget, size, instance)), ...own[0]];

  const traces = supports.map(({ candidates }) => candidates.squaredLength.high);
  const [first, ...later] = blocks.map(({ form }, at) => {
    const { matrix, factor } = positiveMultipleOf(form, goal.span);
    return { matrix, factor: factor * traces[at] };
  });
  if (!later.every((multiple) => standsFor(first, multiple))) {
    throw refusal('it weighs them differently', 'give each the same matrix and the same length');
  }
  return {
    summary: `${blocks.length} semidefinite matrices each have a marker, and the markers share no feature`,
    notes: [],
    matrix: first.matrix,
    scale: first.factor,
    offset: 0,
    cardinalities: supports.map(({ candidates }) => candidates.cardinality),
    supports: 'disjoint',
    side: isForced || own[0].length > 0 ? { size, rows } : undefined,
    budgets: supports.flatMap(({ budgets, cards }) => [...budgets, ...cards]),
    subjects: mains,
    mayImprove: false,
    back: (components) => {
      const marks = components.map(() => new Float64Array(size));
      components.forEach(({ support, marked = support }, at) => {
        for (const feature of isForced ? marked : support) marks[at][feature] = 1;
      });
      const isFree = (feature: number): boolean => marks.every((column) => column[feature] === 0);
      marks.forEach((column, at) => pad(column, supports[at].candidates.count.low, isFree));
      const entry = ({ declaration }: Unknown, table: Table): [string, Table] => [declaration.name, table];
      return new Map(
        components.flatMap((x, at) => [
          entry(mains[at], outerTable(loadingsOf(x, size, Math.sqrt(traces[at])))),
          entry(markers[at], vectorTable(marks[at])),
        ]),
      );
    },
  };
}

/** A component of 0 would leave its features to the others. */
function requireFixedLengths(supports: readonly Support[]): void {
  const loose = supports.find(({ candidates: { squaredLength } }) => squaredLength.low < squaredLength.high);
  if (!loose) return;
  const [{ row }] = loose.lengths;
  const message = `with several components, ${describeRow(row)} may be slack at the optimum`;
  throw unsupported({ span: row.span, message, help: 'fix the length with ==' });
}

function requireSameRows(own: readonly (readonly SideRow[])[], { span }: Goal): void {
  const [first, ...later] = own.map((rows) =>
    rows
      .map(({ columns, values, lower, upper }) => [columns, values, lower, upper].join(';'))
      .sort()
      .join('\n'),
  );
  if (later.every((text) => text === first)) return;
  throw unsupported({
    code: 'extra-row',
    span,
    message: 'the components have different side constraints',
    help: 'give every column of z the same rows; only its budget may differ',
  });
}

/**
 * Whether a marker may have to hold more than its support, and so take features from the others. Then the engine
 * must choose it under the budget, and one row can say that only where the budgets agree.
 */
function forcesMarks(supports: readonly Support[], rows: readonly SideRow[], { span }: Goal): boolean {
  const counts = supports.map(({ candidates }) => candidates.count);
  const hasRoom = counts.reduce((sum, { high }) => sum + high, 0) <= supports[0].candidates.size;
  const canPad = counts.every(({ low }) => low <= 1) || (rows.length === 0 && hasRoom);
  if (canPad && rows.every((row) => columnsHeldBack(row, -1).length === 0)) return false;
  if (counts.every(({ low, high }) => low === counts[0].low && high === counts[0].high)) return true;
  throw unsupported({
    code: 'extra-row',
    span,
    message: 'the components have different budgets, and rows that require features of each',
    help: 'give them one budget, or write only rows that limit the features, such as costs and exclusions',
  });
}

/** Whether a bound for the first holds for the second. */
function standsFor(a: Multiple, b: Multiple): boolean {
  const [left, right] = [a.matrix, b.matrix];
  if (a.factor !== b.factor) return false;
  if (left === right) return true;
  return (
    left.kind === 'dense' &&
    right.kind === 'dense' &&
    entryErrorOf(right) <= entryErrorOf(left) &&
    left.entries.every((entry, at) => entry === right.entries[at])
  );
}
