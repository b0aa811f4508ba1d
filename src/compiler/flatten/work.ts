/**
 * The work that one statement may ask for. A few characters can call for a sum of 10^24 terms, so work is charged
 * before it is done, in operations. The count depends on the model and the data alone, never on the clock.
 */
import { ModelError } from '../../dsl/diagnostic.js';
import type { Span } from '../../dsl/syntax.js';
import { choose, datum, one, type Range, zero } from '../scalar/algebra.js';
import { NO_POINT, valueOf } from '../scalar/evaluate.js';
import { ONE } from '../scalar/interval.js';
import type { Index, Scalar } from '../scalar/scalar.js';
import type { Table } from '../scalar/table.js';
import { nodesIn } from './limits.js';

/** A few seconds' worth. */
const BASE_OPERATIONS = 3e8;
/** Enough to factor, or to square, a matrix of some thousands of rows. */
const OPERATIONS_PER_ENTRY = 1e4;

/** The statement at work. Flattening is synchronous, so there is one at most. */
let account: { readonly span: Span; readonly allowance: number; spent: number } | undefined;

/** More data earns more work. A matrix that is computed from observations counts as those, whatever its side. */
export function allowanceFor(values: Iterable<number | Table>): number {
  let entries = 0;
  for (const value of values) {
    if (typeof value === 'number') continue;
    entries += value.rows * (value.symmetric?.kind === 'gram' ? value.symmetric.depth : value.columns);
  }
  return BASE_OPERATIONS + OPERATIONS_PER_ENTRY * entries;
}

/** Runs `step`, and refuses the statement at `span` once it has spent its allowance. */
export function withAllowance<Value>(span: Span, allowance: number | undefined, step: () => Value): Value {
  const outer = account;
  account ??= { span, allowance: allowance ?? BASE_OPERATIONS, spent: 0 };
  try {
    return step();
  } finally {
    account = outer;
  }
}

/** Outside `withAllowance`, as when an answer is checked, work is free. */
export function spend(operations: number): void {
  if (!account || (account.spent += operations) <= account.allowance) return;
  const limit = account.allowance.toLocaleString('en-US');
  const message = `working this out takes more than the limit of ${limit} operations`;
  const help = 'shorten its ranges, or compute its constants beforehand and give them as parameters';
  throw new ModelError([{ code: 'too-much-work', span: account.span, message, help }]);
}

function isCostlyConstant({ kind, hasVariables }: Scalar): boolean {
  return !hasVariables && (kind === 'reduction' || kind === 'eigenvalue');
}

/** Charges for one evaluation of a constant sum or eigenvalue, at a typical point of the ranges. */
export function spendOn(scalar: Scalar, ranges: readonly Range[]): void {
  if (account && isCostlyConstant(scalar)) spend(operationsIn(scalar, ranges));
}

/** Later passes skip many points of a row, so they may be left this many times the work: about a minute's worth. */
const DEFERRAL = 30;

/** Charges for the constant sums and eigenvalues that remain in a settled formula, at every point that changes them. */
export function spendAhead(scalar: Scalar, ranges: readonly Range[] = []): void {
  const [from, to] = scalar.operands;
  if (isCostlyConstant(scalar)) {
    const moving = ranges.slice(0, ranges.findLastIndex(({ index }) => scalar.free.includes(index)) + 1);
    return spend((pointsOf(moving) * operationsIn(scalar, moving)) / DEFERRAL);
  }
  const within = scalar.kind === 'reduction' ? [...ranges, { index: scalar.index, from, to }] : ranges;
  for (const operand of scalar.operands) spendAhead(operand, within);
}

/** The same formula, which charges whenever it is evaluated or enclosed: a search's length is not known ahead. */
export function metered(formula: Scalar, ranges: readonly Range[] = []): Scalar {
  if (!account || formula.kind === 'number') return formula;
  const [atPoint, overBox] = [operationsIn(formula, ranges), nodesIn(formula)];
  const meter: Table = {
    rows: 1,
    columns: 1,
    at: () => (spend(STEP + atPoint), 1),
    over: () => (spend(STEP + overBox), ONE),
  };
  return choose(datum(meter, one, one), formula, zero);
}

/** What a step of a search costs, besides its formula. */
const STEP = 10;

type Place = ReadonlyMap<Index, number>;

/** Roughly, for one evaluation. A range whose ends vary has the length that it has midway through the outer ones. */
export function operationsIn(scalar: Scalar, outer: readonly Range[] = []): number {
  const count = (part: Scalar, place: Place): number => {
    const [first, second, third] = part.operands;
    if (part.kind === 'reduction') {
      const { length, within } = entered({ index: part.index, from: first, to: second }, place);
      return count(first, place) + count(second, place) + length * (1 + count(third, within));
    }
    if (part.kind !== 'eigenvalue') return part.operands.reduce((sum, each) => sum + count(each, place), 1);
    const { length, within } = entered({ index: part.row, from: one, to: first }, place);
    return length ** 2 * (length + count(third, within));
  };
  return count(scalar, domainOf(outer).within);
}

/** Roughly how many points nested ranges have. */
export function pointsOf(ranges: readonly Range[]): number {
  return domainOf(ranges).points;
}

function domainOf(ranges: readonly Range[]): { points: number; within: Place } {
  let domain = { points: 1, within: new Map() as Place };
  for (const range of ranges) {
    const { length, within } = entered(range, domain.within);
    domain = { points: domain.points * length, within };
  }
  return domain;
}

/** The middle may be a point that a guard excludes, where an end has no value. Nothing is refused on a guess. */
function entered({ index, from, to }: Range, place: Place): { length: number; within: Place } {
  const [low, high] = [from, to].map((end) =>
    end.free.every((used) => place.has(used)) ? valueOf(end, NO_POINT, place) : NaN,
  );
  if (!Number.isFinite(high - low)) return { length: 1, within: place };
  return {
    length: Math.max(0, high - low + 1),
    within: new Map(place).set(index, Math.floor((low + high) / 2)),
  };
}
