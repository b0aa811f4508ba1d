/** Rows that count features: limits on sum(z) for a binary z, or on card(x) or card(diag(X)). */
import { ModelError, textOf } from '../../dsl/diagnostic.js';
import { tensorOf } from '../flatten/expression.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { describeRow, type Row } from '../flatten/rows.js';
import { tableOf } from '../flatten/values.js';
import { expressionsOf, mentions } from '../mentions.js';
import { infeasible } from '../pass.js';
import { FEW_ULPS } from '../scalar/algebra.js';
import { type Interval, ONE } from '../scalar/interval.js';
import { same } from '../scalar/scalar.js';
import { separate, type Statement, statementOf, type Term } from './terms.js';
import { isSingle, solveFor, uniformWeight } from './weights.js';

/** What one row allows of a quantity. */
export interface Limit extends Interval {
  readonly row: Row;
}

/** A vector of zeros and ones: binary, or integer with bounds that say as much. */
export function isBinaryVector(
  { declaration: { type, bounds }, sizes }: Unknown,
  { scope }: Instance,
): boolean {
  if (sizes.length !== 1) return false;
  if (type.base !== 'integer' || !bounds) return type.base === 'binary';
  const all = { low: 1, high: sizes[0] };
  const [lower, upper] = [bounds.lower, bounds.upper].map((side) =>
    tableOf(tensorOf(side, scope))?.over(all, ONE),
  );
  return lower !== undefined && upper !== undefined && lower.low > -1 && upper.high < 2;
}

/** The limits, in whole numbers, on how many entries of a vector, or of a matrix's diagonal, are not zero. */
export function budgetsOn(vector: Unknown, statements: readonly Statement[], instance: Instance): Limit[] {
  const isBinary = isBinaryVector(vector, instance);
  const counts = ({ entries }: Term): boolean =>
    entries.length === 1 &&
    entries[0].name === vector.declaration.name &&
    entries[0].positions.every((position) => same(position, entries[0].positions[0])) &&
    (isBinary || entries[0].through === 'nonzero');
  const budgets = statements.flatMap(({ row, terms }) => {
    if (!terms || !isSingle(row)) return [];
    const { varying, constant } = separate(terms);
    const allowed = varying.every(counts) && solveFor(row, uniformWeight(varying, vector.sizes[0]), constant);
    return allowed
      ? [{ row, low: Math.ceil(snapped(allowed.low)), high: Math.floor(snapped(allowed.high)) }]
      : [];
  });
  for (const budget of budgets) if (budget.high < 1) rejectParameter(budget, instance);
  return budgets;
}

/** 0.3 / 0.1 is just under 3 in floating point, and means 3. */
export function snapped(value: number): number {
  const nearest = Math.round(value);
  return Math.abs(value - nearest) <= FEW_ULPS * Math.abs(nearest) ? nearest : value;
}

/**
 * An empty count that comes from a parameter is a mistake in the data, not a fact about the model. A row with any data
 * but whole numbers is no count, even where its prices happen to be equal: that one buys nothing is a fact.
 */
function rejectParameter({ row, high }: Limit, { model, data }: Instance): void {
  if (!('relation' in row.origin)) return;
  const parameters = [...mentions(model, expressionsOf(row.origin))].filter(
    (each) => each.kind === 'parameter',
  );
  const numbers = parameters.flatMap(({ name, type }) => {
    const value = data.values.get(name);
    return type.base === 'integer' && typeof value === 'number' ? [{ name, value }] : [];
  });
  if (numbers.length === 0 || numbers.length < parameters.length) return;
  const culprit = numbers.find(({ value }) => value < 1 && Math.floor(value) === high);
  const given = numbers.map(({ name, value }) => `${name} = ${value}`).join(', ');
  const message = culprit
    ? `${culprit.name} must be a positive integer, but it is ${culprit.value}`
    : `the budget in \`${textOf(row.span)}\` must be a positive integer, but with ${given} it is ${high}`;
  const help = 'it is the most features that the component may use, so make it 1 or more';
  throw new ModelError([{ code: 'invalid-budget', span: row.span, message, help }]);
}

/** Throws for a parameter that empties a budget: the likely cause when other statements, like sqrt(k), fail. */
export function rejectEmptyBudgets(instance: Instance): void {
  const statements = instance.rows.map(statementOf);
  for (const unknown of instance.unknowns.values()) {
    if (unknown.sizes.length === 1) budgetsOn(unknown, statements, instance);
  }
}

/** The counts from 0 to `size` that every budget allows. */
export function allowedCounts(budgets: readonly Limit[], size: number): Interval {
  const low = Math.max(0, ...budgets.map((budget) => budget.low));
  const high = Math.min(size, ...budgets.map((budget) => budget.high));
  if (low <= high) return { low, high };
  const culprits = budgets.filter((budget) => budget.low === low || budget.high === high);
  const rows = culprits.map(({ row }) => describeRow(row)).join(' and ');
  throw infeasible(`no choice among ${size} features satisfies ${rows}`);
}
