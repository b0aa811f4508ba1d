/**
 * The normal form: a formula as a sum of terms, each `Σ over its ranges of coefficient × factors`, where the
 * coefficient is data and the factors hold the variables. Spellings of one expression meet here.
 */
import type { Row } from '../flatten/rows.js';
import {
  abs,
  add,
  apply,
  choose,
  multiply,
  negate,
  one,
  type Range,
  reduce,
  zero,
} from '../scalar/algebra.js';
import { indexed, isNumber, same, type Scalar, substitute } from '../scalar/scalar.js';

/** An entry of a variable: itself, its absolute value, or 1 where it is not zero. */
export interface Entry {
  readonly name: string;
  readonly positions: readonly Scalar[];
  readonly through: 'value' | 'abs' | 'nonzero';
}

/** What is no product of entries. An atom's term has no ranges and no entries. */
export type Atom =
  { readonly kind: 'norm'; readonly squares: readonly Term[] } | (Scalar & { readonly kind: 'eigenvalue' });

export interface Term {
  readonly ranges: readonly Range[];
  readonly coefficient: Scalar;
  readonly entries: readonly Entry[];
  readonly atom?: Atom;
}

/** A row and the terms of its excess; none where it has no normal form. */
export interface Statement {
  readonly row: Row;
  readonly terms?: readonly Term[];
}

const MOST_TERMS = 10_000;
const HIGHEST_DEGREE = 4;

export function statementOf(row: Row): Statement {
  return { row, terms: termsOf(row.excess) };
}

export function termsOf(scalar: Scalar): Term[] | undefined {
  if (!scalar.hasVariables)
    return isNumber(scalar, 0) ? [] : [{ ranges: [], coefficient: scalar, entries: [] }];
  const [first, second, third] = scalar.operands;
  switch (scalar.kind) {
    case 'variable': {
      const entry = { name: scalar.name, positions: scalar.operands, through: 'value' } as const;
      return [{ ranges: [], coefficient: one, entries: [entry] }];
    }
    case 'choice':
      return joined(
        scaled(termsOf(second), (weight) => choose(first, weight, zero)),
        scaled(termsOf(third), (weight) => choose(first, zero, weight)),
      );
    case 'reduction': {
      // A new index keeps apart two factors that are the same sum.
      const range = { index: { ...scalar.index }, from: first, to: second };
      const terms = termsOf(substitute(third, new Map([[scalar.index, indexed(range.index)]])));
      if (scalar.reducer !== 'add' || terms?.some((term) => term.atom)) return undefined;
      return terms?.map((term) => ({ ...term, ranges: [range, ...term.ranges] }));
    }
    case 'eigenvalue':
      return [{ ranges: [], coefficient: one, entries: [], atom: scalar }];
    case 'operation':
      return operationTerms(scalar);
    default:
      return undefined;
  }
}

function operationTerms({
  operator,
  operands: [left, right],
}: Scalar & { kind: 'operation' }): Term[] | undefined {
  switch (operator) {
    case 'add':
      return joined(termsOf(left), termsOf(right));
    case 'multiply':
      if (!left.hasVariables) return scaled(termsOf(right), (weight) => multiply(left, weight));
      if (!right.hasVariables) return scaled(termsOf(left), (weight) => multiply(weight, right));
      return product(termsOf(left), termsOf(right));
    case 'divide':
      return right.hasVariables
        ? undefined
        : scaled(termsOf(left), (weight) => apply('divide', weight, right));
    case 'square': {
      if (isOperation(left, 'sqrt') && isSumOfSquares(left.operands[0])) return termsOf(left.operands[0]);
      if (isOperation(left, 'abs')) return termsOf(apply('square', left.operands[0]));
      const terms = termsOf(left);
      return product(terms, terms?.map(reindexed));
    }
    case 'sqrt': {
      const squares = isSumOfSquares(left) ? termsOf(left) : undefined;
      return squares && [{ ranges: [], coefficient: one, entries: [], atom: { kind: 'norm', squares } }];
    }
    case 'abs':
    case 'nonzero': {
      const [term, ...others] = termsOf(left) ?? [];
      if (!term || term.atom || term.ranges.length > 0 || others.length > 0) return undefined;
      const entries = term.entries.map((entry) =>
        entry.through === 'nonzero' ? entry : { ...entry, through: operator },
      );
      const coefficient = operator === 'abs' ? abs(term.coefficient) : apply('nonzero', term.coefficient);
      return [{ ranges: [], coefficient, entries }];
    }
    default:
      return undefined;
  }
}

/** The same term with new indices for its sums, so that it can multiply itself. */
function reindexed(term: Term): Term {
  const indices = term.ranges.map(({ index }) => ({ ...index }));
  const renaming = new Map(term.ranges.map(({ index }, at) => [index, indexed(indices[at])]));
  const renamed = (scalar: Scalar): Scalar => substitute(scalar, renaming);
  return {
    ...term,
    ranges: term.ranges.map(({ from, to }, at) => ({
      index: indices[at],
      from: renamed(from),
      to: renamed(to),
    })),
    coefficient: renamed(term.coefficient),
    entries: term.entries.map((entry) => ({ ...entry, positions: entry.positions.map(renamed) })),
  };
}

function isOperation(scalar: Scalar, operator: string): boolean {
  return scalar.kind === 'operation' && scalar.operator === operator;
}

/** The root of anything else would bring a hidden constraint, that its argument is not negative. */
function isSumOfSquares(scalar: Scalar): boolean {
  const [first, second, third] = scalar.operands;
  if (scalar.kind === 'reduction') return scalar.reducer === 'add' && isSumOfSquares(third);
  if (isOperation(scalar, 'add')) return isSumOfSquares(first) && isSumOfSquares(second);
  return isOperation(scalar, 'square') || (isOperation(scalar, 'multiply') && same(first, second));
}

function scaled(terms: readonly Term[] | undefined, change: (weight: Scalar) => Scalar): Term[] | undefined {
  return terms?.map((term) => ({ ...term, coefficient: change(term.coefficient) }));
}

function joined(left?: Term[], right?: Term[]): Term[] | undefined {
  return left && right && left.length + right.length <= MOST_TERMS ? [...left, ...right] : undefined;
}

export function product(left?: Term[], right?: Term[]): Term[] | undefined {
  if (!left || !right || left.length * right.length > MOST_TERMS) return undefined;
  if ([...left, ...right].some((term) => term.atom)) return undefined;
  const terms = left.flatMap((a) =>
    right.map((b) => ({
      ranges: [...a.ranges, ...b.ranges],
      coefficient: multiply(a.coefficient, b.coefficient),
      entries: [...a.entries, ...b.entries],
    })),
  );
  return terms.every(({ entries }) => entries.length <= HIGHEST_DEGREE) ? terms : undefined;
}

export function negated(terms: readonly Term[]): Term[] {
  return terms.map((term) => ({ ...term, coefficient: negate(term.coefficient) }));
}

/** The statement as sums that must each be at most zero; nothing where it is no such thing. */
export function inequalitiesOf({ row, terms }: Statement): (readonly Term[])[] | undefined {
  if (terms && row.relation === 'nonpositive') return [terms];
  return terms && row.relation === 'zero' ? [terms, negated(terms)] : undefined;
}

/** The terms that have variables, and the sum of the rest. */
export function separate(terms: readonly Term[]): { varying: Term[]; constant: Scalar } {
  const varies = ({ entries, atom }: Term): boolean => entries.length > 0 || atom !== undefined;
  const constants = terms.filter((term) => !varies(term));
  return {
    varying: terms.filter(varies),
    constant: add(...constants.map(({ ranges, coefficient }) => reduce('add', ranges, coefficient))),
  };
}
