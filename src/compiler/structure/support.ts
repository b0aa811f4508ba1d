/** What the lift and the recogniser both ask of x, or of X: a length, a marked support, and nothing else. */
import type { Instance, Unknown } from '../flatten/instance.js';
import { describeRow, type Row, variablesOf } from '../flatten/rows.js';
import { infeasible, unsupported } from '../pass.js';
import { allowedCounts, budgetsOn, isBinaryVector, type Limit } from './budget.js';
import { allowedLengths, lengthsOn } from './length.js';
import { requireLinks, signRowOf } from './links.js';
import type { Candidates } from './monomial.js';
import { isRedundant } from './redundancy.js';
import type { Statement } from './terms.js';

export interface Support {
  readonly candidates: Candidates;
  readonly lengths: readonly Limit[];
  /** Limits on sum(z). */
  readonly budgets: readonly Limit[];
  /** Limits on card(x), or on card(diag(X)). */
  readonly cards: readonly Limit[];
  /** The first row that ties the support to z. */
  readonly link?: Row;
  /** The first row of those that say x >= 0. */
  readonly sign?: Row;
}

/** The binary vectors as long as `main`, and those of them that share a row with it. */
export function markersFor(main: Unknown, instance: Instance): { linked: Unknown[]; all: Unknown[] } {
  const neighbours = instance.rows.map(variablesOf).filter((names) => names.includes(main.declaration.name));
  const all = [...instance.unknowns.values()].filter(
    (unknown) => unknown.sizes[0] === main.sizes[0] && isBinaryVector(unknown, instance),
  );
  return { all, linked: all.filter(({ declaration }) => neighbours.flat().includes(declaration.name)) };
}

export function readSupport(
  main: Unknown,
  marker: Unknown | undefined,
  statements: readonly Statement[],
  instance: Instance,
): Support {
  const [size] = main.sizes;
  const budgets = marker ? budgetsOn(marker, statements, instance) : [];
  const count = allowedCounts(budgets, size);
  const lengths = lengthsOn(main, statements);
  const squaredLength = allowedLengths(lengths, main);
  const sign = signRowOf(main, statements);
  const isNonnegative = sign !== undefined;
  const link = marker && requireLinks(main, marker, statements, isNonnegative);
  const cards = budgetsOn(main, statements, instance).filter(({ low }) => low <= 0);
  const cardinality = Math.min(count.high, ...cards.map(({ high }) => high));
  const names = { main: main.declaration.name, marker: marker?.declaration.name };
  const candidates = { ...names, size, squaredLength, count, cardinality, isNonnegative };
  requireFeature([...budgets, ...cards], candidates);
  return { candidates, lengths, budgets, cards, link, sign };
}

/** The statements other than the limits that the supports were read from. */
export function beyondLimits(statements: readonly Statement[], supports: readonly Support[]): Statement[] {
  const limits = supports.flatMap(({ lengths, budgets, cards }) => [...lengths, ...budgets, ...cards]);
  return statements.filter(({ row }) => !limits.some((limit) => limit.row === row));
}

/** A budget of no features leaves only x = 0, which a positive length rules out. */
export function requireFeature(budgets: readonly Limit[], { squaredLength }: Candidates): void {
  const empty = budgets.find(({ high }) => high < 1);
  if (!empty) return;
  const reason = `${describeRow(empty.row)} allows no feature`;
  if (squaredLength.low > 0 || empty.high < 0) throw infeasible(`${reason}, and a component needs one`);
  throw unsupported({ span: empty.row.span, message: reason, help: 'allow at least one' });
}

/** The statements that are not provably redundant for any of the components. */
export function unaccounted(
  statements: readonly Statement[],
  components: readonly Candidates[],
): Statement[] {
  return statements.filter(
    (statement) => !components.some((candidates) => isRedundant(statement, candidates)),
  );
}

/** Refuses at each of these statements, if there are any. */
export function refuseExtraRows(statements: readonly Statement[]): void {
  const open = statements
    .map(({ row }) => row)
    .filter((row, at, rows) => rows.findIndex(({ span }) => span === row.span) === at);
  if (open.length === 0) return;
  throw unsupported(
    ...open.map((row) => ({
      code: 'extra-row',
      span: row.span,
      message: `${describeRow(row)} may cut off a sparse component, so this is not plain sparse PCA`,
      help: 'remove it, or loosen it until every vector of the given length on the chosen features satisfies it',
    })),
  );
}
