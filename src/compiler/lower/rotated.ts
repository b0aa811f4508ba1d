/**
 * Squares below a product. The points with ‖r‖² <= a b form two cones, one with a, b >= 0 and its mirror image.
 * Where the bounds fix both signs, only one is left. Where they do not, the language gives a written `a * b` the
 * first, and a note says so; any other indefinite form is refused.
 */
import { placeOf } from '../../dsl/diagnostic.js';
import { type Affine, scaled } from '../../problem/conic.js';
import type { Interval } from '../scalar/interval.js';
import { type Expansion, isQuadratic, Sum, withTerms } from './expansion.js';
import { indefinite } from './inequality.js';
import { asSquares, loneProduct, productOf } from './quadratic.js';
import { affineRange, ceilingOf } from './range.js';
import type { Site } from './site.js';

/** excess <= 0, where the excess is not convex and its squares have affine operands. */
export function requireRotated(excess: Expansion, site: Site, off?: Affine): void {
  const terms = excess.terms.filter(isQuadratic);
  const negative = terms.filter(({ weight }) => weight < 0);
  const product = loneProduct(terms) ?? (negative.length === 1 ? negative[0] : undefined);
  if (!product || terms.length < excess.terms.length) throw indefinite(site);
  const others = terms.filter((term) => term !== product);
  // A product of factors with one sign is above any negative number.
  const isSlack = others.length === 0 && excess.columns.length === 0 && excess.constant < 0;
  const squares = isSlack ? [] : asSquares(others, excess, site);
  if (!squares) throw indefinite(site);

  const { weight, left, right } = productOf(product);
  const factors = [scaled(left, -weight), right];
  const write = (sign: number): void => {
    const [a, b] = factors.map((factor) => scaled(factor, sign));
    if (off) site.requireSquares(squares, released(a, squares, off, site), released(b, squares, off, site));
    else site.requireSquares(squares, a, b);
  };
  const ranges = (): Interval[] => factors.map((factor) => affineRange(factor, site.assembly.known));
  if (knownSign(ranges(), isSlack) === 1) return write(1);
  site.assembly.atStage('signs', () => {
    const sign = knownSign(ranges(), isSlack);
    if (sign !== undefined) return write(sign);
    if (!product.isWritten || weight > 0 || others.length === 0) throw indefinite(site);
    assumeNonnegative(ranges(), site);
    write(1);
  });
}

/** Where the product cannot be negative, a factor that stays clear of 0 passes its sign on to the other. */
function knownSign(ranges: readonly Interval[], mayBeNegative: boolean): number | undefined {
  return [1, -1].find((sign) => {
    const least = ranges.map(({ low, high }) => (sign > 0 ? low : -high));
    return Math.min(...least) >= 0 || (!mayBeNegative && Math.max(...least) > 0);
  });
}

function assumeNonnegative(ranges: readonly Interval[], site: Site): void {
  if (ranges.some(({ low, high }) => low < 0 && high <= 0)) {
    const help = 'bound both factors to the same side of 0';
    throw site.notConvex('one factor of its product is at most 0, and the other may be positive', help);
  }
  const { subject, span } = site.heading;
  site.assembly.notes.add(
    `${subject} (${placeOf(span)}) is a cone, so it keeps both its factors at 0 or above`,
  );
}

/** The factor, raised where `off` is 1 to at least the length of the squared rows. */
function released(factor: Affine, squares: readonly Affine[], off: Affine, site: Site): Affine {
  const terms = [{ kind: 'norm' as const, weight: 1, operands: squares.map((row) => withTerms(row)) }];
  const shortfall = ceilingOf(withTerms(scaled(factor, -1), terms), 1, site, '`=>`');
  return new Sum().addAffine(factor).addAffine(off, Math.max(shortfall, 0)).finish();
}
