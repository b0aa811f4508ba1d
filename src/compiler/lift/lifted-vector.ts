/**
 * Writes problem (5) for one vector, in the language's own syntax. With x'x <= c and at most k non-zeros, |x_i x_j| is
 * at most c on the diagonal and c / 2 off it, and Σ_j |x_i x_j| <= c sqrt(k). These are the link and row constraints.
 * Problem (20) adds ‖x x'‖₁ <= c k, and the row cones Σ_j (x_i x_j)² <= c x_i² z_i.
 */
import type { Binder, Constraint, Expression } from '../../dsl/syntax.js';
import { valueAt } from '../flatten/split.js';
import type { Point, Table } from '../scalar/table.js';
import { multipleOf, writtenOut } from '../structure/matrix.js';
import { formOf } from '../structure/weights.js';
import { Builder, VECTOR } from './builder.js';
import { bestOnSupport, factorOf, supportOf } from './component.js';
import { builderFor, type Draft, limitRow } from './draft.js';
import type { NaturalForm, Vector } from './natural-form.js';

export interface LiftedVector {
  readonly vector: Vector;
  readonly matrixName: string;
  readonly markerName: string;
  /** Its part of the objective. */
  readonly term: Expression;
  readonly rows: readonly Constraint[];
  /** The further rows of (20), and X >= 0 where x >= 0. They cut off no x x'. */
  readonly validRows: readonly Constraint[];
  /** x, from a point where X = x x'. */
  readonly factor: (point: Point) => Table | undefined;
  /** x, from any point. */
  readonly best: (point: Point) => Table | undefined;
}

export function liftedVector(
  vector: Vector,
  { quadratic, replaced }: NaturalForm,
  draft: Draft,
): LiftedVector {
  const { unknown, candidates, lengths, budgets, cards, equations } = vector;
  const marker = vector.needsOwnMarker ? undefined : vector.marker;
  const { name, span, type } = unknown.declaration;
  const [size] = type.sizes;
  const { objective, products } = quadratic;
  const own = products.filter(({ entries }) => entries[0].name === name);
  const form = formOf(own, name, candidates.size);
  if (!form) throw new Error(`the objective is no quadratic form in ${name}`);
  const { matrix, factor } = multipleOf(form) ?? { matrix: writtenOut(form, objective.span), factor: 1 };
  const gain = { matrix, factor: objective.sense === 'maximize' ? factor : -factor };

  const W = draft.parameter(matrix, size);
  const [matrixName, markerName] = [draft.fresh('X'), marker?.declaration.name ?? draft.fresh('z')];
  const X = draft.variable(matrixName, 'psd', size);
  const z = marker ? new Builder(span).vector(marker) : draft.variable(markerName, 'binary', size);
  const written = vector.marker ? new Builder(span).vector(vector.marker) : z;
  const count = (build: Builder): Expression => build.call('sum', z);
  const { links, validRows } = supportRows(vector, X, z, [draft.fresh('i'), draft.fresh('j')]);
  const build = new Builder(objective.span);
  return {
    vector,
    matrixName,
    markerName,
    term: build.times(build.number(factor), build.call('dot', W, X)),
    rows: [
      ...lengths.map((limit) => limitRow(limit, (build) => build.call('trace', X))),
      // A budget that mentions x in passing has to stay, in some form.
      ...budgets
        .filter(({ row }) => replaced.has(row.origin))
        .map((limit) => limitRow(limit, (build) => build.call('sum', written))),
      ...(vector.needsOwnMarker ? rowsBelow(written, z, vector) : []),
      // The user's z may be 1 outside the support, so card(x) does not limit it.
      ...cards
        .filter(({ high }) => !marker || high < candidates.count.high)
        .map((limit) => limitRow(limit, marker ? (build) => supportSize(X, build) : count)),
      ...links,
      ...draft.zeroRows(vector, z),
      ...draft.equationRows(vector, X),
    ],
    validRows,
    factor: (point) => {
      const table = point.get(matrixName);
      return table && factorOf(table);
    },
    best: (point) => {
      const [table, marks] = [point.get(matrixName), marker ? valueAt(marker, point) : point.get(markerName)];
      const support = table && marks && supportOf(marks, table, candidates.cardinality);
      return support && bestOnSupport(support, gain, candidates, equations);
    },
  };
}

/** The lift's own marker lies below the user's, and so within its upper limits. */
function rowsBelow(written: Expression, own: Expression, { link, budgets }: Vector): Constraint[] {
  const limits = budgets
    .filter(({ high }) => high < Infinity)
    .map(({ row, high }) => {
      const build = builderFor(row);
      return build.row([], build.call('sum', own), '<=', build.number(high));
    });
  return link ? [builderFor(link).row([], own, '<=', written), ...limits] : limits;
}

function supportSize(X: Expression, build: Builder): Expression {
  const diagonal = build.typed({ kind: 'call', name: 'diag', arguments: [X] }, 'affine', 'unknown', VECTOR);
  return build.typed({ kind: 'call', name: 'card', arguments: [diagonal] }, 'cardinality', 'nonnegative');
}

function supportRows(
  { unknown: { declaration }, candidates, link, cards, sign }: Vector,
  X: Expression,
  z: Expression,
  indices: readonly string[],
): { links: Constraint[]; validRows: Constraint[] } {
  const source = link ?? cards.at(0)?.row;
  const span = source?.span ?? declaration.span;
  const build = source ? builderFor(source) : new Builder(span);
  const [i, j] = indices.map((index) => build.name(index, 'index'));
  const [overI, overJ] = indices.map((index) => build.binder(index, declaration.type.sizes[0]));
  const marked = (weight: Expression): Expression => build.times(weight, build.entry(z, i));
  const total = (body: Expression, ...binders: Binder[]): Expression =>
    build.typed({ kind: 'reduction', name: 'sum', body, domain: { binders } }, 'convex', 'nonnegative');

  const [c, k] = [candidates.squaredLength.high, candidates.cardinality];
  const [size, square] = (['abs', 'square'] as const).map((f) => build.call(f, build.entry(X, i, j)));
  const condition = { span, kind: 'compare', operator: '==', left: i, right: j } as const;
  const M = build.typed(
    { kind: 'if', condition, then: build.number(c), otherwise: build.number(c / 2) },
    'constant',
    'nonnegative',
  );
  const product = build.typed(
    { kind: 'binary', operator: '*', left: build.entry(X, i, i), right: marked(build.number(c)) },
    'quadratic',
  );
  return {
    links: [
      build.row([overI, overJ], size, '<=', marked(M)),
      build.row([overI], total(size, overJ), '<=', marked(build.number(c * Math.sqrt(k)))),
    ],
    validRows: [
      build.row([], total(size, overI, overJ), '<=', build.number(c * k)),
      build.row([overI], total(square, overJ), '<=', product),
      ...(sign
        ? [
            builderFor(sign).row(
              [overI, build.binder(indices[1], i)],
              build.entry(X, i, j),
              '>=',
              build.number(0),
            ),
          ]
        : []),
    ],
  };
}
