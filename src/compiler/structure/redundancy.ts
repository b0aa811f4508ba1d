/**
 * The proof that a row holds at every point (x, z), or (x x', z), with x supported on z: then it cuts off no
 * candidate, and needs no solver.
 *
 * With X_ij = x_i x_j, each term is a coefficient times a monomial in x. For each way that the row's features can
 * coincide and be chosen, like monomials are collected, and each takes the end of its range that hurts most.
 * What remains is an inequality in the data alone, to be shown over the row's whole domain.
 */
import { type Row, variablesOf } from '../flatten/rows.js';
import { abs, add, and, apply, atMost, byCoincidence, choose } from '../scalar/algebra.js';
import { implies, multiply, negate, or, reduce, zero } from '../scalar/algebra.js';
import { absolute } from '../scalar/interval.js';
import { number, same, type Scalar } from '../scalar/scalar.js';
import { isProved } from '../scalar/search.js';
import { keepsEveryTerm, noiseOf } from './cancellation.js';
import { type Candidates, type Monomial, monomialOf, type Situation } from './monomial.js';
import { inequalitiesOf, negated, type Statement, type Term } from './terms.js';
import { distinct, gathered, isSummed, positionsIn } from './weights.js';

export function isRedundant(statement: Statement, candidates: Candidates): boolean {
  const { row, terms } = statement;
  const { main, marker, level } = candidates;
  const names = variablesOf(row);
  if (!names.every((name) => name === main || name === marker || name === level?.name)) return false;
  if (row.relation === 'whole') return terms !== undefined && names.every((name) => name === marker);
  return inequalitiesOf(statement)?.every((side) => alwaysHolds(row, side, candidates)) ?? false;
}

/**
 * Whether a row holds on all of the row relaxation, where z is fractional and X need not be semidefinite. The cone
 * X_ii² + X_ij² <= X_ii z_i gives 0 <= X_ii <= z_i and |X_ij| <= z_i / 2, and by symmetry |X_ij| <= z_j / 2. So the
 * entries of two features are a convex combination of points where z is 0 or 1 and each entry lies in the range that
 * it has for x x'. `worstCase` lets the entries take those ranges independently, so for a row that is linear in them
 * and their magnitudes, its proof carries over. It does not for a sum over features, a product or a count.
 */
export function isImpliedByRowCones(statement: Statement, candidates: Candidates): boolean {
  const isLinear = ({ ranges, entries, atom }: Term): boolean =>
    !atom &&
    (entries.length === 0 ||
      (entries.length === 1 && ranges.length === 0 && entries[0].through !== 'nonzero'));
  const { row, terms } = statement;
  if (row.relation !== 'nonpositive' || row.indicator || !terms?.every(isLinear)) return false;
  return isRedundant(statement, candidates);
}

function alwaysHolds(row: Row, terms: readonly Term[], candidates: Candidates): boolean {
  const { indicator } = row;
  const features = distinct([...featuresIn(terms), ...(indicator?.entry.operands ?? [])]);
  if (features.length > 2) return false;

  /** The claim, where the positions stand for `count` different features. */
  const claimFor = (count: number): Scalar => {
    const featureAt = (position: Scalar): number => (count === 2 && same(position, features[1]) ? 1 : 0);
    const choices = Array.from(
      { length: candidates.marker === undefined ? 1 : 2 ** count },
      (_, dropped) => ({
        featureAt,
        isChosen: (feature: number) => (dropped & (1 << feature)) === 0,
      }),
    );
    const applies = ({ isChosen }: Situation): boolean =>
      !indicator || Number(isChosen(featureAt(indicator.entry.operands[0]))) === indicator.value;
    const claims = choices.filter(applies).map((situation) => {
      const worst = worstCase(terms, situation, candidates);
      return worst ? isAtMostZero(worst) : zero;
    });
    return and(...claims);
  };
  const claim =
    features.length === 2
      ? byCoincidence(features[0], features[1], claimFor(1), claimFor(2))
      : claimFor(features.length);
  return isProved(row.ranges, implies(row.guard, claim));
}

/** The positions that are fixed within each instance of the row. */
function featuresIn(terms: readonly Term[]): Scalar[] {
  return terms.flatMap((term) =>
    term.atom?.kind === 'norm'
      ? featuresIn(term.atom.squares)
      : positionsIn(term).filter((position) => !isSummed(position, term)),
  );
}

interface Bound {
  /** At least the sum of the terms. */
  readonly value: Scalar;
  /** The size of each term that went into it. */
  readonly sizes: readonly Scalar[];
}

/** A row that is tight, as most useful ones are, gets the benefit of rounding only where no term is lost in it. */
function isAtMostZero({ value, sizes }: Bound): Scalar {
  const noise = noiseOf(sizes);
  return or(atMost(value, negate(noise)), and(atMost(value, noise), keepsEveryTerm(sizes)));
}

function worstCase(terms: readonly Term[], situation: Situation, candidates: Candidates): Bound | undefined {
  const like = new Map<string, { monomial: Monomial; weight: Scalar }>();
  const sizes: Scalar[] = [];
  let value = zero;
  for (const term of terms.map((written) => gathered(written, candidates.size))) {
    const { atom, ranges, coefficient } = term;
    if (atom) {
      const ends = atom.kind === 'norm' ? normEnds(atom.squares, situation, candidates) : undefined;
      if (!ends) return undefined;
      value = add(value, largest(coefficient, ends));
      sizes.push(multiply(abs(coefficient), ends[1]));
      continue;
    }
    const monomial = monomialOf(term, situation, candidates);
    if (monomial === 'zero') continue;
    // Σ w_j m_j <= (max w_j) Σ m_j, provided that no m_j is negative.
    const isUniform = !ranges.some(({ index }) => coefficient.free.includes(index));
    if (!monomial || (!isUniform && monomial.range.low < 0)) return undefined;
    const weight = multiply(
      isUniform ? coefficient : reduce('max', ranges, coefficient),
      number(monomial.factor),
    );
    like.set(monomial.key, { monomial, weight: add(like.get(monomial.key)?.weight ?? zero, weight) });
    sizes.push(multiply(abs(weight), number(absolute(monomial.range).high)));
  }
  for (const { monomial, weight } of like.values()) {
    value = add(value, largest(weight, [number(monomial.range.low), number(monomial.range.high)]));
  }
  return { value, sizes };
}

function largest(weight: Scalar, [low, high]: readonly Scalar[]): Scalar {
  return same(low, high)
    ? multiply(weight, low)
    : apply('max', multiply(weight, low), multiply(weight, high));
}

function normEnds(
  squares: readonly Term[],
  situation: Situation,
  candidates: Candidates,
): Scalar[] | undefined {
  const [below, above] = [negated(squares), squares].map((terms) => worstCase(terms, situation, candidates));
  if (!below || !above) return undefined;
  const safely = ({ value, sizes }: Bound): Scalar =>
    add(value, choose(keepsEveryTerm(sizes), zero, noiseOf(sizes)));
  return [negate(safely(below)), safely(above)].map((end) => apply('sqrt', apply('max', end, zero)));
}
