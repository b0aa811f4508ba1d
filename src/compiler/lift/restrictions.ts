/**
 * Rows that keep x in a subspace: loadings fixed at zero, and equations a'x = 0. On a subspace the best X still has
 * rank one, so the lift stays exact. A zero becomes a row on the marker, and an equation becomes X a = 0.
 */
import { powerOfTwoBelow } from '../../linalg/rounding.js';
import { largestMagnitude } from '../../linalg/vectors.js';
import type { Affine } from '../../problem/conic.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { type Row, variablesOf } from '../flatten/rows.js';
import { expander } from '../lower/expand.js';
import { type Expansion, isAffine } from '../lower/expansion.js';
import { layoutOf } from '../lower/layout.js';
import { isWithin } from '../lower/size.js';
import { sweepDomain } from '../lower/sweep.js';
import { datum, multiply, one } from '../scalar/algebra.js';
import { type Table, vectorTable } from '../scalar/table.js';
import { restrictedTo } from '../structure/binary-rows.js';
import { fixedSigns } from '../structure/links.js';
import type { Candidates } from '../structure/monomial.js';
import { isRedundant } from '../structure/redundancy.js';
import type { Statement, Term } from '../structure/terms.js';

/** a'x = 0, where the largest |a_i| is near 1. Features count from 0. */
export interface Equation {
  readonly row: Row;
  readonly normal: Float64Array;
}

export interface Restrictions {
  /** The features whose loadings must be 0, each under the first row that says so. */
  readonly zeros: readonly { readonly row: Row; readonly features: readonly number[] }[];
  readonly equations: readonly Equation[];
  /** The statements that ask no more than these do. */
  readonly settled: readonly Statement[];
}

/** For one statement written out, and for the normals of all the equations. */
const [MOST_ROWS, MOST_ENTRIES] = [2e6, 2e7];

/** `open` are the statements that are not redundant. */
export function restrictionsOn(
  unknown: Unknown,
  candidates: Candidates,
  open: readonly Statement[],
  instance: Instance,
): Restrictions {
  const { main, marker, size, isNonnegative = false } = candidates;
  const own = open.filter(({ row }) => variablesOf(row).every((name) => name === main || name === marker));
  const forms = own.map(({ row }) => vanishingForms(row, unknown, isNonnegative, instance));

  const allowed = new Float64Array(size).fill(1);
  const [capped, floored] = [new Set<number>(), new Set<number>()];
  const zeros = own.flatMap((statement, at) => {
    // A row that is not all equations may still hold some loadings from above, from below, or both.
    const signs = forms[at] ? undefined : fixedSigns(statement, unknown, marker);
    for (const feature of signs?.nonpositive ?? []) capped.add(feature);
    for (const feature of signs?.nonnegative ?? []) floored.add(feature);
    const found = signs
      ? [...capped].filter((feature) => isNonnegative || floored.has(feature))
      : (forms[at] ?? []).flatMap(({ columns }) => (columns.length === 1 ? columns : []));
    const features = [...new Set(found)].filter((feature) => allowed[feature] === 1);
    for (const feature of features) allowed[feature] = 0;
    return features.length > 0 ? [{ row: statement.row, features }] : [];
  });

  const [equations, settled, mask] = [[] as Equation[], [] as Statement[], vectorTable(allowed)];
  own.forEach((statement, at) => {
    const { row, terms } = statement;
    const left = forms[at]?.filter(({ columns }) => columns.some((feature) => allowed[feature] === 1));
    if (left && (equations.length + left.length) * size <= MOST_ENTRIES) {
      for (const form of left) equations.push({ row, normal: normalOf(form, allowed) });
      settled.push(statement);
    } else if (zeros.length > 0 && terms) {
      if (isRedundant({ row, terms: masked(terms, mask, main) }, candidates)) settled.push(statement);
    }
  });
  return { zeros, equations, settled };
}

/** The linear forms of which the row says that they are 0; nothing if it says anything else. */
function vanishingForms(
  row: Row,
  unknown: Unknown,
  isNonnegative: boolean,
  instance: Instance,
): Affine[] | undefined {
  const { relation, indicator, span } = row;
  const isOwn = variablesOf(row).join() === unknown.declaration.name;
  if (!isOwn || indicator || (relation !== 'zero' && relation !== 'nonpositive')) return undefined;
  if (!isWithin(row, MOST_ROWS, MOST_ENTRIES)) return undefined;
  const { cells, run } = sweepDomain(row.ranges, row.guard);
  const expand = expander(row.excess, { layout: layoutOf(restrictedTo([unknown], instance)), cells, span });
  const found: Affine[][] = [];
  let isHomogeneous = true;
  run(() => {
    const excess = isHomogeneous ? expand() : undefined;
    const forms =
      excess &&
      (summandsOf(excess, 1, isNonnegative) ??
        (relation === 'zero' ? (summandsOf(excess, -1, isNonnegative) ?? formOf(excess)) : undefined));
    if (forms) found.push(forms);
    else isHomogeneous = false;
  });
  return isHomogeneous ? found.flat() : undefined;
}

function formOf(expansion: Expansion): Affine[] | undefined {
  const isLinear = isAffine(expansion) && expansion.constant === 0 && expansion.values.every(Number.isFinite);
  return isLinear ? [expansion] : undefined;
}

/** Each is never negative, and is 0 only where all its operands are. */
const MAGNITUDES: readonly string[] = ['abs', 'card', 'norm', 'square'];

/** Where no summand of sign × excess can be negative, the sum is at most 0 only if each is 0. */
function summandsOf(excess: Expansion, sign: number, isNonnegative: boolean): Affine[] | undefined {
  const { constant, columns, values, terms } = excess;
  const isPositive = (weight: number): boolean => sign * weight > 0 && Number.isFinite(weight);
  if (constant !== 0 || !values.every((value) => isNonnegative && isPositive(value))) return undefined;
  if (!terms.every(({ kind, weight }) => MAGNITUDES.includes(kind) && isPositive(weight))) return undefined;
  const operands = terms.flatMap((term) => term.operands.map(formOf));
  if (!operands.every((forms) => forms !== undefined)) return undefined;
  return [...columns.map((column) => ({ columns: [column], values: [1], constant })), ...operands.flat()];
}

function normalOf({ columns, values }: Affine, allowed: Float64Array): Float64Array {
  const normal = new Float64Array(allowed.length);
  columns.forEach((feature, at) => (normal[feature] = allowed[feature] * values[at]));
  // Any other divisor would round, and so make independent the equations that follow from one another.
  const unit = powerOfTwoBelow(largestMagnitude(normal));
  return normal.map((entry) => entry / unit);
}

/** The terms with each loading multiplied by its entry of the mask, which changes nothing where the zeros hold. */
function masked(terms: readonly Term[], mask: Table, main?: string): Term[] {
  return terms.map((term) => ({
    ...term,
    coefficient: term.entries
      .filter(({ name }) => name === main)
      .reduce((weight, { positions: [at] }) => multiply(datum(mask, at, one), weight), term.coefficient),
    atom:
      term.atom?.kind === 'norm'
        ? { ...term.atom, squares: masked(term.atom.squares, mask, main) }
        : term.atom,
  }));
}
