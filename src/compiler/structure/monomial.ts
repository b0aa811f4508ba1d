/** The range of a product of entries over the candidates, with X_ij read as x_i x_j. */
import { type Interval, ONE, product, ZERO_TO_ONE } from '../scalar/interval.js';
import { same, type Scalar } from '../scalar/scalar.js';
import type { Entry, Term } from './terms.js';
import { distinct, isSummed, positionsIn } from './weights.js';

/** The points that a solver may return: a sparse x, and a binary z that is 1 on its support and maybe elsewhere. */
export interface Candidates {
  readonly size: number;
  /** The name of x, or of the matrix x x'. */
  readonly main?: string;
  /** The name of z. */
  readonly marker?: string;
  /** x'x. */
  readonly squaredLength: Interval;
  /** sum(z). */
  readonly count: Interval;
  /** The most non-zeros in x: at most the upper end of `count`. */
  readonly cardinality: number;
  /** Set where x >= 0. */
  readonly isNonnegative?: boolean;
  /** Set where X is a sum of several orthogonal x x'. Its entries then keep their ranges, but products and sums do not. */
  readonly isProjection?: boolean;
  /** A scalar variable that follows the eigenvalue. Its range is costly, so it is found on demand. */
  readonly level?: { readonly name: string; readonly range: () => Interval };
}

/** One case: which feature, 0 or 1, each fixed position stands for, and whether z is 1 there. */
export interface Situation {
  readonly featureAt: (position: Scalar) => number;
  readonly isChosen: (feature: number) => boolean;
}

/** A known `factor` times a quantity in `range`. Equal keys mean equal quantities. */
export interface Monomial {
  readonly key: string;
  readonly factor: number;
  readonly range: Interval;
}

/** What the entries of a term do with one feature. */
interface Usage {
  /** Of |x_i|. */
  readonly power: number;
  /** Whether the sign of x_i survives. */
  readonly isSigned: boolean;
  /** Whether anything vanishes with x_i, rather than only with z_i. */
  readonly needsLoading: boolean;
}

/** For a gathered term, summed over its ranges. Nothing where no range is known. */
export function monomialOf(
  term: Term,
  situation: Situation,
  candidates: Candidates,
): Monomial | 'zero' | undefined {
  const { level, marker, squaredLength } = candidates;
  if (level && term.entries.some(({ name }) => name === level.name)) {
    const isPlain = term.entries.length === 1 && term.entries[0].through === 'value';
    return isPlain ? { key: 'level', factor: 1, range: level.range() } : undefined;
  }
  const [summed, fixed] = [true, false].map((wanted) =>
    positionsIn(term).filter((position) => isSummed(position, term) === wanted),
  );
  if (!fixed.map(situation.featureAt).every(situation.isChosen)) return 'zero';
  if (candidates.isProjection) {
    const own = term.entries.filter(({ name }) => name !== marker);
    if (own.length > 1 || own.some(({ positions }) => positions.some((at) => isSummed(at, term))))
      return undefined;
  }

  const local = [0, 1].map((feature) =>
    usage(
      term.entries,
      candidates,
      (position) => !isSummed(position, term) && situation.featureAt(position) === feature,
    ),
  );
  const keys = local.map(keyOf);
  let [factor, range] = [1, localRange(local, squaredLength.high)];
  const sums = distinct(summed).map((index) =>
    usage(term.entries, candidates, (position) => same(position, index)),
  );
  for (const sum of sums.sort((a, b) => keyOf(a).localeCompare(keyOf(b)))) {
    const total = sumRange(sum, candidates);
    if (!total) return undefined;
    if (total.low === total.high) factor *= total.low;
    else {
      range = product(range, total);
      keys.push(keyOf(sum));
    }
  }
  return { key: keys.join(' '), factor, range };
}

function usage(
  entries: readonly Entry[],
  { marker, isNonnegative }: Candidates,
  isAt: (position: Scalar) => boolean,
): Usage {
  const uses = entries
    .filter(({ name }) => name !== marker)
    .flatMap(({ positions, through }) => positions.filter(isAt).map(() => through));
  return {
    power: uses.filter((through) => through !== 'nonzero').length,
    isSigned: !isNonnegative && uses.filter((through) => through === 'value').length % 2 === 1,
    needsLoading: uses.length > 0,
  };
}

function keyOf({ power, isSigned, needsLoading }: Usage): string {
  return needsLoading ? `${power}${isSigned ? 'signed' : ''}` : 'none';
}

/** With x_a² + x_b² <= c, the product |x_a|^α |x_b|^β peaks where the squares are in the ratio α : β. */
function localRange(local: readonly Usage[], squaredLength: number): Interval {
  if (!local.some(({ needsLoading }) => needsLoading)) return ONE;
  const degree = local[0].power + local[1].power;
  if (degree === 0) return ZERO_TO_ONE;
  const shares = local.reduce((total, { power }) => total * (power / degree) ** power, 1);
  const high = squaredLength ** (degree / 2) * Math.sqrt(shares);
  return { low: local.some(({ isSigned }) => isSigned) ? -high : 0, high };
}

/** Σ z_j, card(x), ‖x‖₁ <= sqrt(k) ‖x‖₂ by Cauchy and Schwarz, x'x, and the higher powers below it. */
function sumRange(sum: Usage, { squaredLength, count, cardinality }: Candidates): Interval | undefined {
  const { low, high } = squaredLength;
  const least = low > 0 ? 1 : 0;
  if (sum.isSigned) return undefined;
  if (!sum.needsLoading) return { low: Math.max(count.low, least), high: count.high };
  if (sum.power === 0) return { low: least, high: cardinality };
  if (sum.power === 1) return { low: Math.sqrt(low), high: Math.sqrt(high) * Math.sqrt(cardinality) };
  return sum.power === 2 ? squaredLength : { low: 0, high: high ** (sum.power / 2) };
}
