/**
 * An exact pass: the model is shown to be the relaxation of Table 5,
 *
 *     maximise scale × ⟨Σ, X⟩ + offset    with    trace X = 1,  Σ_j X_ij² <= X_ii z_i,  0 <= z <= 1,
 *                                                 Σ z_i <= k,  ‖X‖₁ <= k.
 *
 * Each of these must be stated, and every other row must hold on all of that set, where X need not be semidefinite
 * and z is fractional. The rest of the set implies both limits for k = p, so a larger or missing limit counts as p.
 */
import type { Span } from '../../dsl/syntax.js';
import { isTrueOfData } from '../flatten/data-rows.js';
import type { Instance } from '../flatten/instance.js';
import { describeRow, type Row } from '../flatten/rows.js';
import { type Pass, type RowRecognition, unsupported, type Verdict } from '../pass.js';
import { goalOf, requireComputable, unreadableObjective } from '../recognise/reading.js';
import { add, and, less, one, positions, zero } from '../scalar/algebra.js';
import { ONE } from '../scalar/interval.js';
import { number } from '../scalar/scalar.js';
import { counterexample } from '../scalar/search.js';
import { type Limit, snapped } from '../structure/budget.js';
import { lengthsOn } from '../structure/length.js';
import { positiveMultipleOf } from '../structure/matrix.js';
import { isImpliedByRowCones } from '../structure/redundancy.js';
import { type Statement, statementOf } from '../structure/terms.js';
import { formOf, weightWhere } from '../structure/weights.js';
import { boundsOf, budgetsOf, type Covering, spreadsOf } from './limits.js';
import type { Parts } from './parts.js';
import { conedFeature } from './row-cones.js';

export function recogniseRows(parts: Parts): Pass<RowRecognition> {
  return { name: 'recognise', effect: 'exact', apply: (instance) => apply(instance, parts) };
}

function apply(instance: Instance, parts: Parts): RowRecognition {
  const { main, marker, size } = parts;
  const statements = instance.rows.filter((row) => !isTrueOfData(row)).map(statementOf);
  const { span, terms, constant } = goalOf(instance);
  const form = formOf(terms, main, size);
  if (!form) throw unreadableObjective(span);
  const { rounding } = instance.model;
  if (rounding?.method === 'gaussian') {
    throw refusal(rounding.span, 'it is rounded by sampling', `write \`round ${marker} by top(k)\``);
  }

  const cones = requireCones(statements, parts);
  requireBounds(statements, parts);
  const traces = requireUnitTrace(statements, parts);
  const [budgets, spreads] = [budgetsOf(statements, parts), spreadsOf(statements, parts)];
  const cardinality = sharedLimit(budgets, spreads, parts);
  const defining = [...cones, ...traces, ...budgets, ...spreads].map(({ row }) => row);
  const count = { low: 1, high: cardinality };
  const candidates = { main, marker, size, squaredLength: ONE, count, cardinality };
  const extra = statements.find(
    (statement) => !defining.includes(statement.row) && !isImpliedByRowCones(statement, candidates),
  );
  if (extra) throw extraRow(extra.row);

  const { matrix, factor: scale } = positiveMultipleOf(form, span);
  const problem = { kind: 'row-relaxation', matrix, cardinality, scale, offset: constant } as const;
  requireComputable(problem, span);
  const summary = `${main} has trace 1 and a cone for each row: the row relaxation for ${cardinality} of ${size} features`;
  return { kind: 'recognised', summary, problem };
}

function refusal(span: Span, cause: string, help: string, code?: string): Verdict {
  return unsupported({
    span,
    message: `this is not the row relaxation: ${cause}`,
    help,
    ...(code && { code }),
  });
}

function extraRow(row: Row): Verdict {
  const cause = `${describeRow(row)} may cut off one of its points`;
  return refusal(
    row.span,
    cause,
    'remove it, to solve the relaxation without a matrix variable',
    'extra-row',
  );
}

/** The first feature of which no instance of any of the rows speaks. */
function firstUncovered(coverings: readonly Covering[], size: number): number | undefined {
  const wanted = positions(number(size));
  const instances = coverings.map(({ row: { ranges, guard }, feature, test }) =>
    weightWhere({ ranges, coefficient: and(guard, test), entries: [] }, [feature], [wanted.at], size),
  );
  return counterexample([wanted], less(zero, add(...instances)))?.get(wanted.index);
}

function requireCones(statements: readonly Statement[], parts: Parts): Covering[] {
  const { matrix, main, marker, size } = parts;
  const cones = statements.flatMap((statement) => {
    const feature = conedFeature(statement, parts);
    return feature ? [{ row: statement.row, feature, test: one }] : [];
  });
  const missed = firstUncovered(cones, size);
  if (missed === undefined) return cones;
  const help = `add \`sum(square(${main}[i, :])) <= ${main}[i, i] * ${marker}[i]\` for each i`;
  throw refusal(matrix.declaration.span, `no cone is seen for row ${missed} of ${main}`, help);
}

function requireBounds(statements: readonly Statement[], parts: Parts): void {
  const { lower, upper } = boundsOf(statements, parts);
  const missed = firstUncovered(lower, parts.size) ?? firstUncovered(upper, parts.size);
  if (missed === undefined) return;
  const cause = `nothing is seen to keep ${parts.marker}[${missed}] between 0 and 1`;
  throw refusal(parts.vector.declaration.span, cause, 'declare it `in [0, 1]`');
}

function requireUnitTrace(statements: readonly Statement[], { matrix, main }: Parts): Limit[] {
  const limits = lengthsOn(matrix, statements);
  const [low, high] = [
    Math.max(...limits.map(({ low }) => low)),
    Math.min(...limits.map(({ high }) => high)),
  ];
  if (snapped(low) === 1 && snapped(high) === 1) return limits;
  const span = limits.at(0)?.row.span ?? matrix.declaration.span;
  throw refusal(span, `the trace of ${main} is not fixed at 1`, `write \`trace(${main}) == 1\``);
}

function sharedLimit(budgets: readonly Limit[], spreads: readonly Limit[], parts: Parts): number {
  const { main, marker, size } = parts;
  const [budget, spread] = [budgets, spreads].map((limits) =>
    Math.min(size, ...limits.map(({ high }) => high)),
  );
  if (budget === spread && Number.isInteger(budget) && budget >= 1) return budget;
  const tightest = [...budgets, ...spreads].find(({ high }) => high === Math.min(budget, spread));
  throw refusal(
    tightest?.row.span ?? parts.vector.declaration.span,
    `sum(${marker}) may reach ${budget} and norm1(${main}) ${spread}`,
    'limit both by one positive integer',
  );
}
