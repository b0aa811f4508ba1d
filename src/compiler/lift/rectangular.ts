/**
 * From (25) to (1). On any rows and columns, the largest singular value of A is the largest eigenvalue of
 * B = [[0, A], [A', 0]], and the halves of its eigenvector v are x and y. One binary vector u marks v, and the
 * user's markers become names for its halves, so the budget of each side is a side constraint.
 */
import type { Constraint, Expression, Span } from '../../dsl/syntax.js';
import type { DenseSymmetric } from '../../linalg/symmetric.js';
import type { Sides } from '../contract.js';
import { type Instance, namesOf } from '../flatten/instance.js';
import { variablesOf } from '../flatten/rows.js';
import { type Rewrite, unsupported } from '../pass.js';
import { add, positions } from '../scalar/algebra.js';
import { formulaTable } from '../scalar/evaluate.js';
import { number } from '../scalar/scalar.js';
import { type Point, vectorTable } from '../scalar/table.js';
import { withRadii } from '../structure/matrix.js';
import { weightWhere } from '../structure/weights.js';
import { Builder } from './builder.js';
import { builderFor, Draft, limitRow } from './draft.js';
import type { NaturalForm, Vector } from './natural-form.js';

/** 800 MB of entries. */
export const LARGEST_EMBEDDED = 10_000;

interface Half extends Vector {
  /** Where it starts in v, from 0. */
  readonly start: number;
  /** The user's marker, where it can be this half of u. A tighter card(x) needs the two apart. */
  readonly alias?: string;
}

export function embedded(form: NaturalForm, source: Instance): Rewrite & { summary: string; sides: Sides } {
  const { objective } = form.quadratic;
  const [x, y] = form.vectors;
  const [m, n] = form.vectors.map(({ candidates }) => candidates.size);
  requireEmbeddable(form, source, m + n);
  const sign = objective.sense === 'maximize' ? 1 : -1;
  const matrix = embedding(form, sign, objective.span);

  const [draft, build] = [new Draft(source, form), new Builder(objective.span)];
  const size = build.number(m + n);
  const [vectorName, markerName, index] = ['v', 'u', 'i'].map((wanted) => draft.fresh(wanted));
  const [v, u] = [draft.variable(vectorName, 'real', size), draft.variable(markerName, 'binary', size)];
  const halves: Half[] = [
    { ...x, start: 0, alias: aliasOf(x) },
    { ...y, start: m, alias: x.marker === y.marker ? undefined : aliasOf(y) },
  ];
  const sideRows = halves.flatMap((half) => {
    const marks = build.stretch(u, half.start + 1, half.start + half.candidates.size);
    if (half.marker && half.alias) draft.redefine(half.marker.declaration, marks);
    return [...rowsOf(half, marks, form), ...draft.zeroRows(half, marks)];
  });

  const i = build.name(index, 'index');
  const link = build.row([build.binder(index, size)], build.entry(v, i), '==', build.number(0));
  const isCapped = form.vectors.every(({ candidates }) => candidates.squaredLength.low === 0);
  const total = x.candidates.cardinality + y.candidates.cardinality;
  const rows: Constraint[] = [
    builderFor(x.lengths[0].row).row([], build.call('dot', v, v), isCapped ? '<=' : '==', build.number(1)),
    new Builder(objective.span, 'both budgets').row(
      [],
      build.call('sum', u),
      '<=',
      build.number(Math.min(total, m + n)),
    ),
    { ...link, indicator: { span: objective.span, entry: build.entry(u, i), value: 0 } },
    ...sideRows,
  ];
  const scale =
    sign * Math.sqrt(x.candidates.squaredLength.high) * Math.sqrt(y.candidates.squaredLength.high);
  const quad = build.typed(
    { kind: 'call', name: 'quad', arguments: [v, draft.parameter(matrix, size)] },
    'quadratic',
  );
  const [rowNames, columnNames] = form.vectors.map(({ unknown }) => namesOf(unknown, source));
  return {
    summary: `${vectorName} is ${x.candidates.main} above ${y.candidates.main}, for the matrix [[0, A], [A', 0]]`,
    sides: { rows: m, rowNames, columnNames },
    instance: draft.instance([build.times(build.number(scale), quad)], rows),
    back: (point) => separated(point, [vectorName, markerName], halves, matrix),
  };
}

function requireEmbeddable({ vectors, quadratic }: NaturalForm, { model }: Instance, size: number): void {
  const { span } = quadratic.objective;
  if (model.rounding) {
    const message = 'the product of two vectors is solved exactly, and has no rounding';
    throw unsupported({ span: model.rounding.span, message, help: 'remove this line' });
  }
  const [sign] = vectors.flatMap((vector) => vector.sign ?? []);
  if (sign) {
    throw unsupported({
      span: sign.span,
      message:
        'with non-negative loadings, the best product of two vectors is no singular value, and is not solved',
      help: 'remove it; where the matrix has no negative entry, the answer is non-negative without it',
    });
  }
  // v may lie in one half, and so cannot show that the other has a vector that meets its equations.
  const [equation] = vectors.flatMap(({ equations }) => equations);
  if (equation) {
    throw unsupported({
      span: equation.row.span,
      message: 'the product of two vectors is not solved under an equation on several loadings',
      help: 'remove it; single loadings may be fixed at 0',
    });
  }
  if (size <= LARGEST_EMBEDDED) return;
  throw unsupported({
    span,
    message: `this matrix has ${size} rows and columns together, over the limit of ${LARGEST_EMBEDDED.toLocaleString('en-US')}`,
    help: 'keep fewer rows or columns: it is solved as one dense symmetric matrix of that size',
  });
}

function aliasOf({ marker, needsOwnMarker, candidates: { cardinality, count } }: Vector): string | undefined {
  if (!marker || needsOwnMarker || marker.part || marker.declaration.bounds || cardinality < count.high)
    return undefined;
  return marker.declaration.name;
}

/** sign × B. The value of x'Ay is symmetric about 0, so its minimum is found as a maximum. */
function embedding({ vectors: [x, y], quadratic }: NaturalForm, sign: number, span: Span): DenseSymmetric {
  const [m, n] = [x.candidates.size, y.candidates.size];
  const [row, column] = [m, n].map((size) => positions(number(size)));
  const weights = quadratic.products.map((term) => {
    const places = term.entries.map(({ positions: [place] }) => place);
    const targets = term.entries.map(({ name }) => (name === x.candidates.main ? row.at : column.at));
    return weightWhere(term, places, targets, Math.max(m, n));
  });
  const [formula, indices] = [add(...weights), [row.index, column.index]];
  const { at } = formulaTable(formula, indices, [m, n]);
  const size = m + n;
  const entries = new Float64Array(size * size);
  for (let i = 0; i < m; i++) {
    for (let j = m; j < size; j++) {
      const entry = sign * at(i + 1, j - m + 1) + 0;
      if (!Number.isFinite(entry)) {
        throw unsupported({
          span,
          message: 'this matrix has an entry that is not finite',
          help: 'scale the data down',
        });
      }
      entries[i * size + j] = entries[j * size + i] = entry;
    }
  }
  return withRadii({ kind: 'dense', size, entries }, formula, indices, [m, n], span);
}

function rowsOf(half: Half, marks: Expression, { replaced, quadratic, split }: NaturalForm): Constraint[] {
  const { marker, alias, link, lengths, budgets, cards, zeros, candidates } = half;
  const rows = cards
    .filter(({ high }) => high < candidates.count.high)
    .map((limit) => limitRow(limit, (build) => build.call('sum', marks)));
  // v may lie in one half, but a unit x needs a feature. Where only a budget binds, the way back can mark one.
  const length = lengths.find(({ low }) => low > 0);
  const withFeature = (): Constraint[] => {
    const build = length && builderFor(length.row);
    return build ? [...rows, build.row([], build.call('sum', marks), '>=', build.number(1))] : rows;
  };
  if (!marker || !link) return zeros.length > 0 ? withFeature() : rows;

  const passing = budgets.filter(({ row }) => replaced.has(row.origin));
  rows.push(...passing.map((limit) => limitRow(limit, (build) => build.call('sum', build.vector(marker)))));
  const linking = builderFor(link);
  if (!alias) rows.push(linking.row([], marks, '<=', linking.vector(marker)));

  const isBound = split.instance.rows.some(
    (row) =>
      !replaced.has(row.origin) &&
      row.origin !== marker.declaration &&
      !budgets.some((budget) => budget.row === row) &&
      variablesOf(row).includes(marker.declaration.name),
  );
  return alias && !isBound && !quadratic.rest && zeros.length === 0 ? rows : withFeature();
}

/** Each half of v at its own full length, with the signs that make x'Ay non-negative. That is at least v'Bv. */
function separated(
  point: Point,
  names: readonly string[],
  halves: readonly Half[],
  matrix: DenseSymmetric,
): Point {
  const result = new Map(point);
  const [x, y] = halves.map(({ start, alias, candidates: { size, squaredLength } }) => {
    const [entries, marks] = names.map((name) =>
      Float64Array.from({ length: size }, (_, at) => point.get(name)?.at(start + at + 1, 1) ?? 0),
    );
    if (squaredLength.low > 0 && entries.every((entry) => entry === 0)) {
      const feature = Math.max(marks.indexOf(1), 0);
      entries[feature] = marks[feature] = 1;
    }
    if (alias) result.set(alias, vectorTable(marks));
    const length = entries.reduce((sum, entry) => Math.hypot(sum, entry), 0) || 1;
    return entries.map((entry) => (entry / length) * Math.sqrt(squaredLength.high));
  });
  let value = 0;
  x.forEach((left, i) => {
    if (left !== 0)
      y.forEach((right, j) => (value += left * matrix.entries[i * matrix.size + x.length + j] * right));
  });
  const signed = [x, value < 0 ? y.map((entry) => -entry) : y];
  halves.forEach(({ unknown }, at) => result.set(unknown.declaration.name, vectorTable(signed[at])));
  return result;
}
