/** Every number from `low` to `high`. NaN ends say that nothing is known, not even that the value is a number. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

export const ZERO: Interval = { low: 0, high: 0 };
export const ONE: Interval = { low: 1, high: 1 };
export const ZERO_TO_ONE: Interval = { low: 0, high: 1 };
export const UNKNOWN: Interval = { low: NaN, high: NaN };

export function exactly(value: number): Interval {
  return { low: value, high: value };
}

export function isZero({ low, high }: Interval): boolean {
  return low === 0 && high === 0;
}

export function excludesZero({ low, high }: Interval): boolean {
  return low > 0 || high < 0;
}

export function hull(left: Interval, right: Interval): Interval {
  return { low: Math.min(left.low, right.low), high: Math.max(left.high, right.high) };
}

/** The range of an operation that is monotone in each operand, from its values at the four corners. */
export function spanning(a: number, b: number, c: number, d: number): Interval {
  return { low: Math.min(a, b, c, d), high: Math.max(a, b, c, d) };
}

export function product(left: Interval, right: Interval): Interval {
  if (isZero(left) || isZero(right)) return ZERO;
  return spanning(left.low * right.low, left.low * right.high, left.high * right.low, left.high * right.high);
}

export function absolute({ low, high }: Interval): Interval {
  return { low: Math.max(low, -high, 0), high: Math.max(-low, high) };
}

/** Moves each end outward by a share of its own size, for operations whose rounding is not monotone. */
export function widened({ low, high }: Interval, share: number): Interval {
  return { low: low * (low > 0 ? 1 - share : 1 + share), high: high * (high > 0 ? 1 + share : 1 - share) };
}
