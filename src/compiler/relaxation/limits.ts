/** The linear rows that define the row relaxation: limits on Σ z_i and on ‖X‖₁, and the bounds of z. */
import type { Row } from '../flatten/rows.js';
import { abs, add, and, atMost, equal, less, negate, positions, zero } from '../scalar/algebra.js';
import { valueOf } from '../scalar/evaluate.js';
import { number, same, type Scalar } from '../scalar/scalar.js';
import { isProved } from '../scalar/search.js';
import { type Limit, snapped } from '../structure/budget.js';
import { keepsEveryTerm } from '../structure/cancellation.js';
import { separate, type Statement, type Term } from '../structure/terms.js';
import { isSingle, solveFor, uniformWeight, weightWhere } from '../structure/weights.js';
import type { Parts } from './parts.js';

/** A row that says something of one feature in each of its instances where the test holds. */
export interface Covering {
  readonly row: Row;
  readonly feature: Scalar;
  readonly test: Scalar;
}

export function budgetsOf(statements: readonly Statement[], { marker, size }: Parts): Limit[] {
  const isMark = ({ entries }: Term): boolean =>
    entries.length === 1 && entries[0].name === marker && entries[0].through !== 'nonzero';
  return capsOn(statements, (terms) => (terms.every(isMark) ? uniformWeight(terms, size) : undefined));
}

/** On the diagonal, which the cones keep at 0 or above, an entry is its own magnitude. */
export function spreadsOf(statements: readonly Statement[], { main, size }: Parts): Limit[] {
  const isMagnitude = ({ entries }: Term): boolean =>
    entries.length === 1 &&
    entries.every(
      ({ name, through, positions: [down, across] }) =>
        name === main && (through === 'abs' || (through === 'value' && same(down, across))),
    );
  return capsOn(statements, (terms) => {
    if (!terms.every(isMagnitude)) return undefined;
    const [u, v] = [positions(number(size)), positions(number(size))];
    const weights = terms.flatMap((term) => [
      weightWhere(term, term.entries[0].positions, [u.at, v.at], size),
      weightWhere(term, term.entries[0].positions, [v.at, u.at], size),
    ]);
    const both = add(...weights);
    const first = valueOf(both, undefined, new Map([u, v].map(({ index }) => [index, 1])));
    const isUniform = and(equal(both, number(first)), keepsEveryTerm(weights.map(abs)));
    return isProved([u, v], isUniform) ? first / 2 : undefined;
  });
}

/** The rows that put only an upper limit on a total, given the weight with which some terms add up to it. */
function capsOn(
  statements: readonly Statement[],
  weightOf: (terms: readonly Term[]) => number | undefined,
): Limit[] {
  return statements.flatMap(({ row, terms }) => {
    if (!terms || !isSingle(row)) return [];
    const { varying, constant } = separate(terms);
    const allowed = solveFor(row, weightOf(varying), constant);
    return allowed?.low === -Infinity ? [{ row, low: -Infinity, high: snapped(allowed.high) }] : [];
  });
}

/** Where rows of the form `slope × z_f + constant <= 0` keep z_f at 0 or above, and where at 1 or below. */
export function boundsOf(
  statements: readonly Statement[],
  { marker }: Parts,
): { lower: Covering[]; upper: Covering[] } {
  const bounds = statements.flatMap(({ row, terms }) => {
    if (!terms || row.relation !== 'nonpositive' || row.indicator) return [];
    const { varying, constant } = separate(terms);
    const [{ ranges, entries, coefficient: slope } = {}] = varying.length === 1 ? varying : [];
    if (!slope || ranges?.length !== 0 || entries?.length !== 1) return [];
    const [{ name, through, positions: places }] = entries;
    return name === marker && through === 'value' ? [{ row, feature: places[0], slope, constant }] : [];
  });
  return {
    lower: bounds.map(({ row, feature, slope, constant }) => ({
      row,
      feature,
      test: and(less(slope, zero), atMost(zero, constant)),
    })),
    upper: bounds.map(({ row, feature, slope, constant }) => ({
      row,
      feature,
      test: and(less(zero, slope), atMost(negate(slope), constant)),
    })),
  };
}
