/** In `x <= M (1 − z)`, a large M drowns x and then cancels. These judge a sum by the sizes of its terms. */
import { add, apply, atMost, choose, equal, FEW_ULPS, multiply, zero } from '../scalar/algebra.js';
import { TOLERANCE } from '../scalar/magnitude.js';
import { number, type Scalar } from '../scalar/scalar.js';

/** What rounding may have added to the sum, or taken from it. */
export function noiseOf(sizes: readonly Scalar[]): Scalar {
  return multiply(number(FEW_ULPS), add(...sizes));
}

/** The test that the noise is negligible beside every term that is not zero. */
export function keepsEveryTerm(sizes: readonly Scalar[]): Scalar {
  const none = number(Infinity);
  const smallest = sizes.reduce(
    (least, size) => apply('min', least, choose(equal(size, zero), none, size)),
    none,
  );
  return atMost(noiseOf(sizes), multiply(number(TOLERANCE), smallest));
}
