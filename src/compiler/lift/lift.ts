/**
 * From the natural form (1) to the semidefinite form (5), exact. X takes the place of x x':
 *
 *     x'Σx → ⟨Σ, X⟩        x'x = c → trace(X) = c        card(x) <= k, or z_i = 0 ⇒ x_i = 0 → links to z
 *
 * Each x gives a feasible X. For a fixed z, a linear objective over the semidefinite matrices of one trace is
 * best at rank one, so dropping the rank loses nothing, whatever else the model asks of z. That argument allows
 * no other constraint on x, unless it is redundant.
 */
import type { Constraint, Expression, Variable } from '../../dsl/syntax.js';
import { type Instance, instantiate, type Unknown } from '../flatten/instance.js';
import { type Row, variablesOf } from '../flatten/rows.js';
import { expressionsOf, mentions } from '../mentions.js';
import { type Pass, type Rewrite, type Rewritten, type Skipped, unsupported } from '../pass.js';
import { variablesIn } from '../scalar/scalar.js';
import type { Table } from '../scalar/table.js';
import { budgetsOn, type Limit } from '../structure/budget.js';
import { lengthsOn } from '../structure/length.js';
import { isRedundant } from '../structure/redundancy.js';
import { accountFor, markersFor, readSupport, requireFeature, type Support } from '../structure/support.js';
import { type Statement, statementOf } from '../structure/terms.js';
import { bestOnSupport, factorOf } from './component.js';
import { liftedModel } from './lifted-model.js';
import { type Quadratic, quadraticIn } from './quadratic.js';

export const lift: Pass<Rewritten | Skipped> = { name: 'lift', effect: 'exact', apply };

function apply(instance: Instance): Rewritten | Skipped {
  const { objective } = instance.model;
  for (const vector of instance.unknowns.values()) {
    const isReal = vector.sizes.length === 1 && vector.declaration.type.base === 'real';
    const quadratic = objective && isReal ? quadraticIn(vector, objective, instance) : undefined;
    if (quadratic && lengthsOn(vector, instance.rows.map(statementOf)).length > 0)
      return liftVector(vector, quadratic, instance);
  }
  return {
    kind: 'skipped',
    summary: 'the objective is no quadratic form in a real vector of limited length',
  };
}

function liftVector(vector: Unknown, quadratic: Quadratic, instance: Instance): Rewritten {
  const { model } = instance;
  const { declaration } = vector;
  const uses = (expressions: readonly Expression[]): boolean => mentions(model, expressions).has(declaration);
  const { rounding } = model;
  if (rounding && (rounding.variable === declaration.name || uses(rounding.arguments))) {
    const message = `${declaration.name} cannot be rounded, since the objective is quadratic in it`;
    throw unsupported({ span: rounding.span, message, help: 'remove this line' });
  }
  const replaced = new Set<Row['origin']>([
    declaration,
    ...model.constraints.filter((c) => uses(expressionsOf(c))),
  ]);
  const statements = instance.rows.map(statementOf);
  const own = statements.filter(({ row }) => replaced.has(row.origin));

  const marker = markersFor(vector, instance).linked.at(0);
  const cards = budgetsOn(vector, own, instance).filter(({ low }) => low <= 0);
  const support = readSupport(vector, marker, statements, instance);
  const { count } = support.candidates;
  const most = Math.min(count.high, ...cards.map(({ high }) => high));
  const candidates = { ...support.candidates, count: { low: count.low, high: most } };
  requireFeature(cards, candidates);
  if (marker && most < count.high) {
    const others = statements.filter(({ row }) => !replaced.has(row.origin));
    requireSpareMarker(marker.declaration, others, { ...support, candidates }, cards, instance);
  }
  accountFor(
    own,
    [...support.lengths, ...support.budgets, ...cards].map(({ row }) => row),
    candidates,
  );

  const lifted = liftedModel(instance, {
    ...support,
    vector: declaration,
    marker: marker?.declaration,
    quadratic,
    cards,
    candidates,
    // A budget that mentions x in passing has to stay, in some form.
    budgets: support.budgets.filter(({ row }) => replaced.has(row.origin)),
    isReplaced: (constraint: Constraint) => replaced.has(constraint),
  });
  const { matrixName, markerName, gain } = lifted;
  const rewrite = (
    added: readonly Constraint[],
    from: string,
    vectorOf: (table: Table) => Table,
  ): Rewrite => ({
    instance: instantiate(
      { ...lifted.model, constraints: [...lifted.model.constraints, ...added] },
      lifted.data,
    ),
    back: (point) => {
      const kept = [...point].filter(([name]) => instance.unknowns.has(name));
      const found = [...point].filter(([name]) => name === from);
      return new Map([...kept, ...found.map(([, table]) => [declaration.name, vectorOf(table)] as const)]);
    },
  });
  return {
    kind: 'rewritten',
    summary: `${matrixName} stands for ${declaration.name} ${declaration.name}', and ${markerName} marks its support`,
    ...rewrite([], matrixName, factorOf),
    forSolver: () =>
      rewrite(lifted.validRows, markerName, (marks) => bestOnSupport(marks, gain, candidates.squaredLength)),
  };
}

/** card(x) <= k may become sum(z) <= k only where nothing gains from a z that is 1 outside the support. */
function requireSpareMarker(
  { name }: Variable,
  statements: readonly Statement[],
  { budgets, candidates }: Support,
  cards: readonly Limit[],
  { objective }: Instance,
): void {
  const isHarmless = (statement: Statement): boolean =>
    !variablesOf(statement.row).includes(name) ||
    budgets.some(({ row }) => row === statement.row) ||
    isRedundant(statement, candidates);
  const { low, high } = candidates.count;
  if (low <= high && statements.every(isHarmless) && !(objective && variablesIn(objective).includes(name)))
    return;
  throw unsupported({
    span: (cards.find((card) => card.high === high) ?? cards[0]).row.span,
    message: `this limits the support apart from ${name}, which marks it and has constraints or a cost of its own`,
    help: `put the limit on \`sum(${name})\``,
  });
}
