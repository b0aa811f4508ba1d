/**
 * The proof that z marks the support: for every feature f, z_f = 0 forces x_f = 0, or X_ff = 0 and with it, as X
 * is semidefinite, all of row f. A bound rests on this, so nothing is assumed here of the rank of X.
 *
 * Take the instance of a row whose positions are all f, and strike out the terms with z_f. Suppose that what is
 * left is `slope × x_f + terms that are never negative <= 0`. A positive slope gives x_f <= 0, a negative one
 * x_f >= 0, and with no slope each of those terms is zero, which settles f if one of them is a power of its entry.
 */
import type { Unknown } from '../flatten/instance.js';
import { type Row, variablesOf } from '../flatten/rows.js';
import { unsupported } from '../pass.js';
import {
  add,
  and,
  atMost,
  between,
  equal,
  less,
  not,
  one,
  or,
  positions,
  reduce,
  zero,
} from '../scalar/algebra.js';
import { formulaTable } from '../scalar/evaluate.js';
import { type Index, number, same, type Scalar, substitute } from '../scalar/scalar.js';
import { counterexample, isProved } from '../scalar/search.js';
import { type Entry, inequalitiesOf, separate, type Statement, type Term } from './terms.js';
import { gathered, isSummed, positionsIn } from './weights.js';

interface Linked {
  readonly main: string;
  readonly marker?: string;
  readonly size: number;
}

/** Tests on the feature: that with z_f = 0 its entry is at most zero, and at least zero. */
interface Signs {
  readonly nonpositive: Scalar;
  readonly nonnegative: Scalar;
}

/** Returns the first row that links the two, and refuses unless the rows together link every feature. */
export function requireLinks(
  main: Unknown,
  marker: Unknown,
  statements: readonly Statement[],
  isNonnegative: boolean,
): Row {
  const linked = { main: main.declaration.name, marker: marker.declaration.name, size: main.sizes[0] };
  const links = statements.filter(({ row }) => {
    const names = variablesOf(row);
    return names.includes(linked.main) && names.includes(linked.marker);
  });
  const feature = positions(number(linked.size));
  const { nonpositive, nonnegative } = signsFrom(links, linked, feature.at);
  const isForced = isNonnegative ? nonpositive : and(nonpositive, nonnegative);
  const missed = counterexample([feature], isForced)?.get(feature.index);
  if (missed === undefined) return links[0].row;

  const entry = (at: number | string): string => `${linked.main}[${main.sizes.map(() => at).join(', ')}]`;
  throw unsupported({
    span: links.at(0)?.row.span ?? marker.declaration.span,
    message: `nothing is seen to force ${entry(missed)} to 0 when ${linked.marker}[${missed}] is 0`,
    help: `link every feature, as in \`${linked.marker}[i] == 0 => ${entry('i')} == 0\` for each i`,
  });
}

/** The first row that keeps an entry from being negative, if the rows on x alone do so for all: the proof with no z. */
export function signRowOf(
  { declaration: { name }, sizes }: Unknown,
  statements: readonly Statement[],
): Row | undefined {
  if (sizes.length !== 1) return undefined;
  const own = statements.filter(({ row }) => variablesOf(row).join() === name);
  const feature = positions(number(sizes[0]));
  const forcedBy = (rows: readonly Statement[]): Scalar =>
    signsFrom(rows, { main: name, size: sizes[0] }, feature.at).nonnegative;
  if (!isProved([feature], forcedBy(own))) return undefined;
  return own.find((statement) => counterexample([feature], not(forcedBy([statement]))))?.row;
}

/** The features, from 0, whose loading the row keeps at most 0, and at least 0, where the marker is 1. */
export function fixedSigns(
  { row, terms }: Statement,
  { declaration: { name }, sizes: [size] }: Unknown,
  marker?: string,
): Record<keyof Signs, number[]> | undefined {
  // The marker can be struck out only at the loading's own position.
  const places = terms?.flatMap(positionsIn) ?? [];
  const isLocal =
    places.every((place) => same(place, places[0])) && terms?.every(({ ranges }) => !ranges.length);
  if (!terms || row.indicator || (!isLocal && variablesOf(row).join() !== name)) return undefined;
  const unmarked = terms.map((term) => ({
    ...term,
    entries: term.entries.filter((entry) => entry.name !== marker),
  }));
  const feature = positions(number(size));
  const signs = signsFrom([{ row, terms: unmarked }], { main: name, size }, feature.at);
  const where = (test: Scalar): number[] => {
    const { at } = formulaTable(test, [feature.index, positions(one).index], [size, 1]);
    return Array.from({ length: size }, (_, place) => place).filter((place) => at(place + 1, 1) === 1);
  };
  return { nonpositive: where(signs.nonpositive), nonnegative: where(signs.nonnegative) };
}

function signsFrom(statements: readonly Statement[], linked: Linked, feature: Scalar): Signs {
  const signs = statements.flatMap(
    (statement) =>
      inequalitiesOf(statement)?.flatMap(
        (terms) => forcedSigns(statement.row, terms, linked, feature) ?? [],
      ) ?? [],
  );
  return {
    nonpositive: or(...signs.map(({ nonpositive }) => nonpositive)),
    nonnegative: or(...signs.map(({ nonnegative }) => nonnegative)),
  };
}

function forcedSigns(
  row: Row,
  inequality: readonly Term[],
  linked: Linked,
  feature: Scalar,
): Signs | undefined {
  const { main, marker, size } = linked;
  const { indicator } = row;
  const isKnown = ({ atom, entries }: Term): boolean =>
    !atom && entries.every(({ name }) => name === main || name === marker);
  const isSwitchedOff =
    indicator?.value === 0 && indicator.entry.kind === 'variable' && indicator.entry.name === marker;
  if (!inequality.every(isKnown) || (indicator && !isSwitchedOff)) return undefined;

  const { varying, constant } = separate(inequality);
  const terms = varying.map((term) => gathered(term, size));
  const places = [
    ...(indicator?.entry.operands ?? []),
    ...terms.flatMap((term) => positionsIn(term).filter((position) => !isSummed(position, term))),
  ];
  const conditions = [row.guard, ...places.map((place) => equal(place, feature)), atMost(zero, constant)];
  let [slope, strength] = [zero, zero];
  for (const term of terms) {
    const { ranges, coefficient, entries } = term;
    if (entries.some(({ name, positions: [place] }) => name === marker && !isSummed(place, term))) continue;
    if (isNeverNegative(term, marker)) {
      conditions.push(atMost(zero, reduce('min', ranges, coefficient)));
      const own = substitute(coefficient, new Map(ranges.map(({ index }) => [index, feature])));
      if (entries.every(({ name }) => name === main)) strength = add(strength, own);
    } else if (ranges.length === 0 && entries.length === 1) slope = add(slope, coefficient);
    else return undefined;
  }

  // An index that appears in a position is set to the feature, and any other to its first value.
  const instance = new Map<Index, Scalar>();
  const inRange = row.ranges.map(({ index, from, to }) => {
    const isPosition = places.some((place) => place.free.includes(index));
    const value = isPosition ? feature : substitute(from, instance);
    instance.set(index, value);
    return between(from, value, to);
  });
  const vanishes = and(equal(slope, zero), less(zero, strength));
  const when = (sign: Scalar): Scalar =>
    substitute(and(...inRange, ...conditions, or(sign, vanishes)), instance);
  return { nonpositive: when(less(zero, slope)), nonnegative: when(less(slope, zero)) };
}

/** Whether the product of a term's entries is at least zero, once the positions outside its sums are all f. */
function isNeverNegative(term: Term, marker?: string): boolean {
  const coincide = (a: Scalar, b: Scalar): boolean =>
    same(a, b) || (!isSummed(a, term) && !isSummed(b, term));
  const isSigned = ({ name, through, positions: [row, column] }: Entry): boolean =>
    name !== marker && through === 'value' && !(column && coincide(row, column));
  const signed = term.entries.filter(isSigned);
  const isSquare = (): boolean =>
    signed[0].positions.every((at, axis) => coincide(at, signed[1].positions[axis]));
  return signed.length === 0 || (signed.length === 2 && isSquare());
}
