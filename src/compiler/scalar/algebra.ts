/** Short ways to write formulas. A test is 1 or 0, and `and` and `or` stop at the operand that settles them. */
import type { Operator } from './operators.js';
import type { Index, Reducer, Scalar } from './scalar.js';
import { indexed, mapOperands, node, number, same } from './scalar.js';
import type { Table } from './table.js';

/** An index and the whole numbers that it runs over. The ends may use the ranges before it. */
export interface Range {
  readonly index: Index;
  readonly from: Scalar;
  readonly to: Scalar;
}

export const zero = number(0);
export const one = number(1);

export function apply(operator: Operator, ...operands: Scalar[]): Scalar {
  return node({ kind: 'operation', operator }, operands);
}

export const add = (...terms: Scalar[]): Scalar => terms.reduce((a, b) => apply('add', a, b), zero);
export const multiply = (left: Scalar, right: Scalar): Scalar => apply('multiply', left, right);
export const negate = (operand: Scalar): Scalar => multiply(number(-1), operand);
export const subtract = (left: Scalar, right: Scalar): Scalar => add(left, negate(right));
export const abs = (operand: Scalar): Scalar => apply('abs', operand);

export const less = (left: Scalar, right: Scalar): Scalar => apply('less', left, right);
export const atMost = (left: Scalar, right: Scalar): Scalar => apply('atMost', left, right);
export const equal = (left: Scalar, right: Scalar): Scalar => apply('equal', left, right);

export const not = (test: Scalar): Scalar => choose(test, zero, one);
export const and = (...tests: Scalar[]): Scalar => tests.reduceRight((b, a) => choose(a, b, zero), one);
export const or = (...tests: Scalar[]): Scalar => tests.reduceRight((b, a) => choose(a, one, b), zero);
export const implies = (test: Scalar, claim: Scalar): Scalar => choose(test, claim, one);

export function choose(test: Scalar, then: Scalar, otherwise: Scalar): Scalar {
  return node({ kind: 'choice' }, [test, then, otherwise]);
}

export function between(from: Scalar, value: Scalar, to: Scalar): Scalar {
  return and(atMost(from, value), atMost(value, to));
}

export function isWhole(scalar: Scalar): Scalar {
  return isPlainlyWhole(scalar) ? one : equal(apply('floor', scalar), scalar);
}

const KEEP_WHOLE: readonly Operator[] = ['add', 'multiply', 'square', 'abs', 'min', 'max'];

function isPlainlyWhole(scalar: Scalar): boolean {
  if (scalar.kind === 'number') return Number.isInteger(scalar.value);
  if (scalar.kind !== 'operation') return scalar.kind === 'index';
  return KEEP_WHOLE.includes(scalar.operator) && scalar.operands.every(isPlainlyWhole);
}

export function datum(table: Table, row: Scalar, column: Scalar): Scalar {
  return node({ kind: 'datum', table }, [row, column]);
}

/** A new index over 1..size, and the formula that stands for it. */
export function positions(size: Scalar): Range & { readonly at: Scalar } {
  const index = { name: 'position', isImplicit: true };
  return { index, from: one, to: size, at: indexed(index) };
}

/** The body reduced over nested ranges, the first outermost. */
export function reduce(reducer: Reducer, ranges: readonly Range[], body: Scalar): Scalar {
  return ranges.reduceRight(
    (inner, { index, from, to }) => node({ kind: 'reduction', reducer, index }, [from, to, inner]),
    body,
  );
}

/** The test, simplified for each answer to whether two positions coincide. */
export function byCoincidence(a: Scalar, b: Scalar, together: Scalar, apart: Scalar): Scalar {
  const assume = (scalar: Scalar, answer: Scalar): Scalar =>
    same(scalar, equal(a, b)) || same(scalar, equal(b, a))
      ? answer
      : mapOperands(scalar, (operand) => assume(operand, answer));
  return choose(equal(a, b), assume(together, one), assume(apart, zero));
}

/** What a few roundings can lose, as in sqrt(k) × sqrt(k) against k. */
export const FEW_ULPS = 8 * Number.EPSILON;

/** The test `excess <= 0`, allowing a share of the size of the terms that the excess came from. */
export function withinTolerance(excess: Scalar, size: Scalar, share: number): Scalar {
  return or(atMost(excess, zero), less(excess, multiply(number(share), size)));
}
