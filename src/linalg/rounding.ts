/** The floating-point facts that the proofs rest on. docs/method.md derives the allowances. */

/** u: each operation on doubles is exact to within this relative error, short of underflow. */
export const UNIT_ROUNDOFF = 2 ** -53;

/** The square of this is more than underflow can take from a few operations. */
export const UNDERFLOW_RADIUS = 2 ** -536;

/** A power of two within a factor of two of `magnitude`, with a finite inverse. Scaling by it is exact. */
export function powerOfTwoBelow(magnitude: number): number {
  if (magnitude === 0) return 1;
  return 2 ** Math.max(-1022, Math.min(1022, Math.floor(Math.log2(magnitude))));
}

/** A number no smaller than any real that `value` approximates to within four roundings. */
export function roundUp(value: number): number {
  return value + 8 * UNIT_ROUNDOFF * Math.abs(value);
}

/**
 * The error of a computed entry of B'B against the exact statistic, relative to the largest variance:
 * (2n + 16) u from each of the two columns, n u from the product, and room to spare.
 */
export function gramEntryError(depth: number): number {
  return (6 * depth + 64) * UNIT_ROUNDOFF;
}
