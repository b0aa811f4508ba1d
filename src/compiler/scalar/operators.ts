/**
 * The primitive operations, each on numbers and on intervals. Rounding to nearest is monotone, so an
 * enclosure computed from the ends contains the rounded value at every point between them.
 */
import type { Interval } from './interval.js';
import {
  absolute,
  excludesZero,
  isZero,
  ONE,
  product,
  spanning,
  UNKNOWN,
  widened,
  ZERO,
  ZERO_TO_ONE,
} from './interval.js';

/** An operator of one operand ignores the second. A test is 1 where it holds and 0 elsewhere. */
interface Meaning {
  readonly value: (left: number, right: number) => number;
  readonly range: (left: Interval, right: Interval) => Interval;
}

function verdict(always: boolean, never: boolean): Interval {
  return always ? ONE : never ? ZERO : ZERO_TO_ONE;
}

function monotone(value: Meaning['value']): Meaning {
  return { value, range: (a, b) => ({ low: value(a.low, b.low), high: value(a.high, b.high) }) };
}

function powerRange(base: Interval, exponent: Interval): Interval {
  const { low, high } = exponent;
  const isWhole = low === high && Number.isInteger(low) && low >= 0;
  if (!isWhole && !(base.low > 0 || (base.low === 0 && low > 0))) return UNKNOWN;
  const side = isWhole && low % 2 === 0 ? absolute(base) : base;
  const corners = spanning(side.low ** low, side.low ** high, side.high ** low, side.high ** high);
  return widened(corners, 4 * Number.EPSILON);
}

export const operators = {
  add: monotone((a, b) => a + b),
  min: monotone(Math.min),
  max: monotone(Math.max),
  sqrt: monotone(Math.sqrt),
  floor: monotone(Math.floor),
  multiply: { value: (a, b) => (a === 0 || b === 0 ? 0 : a * b), range: product },
  divide: {
    value: (a, b) => a / b,
    range: (a, b) =>
      excludesZero(b) ? spanning(a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high) : UNKNOWN,
  },
  power: { value: (a, b) => a ** b, range: powerRange },
  square: { value: (a) => a * a, range: (a) => product(absolute(a), absolute(a)) },
  abs: { value: Math.abs, range: absolute },
  nonzero: { value: (a) => Number(a !== 0), range: (a) => verdict(excludesZero(a), isZero(a)) },
  less: { value: (a, b) => Number(a < b), range: (a, b) => verdict(a.high < b.low, a.low >= b.high) },
  atMost: { value: (a, b) => Number(a <= b), range: (a, b) => verdict(a.high <= b.low, a.low > b.high) },
  equal: {
    value: (a, b) => Number(a === b),
    range: (a, b) => verdict(a.high <= b.low && b.high <= a.low, a.high < b.low || b.high < a.low),
  },
} satisfies Record<string, Meaning>;

export type Operator = keyof typeof operators;

export function meaningOf(operator: Operator): Meaning {
  return operators[operator];
}
