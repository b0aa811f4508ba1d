/** Constraints, bounds and types in one form: a relation between two formulas, at every point of a domain. */
import { locate, ModelError, textOf } from '../../dsl/diagnostic.js';
import type { Constraint, Expression, Model, Parameter, Span, Variable } from '../../dsl/syntax.js';
import {
  abs,
  add,
  and,
  byCoincidence,
  choose,
  equal,
  implies,
  isWhole,
  one,
  positions,
} from '../scalar/algebra.js';
import { type Range, subtract, withinTolerance, zero } from '../scalar/algebra.js';
import { formulaTable, valueOf } from '../scalar/evaluate.js';
import { magnitudeOf } from '../scalar/magnitude.js';
import { indexed, isNumber, number, type Scalar, substitute, variablesIn } from '../scalar/scalar.js';
import { counterexample, describeWitness, everyPoint } from '../scalar/search.js';
import { semidefiniteFactor, symmetricBlock } from '../scalar/spectral.js';
import { nonzeroRows, type Point, rangeOf } from '../scalar/table.js';
import { enter, extentOf, type Scope, scalarOf, tensorOf } from './expression.js';
import { type Reach, settle, settledValue, settleRanges } from './settle.js';
import { scalarTensor, sharedLength, type Tensor, zip } from './tensor.js';
import { metered, operationsIn, spend, spendAhead, withAllowance } from './work.js';

/** The excess is at most zero, is zero, is a whole number, or is the entry of a negative semidefinite matrix. */
export type RowRelation = 'nonpositive' | 'zero' | 'whole' | 'semidefinite';

export interface Row extends Reach {
  /** The statement that it comes from. */
  readonly origin: Constraint | Variable | Parameter;
  readonly span: Span;
  /** For a declaration: what it asks, to follow "must be". */
  readonly requirement?: string;
  readonly indicator?: { readonly entry: Scalar; readonly value: 0 | 1 };
  /** In a semidefinite row, the last two ranges run over the matrix. */
  readonly relation: RowRelation;
  /** The smaller side less the larger. */
  readonly excess: Scalar;
  /** The size of the terms of both sides, to which tolerances are relative. */
  readonly magnitude: Scalar;
  /** The operations that checking or counting it may take. */
  readonly allowance?: number;
}

type Heading = Omit<Row, 'excess' | 'magnitude'>;

/** Equal constants differ by nothing, even where both are infinite. */
function difference(left: Scalar, right: Scalar): Scalar {
  const gap = subtract(left, right);
  return gap.hasVariables ? gap : choose(equal(left, right), zero, gap);
}

function rowOf(heading: Heading, smaller: Tensor, larger: Tensor): Row {
  const { span, relation, indicator } = heading;
  const { rows, columns, at } = zip(smaller, larger, span, difference);
  const isMatrix = relation === 'semidefinite';
  const axes = (isMatrix ? [sharedLength(rows, columns, span), columns] : [rows, columns]).map(positions);
  const isKept = ({ to }: Range): boolean => isMatrix || !isNumber(to, 1);
  const [row, column] = axes.map((axis) => (isKept(axis) ? axis.at : one));

  const outer = settleRanges(heading.ranges);
  const guard = settle(heading.guard, { ranges: outer, guard: one });
  const domain = { ranges: outer, guard };
  const inner = axes.filter(isKept).map(({ index, from, to }) => ({ index, from, to: settle(to, domain) }));
  const ranges = [...outer, ...inner];
  const reach = { ranges, guard };
  const excess = settle(at(row, column), reach);
  spendAhead(guard, outer);
  spendAhead(excess, ranges);
  const sizes = (): Scalar[] => [smaller, larger].map((side) => magnitudeOf(side.at(row, column)));
  return {
    ...heading,
    ranges,
    guard,
    indicator: indicator && { ...indicator, entry: settle(indicator.entry, domain) },
    excess,
    // Settling works constants out, after which their terms can no longer be seen.
    magnitude: excess.hasVariables ? magnitudeOf(excess) : settle(add(...sizes()), reach),
  };
}

const RELATIONS = {
  '==': 'zero',
  '<=': 'nonpositive',
  '>=': 'nonpositive',
  '<<': 'semidefinite',
  '>>': 'semidefinite',
} as const;

export function constraintRow(constraint: Constraint, scope: Scope): Row {
  const { span, domain, indicator, relation } = constraint;
  const { ranges, guard, within } = enter(domain, scope);
  const sides = [relation.left, relation.right].map((side) => tensorOf(side, within));
  const [smaller, larger] = relation.operator.startsWith('>') ? sides.reverse() : sides;
  const heading = {
    origin: constraint,
    span,
    ranges,
    guard,
    relation: RELATIONS[relation.operator],
    allowance: scope.allowance(),
    indicator: indicator && { entry: scalarOf(indicator.entry, within), value: indicator.value },
  };
  return rowOf(heading, smaller, larger);
}

/** What a declaration's type and bounds ask of its value, or of each member of a family. */
export function declarationRows(origin: Parameter | Variable, declared: Tensor, scope: Scope): Row[] {
  const { type, bounds } = origin;
  const ranges = declared.family ? [positions(declared.family.count)] : [];
  const value = declared.family?.member(ranges[0].at) ?? declared;
  const [nought, unit] = [scalarTensor(zero), scalarTensor(one)];
  const rows: Row[] = [];
  const ask = (span: Span, requirement: string, relation: RowRelation, a: Tensor, b: Tensor): void => {
    rows.push(
      rowOf({ origin, span, requirement, relation, ranges, guard: one, allowance: scope.allowance() }, a, b),
    );
  };
  if (type.base === 'psd') ask(origin.span, 'positive semidefinite', 'semidefinite', nought, value);
  if (type.base === 'integer') ask(origin.span, 'an integer', 'whole', value, nought);
  if (type.base === 'binary') {
    ask(origin.span, '0 or 1', 'whole', value, nought);
    ask(origin.span, '0 or 1', 'nonpositive', nought, value);
    ask(origin.span, '0 or 1', 'nonpositive', value, unit);
  }
  if (bounds) {
    const { span, lower, upper } = bounds;
    ask(span, `at least ${textOf(lower.span)}`, 'nonpositive', tensorOf(lower, scope), value);
    ask(span, `at most ${textOf(upper.span)}`, 'nonpositive', value, tensorOf(upper, scope));
  }
  return rows;
}

/** A declared size. */
export function sizeOf(size: Expression, scope: Scope): number {
  const value = withAllowance(size.span, scope.allowance(), () => settledValue(extentOf(size, scope)));
  if (value >= 1) return value;
  const message = `the size ${textOf(size.span)} must be a positive integer, but it is ${value}`;
  throw new ModelError([
    { code: 'invalid-size', span: size.span, message, help: 'bind data that makes it 1 or more' },
  ]);
}

export function variablesOf({ excess, indicator }: Row): string[] {
  return variablesIn(add(excess, indicator?.entry ?? zero));
}

/** The row in the user's words, to open a message. */
export function describeRow({ origin, span, requirement }: Row): string {
  if (requirement) return `the requirement that ${origin.name} be ${requirement}`;
  return origin.name === undefined ? `\`${textOf(span)}\`` : `the constraint ${origin.name}`;
}

/** The row in a list of a problem's rows, as `link` or `line 12`. */
export function nameOf({ origin, span, requirement, relation }: Row, model: Model): string {
  if (requirement) return relation === 'semidefinite' ? `${origin.name} >> 0` : `bounds of ${origin.name}`;
  const file = span.source.file === model.source.file ? '' : `${span.source.file.replace(/.*[\\/]/, '')} `;
  return origin.name ?? `${file}line ${locate(span).line}`;
}

/** Where the row first fails, as in ` at i = 2`; nothing if it holds to within a share of the size of its terms. */
export function violationOf(row: Row, point: Point, tolerance: number): string | undefined {
  const { ranges, guard, indicator, relation, excess, magnitude } = row;
  const applies = and(guard, indicator ? equal(indicator.entry, number(indicator.value)) : one);
  if (relation === 'semidefinite') return indefiniteness(row, applies, point, tolerance);
  const claim =
    relation === 'whole'
      ? isWhole(excess)
      : withinTolerance(relation === 'zero' ? abs(excess) : excess, magnitude, tolerance);
  const witness = counterexample(ranges, metered(implies(applies, claim), ranges), point);
  return witness && describeWitness(witness);
}

/** What each matrix, and each of its rows, costs besides the entries. */
const VISITING = 300;

/** Only the rows of the matrix that have a non-zero off the diagonal are formed, so I − X costs the support of X. */
function indefiniteness(
  { ranges, excess, magnitude }: Row,
  applies: Scalar,
  point: Point,
  tolerance: number,
): string | undefined {
  const [row, column] = ranges.slice(-2);
  const offDiagonal = byCoincidence(indexed(row.index), indexed(column.index), zero, excess);
  const cost = VISITING + operationsIn(choose(applies, excess, zero), ranges);
  for (const place of everyPoint(ranges.slice(0, -2))) {
    spend(cost);
    if (valueOf(applies, point, place) === 0) continue;
    const size = valueOf(row.to, point, place);
    spend(size * cost);
    const values = new Map([...place].map(([index, at]) => [index, number(at)]));
    const [entries, couplings, sizes] = [excess, offDiagonal, magnitude].map((formula) =>
      formulaTable(substitute(formula, values), [row.index, column.index], [size, size], point),
    );
    // Where the two sides cancel, as I and a projection do, what is left is rounding.
    const slack = (i: number): number => (excess.hasVariables ? tolerance * sizes.at(i, i) : 0);
    const at = (i: number, j: number): number => (i === j ? slack(i) : 0) - entries.at(i, j);
    const diagonal = new Float64Array(size).map((_, i) => at(i + 1, i + 1));
    const { high } = rangeOf(diagonal);
    if (!diagonal.every((entry) => entry >= -tolerance * high)) return describeWitness(place);
    const coupled = nonzeroRows(couplings);
    spend(coupled.length ** 2 * (coupled.length / 3 + cost));
    if (!semidefiniteFactor(symmetricBlock(coupled, at), tolerance)) return describeWitness(place);
  }
  return undefined;
}
