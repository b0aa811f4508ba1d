/**
 * The row cones Σ_j X_fj² <= X_ff z_f. A row is one of them where its polynomial is a positive multiple of theirs,
 * coefficient by coefficient. X is symmetric, so X_fj and X_jf are one entry; nothing else is assumed of it.
 */
import { abs, add, and, atMost, byCoincidence, equal, implies, less, multiply } from '../scalar/algebra.js';
import { negate, one, positions, type Range, zero } from '../scalar/algebra.js';
import { number, same, type Scalar } from '../scalar/scalar.js';
import { isProved } from '../scalar/search.js';
import { keepsEveryTerm } from '../structure/cancellation.js';
import { type Entry, negated, product, type Statement, type Term } from '../structure/terms.js';
import { isSummed, weightWhere } from '../structure/weights.js';
import type { Parts } from './parts.js';

/** The feature f whose cone each instance of the row states; nothing unless every instance states one. */
export function conedFeature({ row, terms }: Statement, parts: Parts): Scalar | undefined {
  if (!terms || row.relation !== 'nonpositive' || row.indicator) return undefined;
  const [feature] = terms.flatMap((term) =>
    term.entries
      .filter(({ name, positions: [at] }) => name === parts.marker && !isSummed(at, term))
      .map(({ positions: [at] }) => at),
  );
  const form = feature && (squaredNorm(terms, feature, parts) ?? { terms, provided: one });
  const claims = form && coneClaims(form.terms, feature, parts);
  const holds = ([ranges, claim]: Claim): boolean =>
    isProved([...row.ranges, ...ranges], implies(row.guard, claim));
  return claims && holds([[], form.provided]) && claims.every(holds) ? feature : undefined;
}

type Claim = readonly [ranges: readonly Range[], claim: Scalar];

/** `c ‖r‖ <= a X_ff + b z_f` with both sides squared. If a, b >= 0, the right side is not negative on the cone. */
function squaredNorm(
  terms: readonly Term[],
  feature: Scalar,
  { main, marker }: Parts,
): { terms: readonly Term[]; provided: Scalar } | undefined {
  const norm = terms.find(({ atom }) => atom);
  const side = terms.filter((term) => term !== norm);
  const isOwn = ({ ranges, entries }: Term): boolean =>
    ranges.length === 0 &&
    entries.length === 1 &&
    [main, marker].includes(entries[0].name) &&
    entries[0].positions.every((at) => same(at, feature));
  const squaredSide = side.every(isOwn) && product(side, side);
  if (norm?.atom?.kind !== 'norm' || !squaredSide) return undefined;
  const weight = multiply(norm.coefficient, norm.coefficient);
  const squares = norm.atom.squares.map((term) => ({
    ...term,
    coefficient: multiply(weight, term.coefficient),
  }));
  return {
    terms: [...squares, ...negated(squaredSide)],
    provided: and(less(zero, norm.coefficient), ...side.map(({ coefficient }) => atMost(coefficient, zero))),
  };
}

function coneClaims(terms: readonly Term[], feature: Scalar, parts: Parts): Claim[] | undefined {
  const { main, marker, size } = parts;
  const isOwn = ({ name, through, positions: places }: Entry): boolean =>
    through === 'value' && (name === main || name === marker) && places.some((at) => same(at, feature));
  if (!terms.every(({ entries }) => entries.length === 2 && entries.every(isOwn))) return undefined;

  /** The weight of each term that has entries of row f of X in just these columns, and z_f for its other factors. */
  const weights = (...columns: Scalar[]): Scalar[] =>
    terms.flatMap((term) => {
      const places = term.entries
        .filter(({ name }) => name === main)
        .map(({ positions: [down, across] }) => (same(down, feature) ? across : down));
      return places.length === columns.length ? [weightWhere(term, places, columns, size)] : [];
    });
  const sumsTo = (summands: readonly Scalar[], total: Scalar): Scalar =>
    and(equal(add(...summands), total), keepsEveryTerm(summands.map(abs)));

  const [u, v] = [positions(number(size)), positions(number(size))];
  const multiple = negate(add(...weights(feature)));
  const crossed = [...weights(u.at, v.at), ...weights(v.at, u.at)];
  return [
    [
      [],
      and(
        less(zero, multiple),
        less(multiple, number(Infinity)),
        sumsTo(weights(feature), negate(multiple)),
        sumsTo(weights(), zero),
      ),
    ],
    [[u], byCoincidence(feature, u.at, one, sumsTo(weights(u.at), zero))],
    [[u], sumsTo(weights(u.at, u.at), multiple)],
    [[u, v], byCoincidence(u.at, v.at, one, sumsTo(crossed, zero))],
  ];
}
