/** Reading sums by the weight that they give each entry of a variable, however the sum is written. */
import type { Row } from '../flatten/rows.js';
import {
  abs,
  add,
  between,
  byCoincidence,
  choose,
  equal,
  one,
  positions,
  reduce,
  zero,
} from '../scalar/algebra.js';
import { valueOf } from '../scalar/evaluate.js';
import type { Interval } from '../scalar/interval.js';
import { type Index, isNumber, number, same, type Scalar, substitute } from '../scalar/scalar.js';
import { isProved } from '../scalar/search.js';
import { keepsEveryTerm } from './cancellation.js';
import type { Term } from './terms.js';

export function positionsIn({ entries }: Term): Scalar[] {
  return entries.flatMap((entry) => entry.positions);
}

export function distinct(scalars: readonly Scalar[]): Scalar[] {
  return scalars.filter((scalar, at) => scalars.findIndex((other) => same(scalar, other)) === at);
}

export function isSummed(position: Scalar, { ranges }: Term): boolean {
  return ranges.some(({ index }) => position.free.includes(index));
}

/**
 * The total coefficient of the summands in which each place equals its target, for targets in 1..size. A place
 * that is one of the sum's own indices is solved for, so that no sum is left over it.
 */
export function weightWhere(
  term: Term,
  places: readonly Scalar[],
  targets: readonly Scalar[],
  size: number,
): Scalar {
  const solved = new Map<Index, Scalar>();
  const tests: Scalar[] = [];
  places.forEach((place, at) => {
    if (place.kind === 'index' && isSummed(place, term) && !solved.has(place.index)) {
      solved.set(place.index, targets[at]);
    } else tests.push(equal(place, targets[at]));
  });
  const weight = term.ranges.reduceRight(
    (inner, range) => {
      const target = solved.get(range.index);
      if (!target) return reduce('add', [range], inner);
      const isFull = isNumber(range.from, 1) && isNumber(range.to, size);
      return isFull ? inner : choose(between(range.from, target, range.to), inner, zero);
    },
    tests.reduceRight((inner, test) => choose(test, inner, zero), term.coefficient),
  );
  return substitute(weight, solved);
}

/** The same term, with each summed position a plain index of its own over all of 1..size, and no other range. */
export function gathered(term: Term, size: number): Term {
  const places = distinct(positionsIn(term).filter((position) => isSummed(position, term)));
  const ranges = places.map(() => positions(number(size)));
  const targets = ranges.map(({ at }) => at);
  const renamed = (position: Scalar): Scalar =>
    targets[places.findIndex((place) => same(place, position))] ?? position;
  return {
    ...term,
    ranges,
    coefficient: weightWhere(term, places, targets, size),
    entries: term.entries.map((entry) => ({ ...entry, positions: entry.positions.map(renamed) })),
  };
}

/** Whether each term still shows in a feature's total weight. In `M × sum(z) + z[1]`, the last may not. */
export function showsEveryTerm(terms: readonly Term[], size: number): boolean {
  const feature = positions(number(size));
  const sizes = terms.map((term) => {
    const places = positionsIn(term);
    const targets = places.map(() => feature.at);
    return abs(weightWhere(term, places, targets, size));
  });
  return isProved([feature], keepsEveryTerm(sizes));
}

/** The weight w, where the terms are w times the sum of one entry over all positions, or along the diagonal. */
export function uniformWeight(terms: readonly Term[], size: number): number | undefined {
  const feature = positions(number(size));
  const weight = add(
    ...terms.map((term) => weightWhere(term, positionsIn(term), [feature.at, feature.at], size)),
  );
  const first = valueOf(weight, undefined, new Map([[feature.index, 1]]));
  return isProved([feature], equal(weight, number(first))) && showsEveryTerm(terms, size) ? first : undefined;
}

/** A matrix W of data, by its entry at two indices. */
export interface Form {
  readonly size: number;
  readonly row: Index;
  readonly column: Index;
  readonly entry: Scalar;
}

/** W, where the terms are x'Wx for the vector of that name, or ⟨W, X⟩ for the matrix. */
export function formOf(terms: readonly Term[], name: string, size: number): Form | undefined {
  const isQuadratic = (term: Term): boolean =>
    positionsIn(term).length === 2 &&
    term.entries.every((entry) => entry.name === name && entry.through === 'value');
  if (terms.length === 0 || !terms.every(isQuadratic)) return undefined;
  const [row, column] = [positions(number(size)), positions(number(size))];
  const entry = add(...terms.map((term) => weightWhere(term, positionsIn(term), [row.at, column.at], size)));
  return { size, row: row.index, column: column.index, entry };
}

/** The weight w, where the symmetric part of the form is w times the identity. */
export function identityWeight({ size, row, column, entry }: Form): number | undefined {
  const [u, v] = [positions(number(size)), positions(number(size))];
  const at = (i: Scalar, j: Scalar): Scalar =>
    substitute(entry, new Map([[row, i] as const, [column, j] as const]));
  const first = valueOf(at(one, one));
  const isDiagonal = byCoincidence(u.at, v.at, one, equal(add(at(u.at, v.at), at(v.at, u.at)), zero));
  return isProved([u], equal(at(u.at, u.at), number(first))) && isProved([u, v], isDiagonal)
    ? first
    : undefined;
}

/** Whether a row is one relation that always applies. */
export function isSingle({ ranges, guard, indicator }: Row): boolean {
  return ranges.length === 0 && isNumber(guard, 1) && !indicator;
}

/** The values of q that a single row allows, where its excess is `slope × q + constant`. */
export function solveFor(row: Row, slope: number | undefined, constant: Scalar): Interval | undefined {
  if (!slope || !Number.isFinite(slope)) return undefined;
  const limit = -valueOf(constant) / slope + 0;
  if (Number.isNaN(limit)) return undefined;
  if (row.relation === 'zero') return { low: limit, high: limit };
  if (row.relation !== 'nonpositive') return undefined;
  return slope > 0 ? { low: -Infinity, high: limit } : { low: limit, high: Infinity };
}
