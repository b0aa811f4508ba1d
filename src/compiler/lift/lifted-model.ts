/**
 * Writes problem (5) in the language's own syntax. With x'x <= c and at most k non-zeros, |x_i x_j| is at most c
 * on the diagonal and c / 2 off it, and Σ_j |x_i x_j| <= c sqrt(k). These are the link and row constraints.
 * Problem (20) adds ‖x x'‖₁ <= c k, and the row cones Σ_j (x_i x_j)² <= c x_i² z_i.
 */
import type { Constraint, Declaration, Expression, Model, Objective, Parameter } from '../../dsl/syntax.js';
import type { Binder, Relation, Shape, Size, Span, Variable } from '../../dsl/syntax.js';
import type { Data } from '../bind/data.js';
import type { Instance } from '../flatten/instance.js';
import type { Row } from '../flatten/rows.js';
import { mentions } from '../mentions.js';
import { symmetricTable } from '../scalar/table.js';
import type { Limit } from '../structure/budget.js';
import { type Multiple, multipleOf, writtenOut } from '../structure/matrix.js';
import type { Support } from '../structure/support.js';
import { Builder } from './builder.js';
import type { Quadratic } from './quadratic.js';

export interface Plan extends Support {
  readonly vector: Variable;
  /** The user's own z, if x is linked to one. */
  readonly marker?: Variable;
  readonly quadratic: Quadratic;
  /** Limits on card(x). */
  readonly cards: readonly Limit[];
  readonly isReplaced: (constraint: Constraint) => boolean;
}

export interface Lifted {
  readonly model: Model;
  readonly data: Data;
  readonly matrixName: string;
  readonly markerName: string;
  /** The matrix whose form in x is to be made large, whatever the sense of the objective. */
  readonly gain: Multiple;
  /** The further rows of (20). They cut off no x x'. */
  readonly validRows: readonly Constraint[];
}

export function liftedModel({ model, data }: Instance, plan: Plan): Lifted {
  const { vector, marker, quadratic } = plan;
  const fresh = nameSupply(model, data);
  const [size] = vector.type.sizes;
  const length: Size = size.kind === 'name' ? { constant: 0, terms: new Map([[size.name, 1]]) } : undefined;
  const square: Shape = { kind: 'matrix', rows: length, columns: length, symmetric: true };
  const { span } = vector;
  const declared = (name: string, base: 'psd' | 'binary' | 'symmetric'): Omit<Variable, 'kind'> => ({
    span,
    name,
    type: { span, base, sizes: [size] },
  });

  const [matrixName, markerName] = [fresh('X'), marker?.name ?? fresh('z')];
  const build = new Builder(span);
  const X = build.name(matrixName, 'variable', square);
  const z = build.name(markerName, 'variable', { kind: 'vector', length });
  const added: Declaration[] = [{ kind: 'variable', ...declared(matrixName, 'psd') }];
  if (!marker) added.push({ kind: 'variable', ...declared(markerName, 'binary') });

  // W is a parameter of the source model, or else becomes a new one.
  const values = new Map(data.values);
  const { matrix, factor } = multipleOf(quadratic.form) ?? {
    matrix: writtenOut(quadratic.form, quadratic.objective.span),
    factor: 1,
  };
  const given = [...values].find(([, value]) => typeof value !== 'number' && value.symmetric === matrix);
  const weights = given?.[0] ?? fresh('W');
  if (!given) {
    values.set(weights, symmetricTable(matrix));
    added.unshift({ kind: 'parameter', ...declared(weights, 'symmetric') } satisfies Parameter);
  }

  const isKept = (declaration: Declaration): boolean =>
    declaration !== vector &&
    !(declaration.kind === 'definition' && mentions(model, [declaration.body]).has(vector));
  const { links, validRows } = supportRows(plan, X, z, [fresh('i'), fresh('j')]);
  const lifted: Model = {
    ...model,
    declarations: [...model.declarations.filter(isKept), ...added],
    objective: liftedObjective(quadratic, factor, build.name(weights, 'parameter', square), X),
    constraints: [
      ...plan.lengths.map((limit) => limitRow(limit, 'trace', X)),
      ...[...plan.budgets, ...plan.cards].map((limit) => limitRow(limit, 'sum', z)),
      ...links,
      ...model.constraints.filter((constraint) => !plan.isReplaced(constraint)),
    ],
  };
  const gain = { matrix, factor: quadratic.objective.sense === 'maximize' ? factor : -factor };
  return { model: lifted, data: { ...data, values }, matrixName, markerName, gain, validRows };
}

/** Names that clash with nothing declared. The lift's indices stay inside its own rows. */
function nameSupply({ declarations }: Model, { values }: Data): (wanted: string) => string {
  const taken = new Set([...declarations.map(({ name }) => name), ...values.keys()]);
  return (wanted) => {
    let name = wanted;
    for (let suffix = 2; taken.has(name); suffix++) name = `${wanted}${suffix}`;
    taken.add(name);
    return name;
  };
}

function liftedObjective(
  { objective, constant, rest }: Quadratic,
  factor: number,
  W: Expression,
  X: Expression,
): Objective {
  const build = new Builder(objective.span);
  let expression = build.times(build.number(factor), build.call('dot', W, X));
  if (constant !== 0) expression = build.plus(expression, build.number(constant));
  return { ...objective, expression: rest ? build.plus(expression, rest) : expression };
}

/** The span and the name that a new row takes from the row that it replaces. */
function heading({ span, origin }: Row): { span: Span; name?: string } {
  return { span, name: 'relation' in origin ? origin.name : undefined };
}

function limitRow({ row, low, high }: Limit, total: 'trace' | 'sum', operand: Expression): Constraint {
  const build = new Builder(row.span);
  const operator = row.relation === 'zero' ? '==' : low === -Infinity ? '<=' : '>=';
  const right = build.number(operator === '>=' ? low : high);
  const relation: Relation = { span: row.span, operator, left: build.call(total, operand), right };
  return { ...heading(row), lazy: false, domain: { binders: [] }, relation };
}

function supportRows(
  plan: Plan,
  X: Expression,
  z: Expression,
  indices: readonly string[],
): { links: Constraint[]; validRows: Constraint[] } {
  const { vector, candidates, link, cards } = plan;
  const source = link ?? cards.at(0)?.row;
  const { span, name } = source ? heading(source) : { span: vector.span, name: undefined };
  const build = new Builder(span);
  const [i, j] = indices.map((index) => build.name(index, 'index'));
  const [overI, overJ] = indices.map((index) => build.binder(index, vector.type.sizes[0]));
  const row = (binders: readonly Binder[], left: Expression, right: Expression): Constraint => {
    const relation: Relation = { span, operator: '<=', left, right };
    return { span, name, lazy: false, domain: { binders }, relation };
  };
  const marked = (weight: Expression): Expression => build.times(weight, build.entry(z, i));
  const total = (body: Expression, ...binders: Binder[]): Expression =>
    build.typed({ kind: 'reduction', name: 'sum', body, domain: { binders } }, 'convex', 'nonnegative');

  const [c, k] = [candidates.squaredLength.high, candidates.count.high];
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
      row([overI, overJ], size, marked(M)),
      row([overI], total(size, overJ), marked(build.number(c * Math.sqrt(k)))),
    ],
    validRows: [
      row([], total(size, overI, overJ), build.number(c * k)),
      row([overI], total(square, overJ), product),
    ],
  };
}
