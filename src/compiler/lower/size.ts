/** How large a model would be if written out. The count is itself a formula, so nothing is expanded to find it. */
import type { Span } from '../../dsl/syntax.js';
import type { Instance } from '../flatten/instance.js';
import { describeRow, type Row, variablesOf } from '../flatten/rows.js';
import { metered, pointsOf, withAllowance } from '../flatten/work.js';
import { unsupported, type Verdict } from '../pass.js';
import { add, apply, choose, multiply, one, type Range, reduce, subtract, zero } from '../scalar/algebra.js';
import { type Cells, evaluator, NO_POINT } from '../scalar/evaluate.js';
import { IDENTITY, isNumber, number, type Reducer, type Scalar } from '../scalar/scalar.js';
import { columnCount } from './layout.js';
import { sweep } from './sweep.js';

/** The first three take about a gigabyte, before any solver has its copy, and the last about a minute. */
const LIMITS = { columns: 2e6, rows: 2e6, 'non-zeros': 5e6, steps: 1e9 };

/** Refuses at the statement that takes a count past its limit. */
export function requireModestSize({ model, scope, unknowns, objective, rows }: Instance): void {
  const totals = { columns: 0, rows: 0, 'non-zeros': 0, steps: 0 };
  const charge = (unit: keyof typeof LIMITS, count: Scalar, span: Span, subject: string): void => {
    totals[unit] += withAllowance(span, scope.allowance(), () => counter(count, new Map(), LIMITS[unit])());
    if (totals[unit] <= LIMITS[unit]) return;
    const limit = `${LIMITS[unit].toLocaleString('en-US')} ${unit}`;
    throw tooLarge(span, `written out, ${subject} takes the model past the limit of ${limit}`);
  };
  for (const [name, unknown] of unknowns) {
    const subject = `the ${unknown.sizes.join(' x ') || 'scalar'} variable${unknown.sizes.length === 1 ? 's in' : ''}`;
    charge('columns', number(columnCount(unknown)), unknown.declaration.span, `${subject} ${name}`);
  }
  if (objective && model.objective) {
    const { span } = model.objective;
    charge('non-zeros', entriesIn(objective), span, 'the objective');
    charge('steps', number(stepsIn(objective, [])), span, 'the objective');
  }
  for (const row of rows.filter(becomesRows)) {
    const over = (count: Scalar): Scalar => total(row.ranges, choose(row.guard, count, zero));
    // A semidefinite matrix gives a row for each entry of one triangle.
    charge('rows', over(number(row.relation === 'semidefinite' ? 0.5 : 1)), row.span, describeRow(row));
    charge('non-zeros', over(entriesIn(row.excess)), row.span, describeRow(row));
    // A guard that is false throughout leaves no rows, but its ranges are still walked.
    const walked = row.guard.free.length === 0 ? row.ranges : [];
    charge('steps', number(pointsOf(walked) + stepsIn(row.excess, walked)), row.span, describeRow(row));
  }
}

/** The steps of the sums that a sweep cannot shorten, since whether a term is zero does not depend on their index. */
function stepsIn(scalar: Scalar, outer: readonly Range[]): number {
  if (!scalar.hasVariables) return 0;
  if (scalar.kind !== 'reduction')
    return scalar.operands.reduce((sum, part) => sum + stepsIn(part, outer), 0);
  const [from, to, body] = scalar.operands;
  const isSwept = load(body, scalar.reducer).free.includes(scalar.index);
  const ranges = isSwept ? outer : [...outer, { index: scalar.index, from, to }];
  return pointsOf(ranges) + stepsIn(body, ranges);
}

/** Whether one row, written out, stays within so many instances and non-zeros. */
export function isWithin(row: Row, instances: number, nonzeros: number): boolean {
  const { span, allowance, ranges, guard, excess } = row;
  const fits = (count: Scalar, limit: number): boolean =>
    counter(total(ranges, choose(guard, count, zero)), new Map(), limit)() <= limit;
  return withAllowance(span, allowance, () => fits(one, instances) && fits(entriesIn(excess), nonzeros));
}

export function tooLarge(span: Span, message: string): Verdict {
  const help =
    'use fewer features, give a sum that many rows repeat a variable of its own, or write sparse PCA ' +
    'as `theta <= sparse_eig(Sigma, z)`, which needs no matrix variable and allows other rows on z';
  return unsupported({ code: 'too-large', span, message, help });
}

function becomesRows(row: Row): boolean {
  return (row.requirement === undefined || row.relation === 'semidefinite') && variablesOf(row).length > 0;
}

/**
 * Roughly the non-zeros that a formula gives. Where this is 0, the formula is 0. All data counts as non-zero.
 * The rows of a magnitude repeat its operand. One inside it is a single column there, so an entry is repeated once.
 */
export function entriesIn(scalar: Scalar, copies = 3): Scalar {
  if (!scalar.hasVariables) return presence(scalar);
  const [first, second, third] = scalar.operands;
  const within = (operand: Scalar): Scalar => entriesIn(operand, copies);
  switch (scalar.kind) {
    case 'choice':
      return choose(first, within(second), within(third));
    case 'reduction': {
      const entries = total(
        [{ index: scalar.index, from: first, to: second }],
        load(third, scalar.reducer, copies),
      );
      return scalar.reducer === 'add' ? entries : add(one, entries);
    }
    case 'eigenvalue': {
      const cells = [scalar.row, scalar.column].map((index) => ({ index, from: one, to: first }));
      return add(one, first, third.hasVariables ? total(cells, add(one, within(third))) : zero);
    }
    case 'operation':
      if (scalar.operator === 'abs' || scalar.operator === 'nonzero')
        return multiply(number(copies), entriesIn(first, 1));
      if (scalar.operator === 'divide') return within(first);
      if (scalar.operator === 'multiply' && !(first.hasVariables && second.hasVariables))
        return multiply(within(first), within(second));
      return add(...scalar.operands.map(within));
    default:
      return one;
  }
}

/** What one term brings to a reduction: 0 only where it leaves the result as it is. */
export function load(term: Scalar, reducer: Reducer, copies?: number): Scalar {
  if (reducer === 'add') return entriesIn(term, copies);
  const [test, then, otherwise] = term.operands;
  if (term.kind === 'choice')
    return choose(test, load(then, reducer, copies), load(otherwise, reducer, copies));
  return isNumber(term, IDENTITY[reducer]) ? zero : add(one, entriesIn(term, copies));
}

/** 0 where a constant is zero by its form, as off the diagonal of `eye`, and 1 elsewhere. */
function presence(constant: Scalar): Scalar {
  const [first, second, third] = constant.operands;
  if (constant.kind === 'choice') return choose(first, presence(second), presence(third));
  if (constant.kind === 'operation' && constant.operator === 'multiply')
    return multiply(presence(first), presence(second));
  return isNumber(constant, 0) ? zero : one;
}

/** A sum over ranges, as a product wherever the summand does not depend on the index. */
function total(ranges: readonly Range[], count: Scalar): Scalar {
  return ranges.reduceRight(
    (inner, range) =>
      inner.free.includes(range.index)
        ? reduce('add', [range], inner)
        : multiply(apply('max', add(subtract(range.to, range.from), one), zero), inner),
    count,
  );
}

/** The value of a count, or some number above the limit as soon as it is seen to be. */
function counter(count: Scalar, cells: Cells, limit: number): () => number {
  const [first, second, third] = count.operands;
  if (count.kind === 'reduction') {
    const loop = sweep({ index: count.index, from: first, to: second }, metered(third), cells);
    const term = counter(third, loop.cells, limit);
    return () => {
      let sum = 0;
      loop.run(
        () => (sum += term()),
        () => sum > limit,
      );
      return sum;
    };
  }
  if (count.kind === 'operation' && (count.operator === 'add' || count.operator === 'multiply')) {
    const [left, right] = [first, second].map((operand) => counter(operand, cells, limit));
    return count.operator === 'add' ? () => left() + right() : () => left() * right();
  }
  return evaluator(metered(count), cells, NO_POINT).value;
}
