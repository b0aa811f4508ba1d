/** Side constraints as the engine takes them, and as it holds them. */

/** lower <= Σ values[t] × z[columns[t]] <= upper, where either side may be infinite. Each column appears once. */
export interface Row {
  readonly name: string;
  readonly columns: readonly number[];
  readonly values: readonly number[];
  readonly lower: number;
  readonly upper: number;
}

/** Rows on a binary z of this size, whose first entries mark the features. */
export interface Side {
  readonly size: number;
  readonly rows: readonly Row[];
}

/** Σ values[t] × z[columns[t]] <= limit, with the tolerance folded in. The values ascend, and none is zero. */
export interface Inequality {
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly limit: number;
}

/** A row may be passed by this share of its size: of its limit and the terms that z takes, all in magnitude. */
export const ROW_TOLERANCE = 1e-9;

/** Implied rows are as long as a budget, and every node reads them. */
const MOST_IMPLIED = 8;

function inequalityOf(columns: ArrayLike<number>, values: readonly number[], limit: number): Inequality {
  const terms = [...values.keys()]
    .filter((t) => values[t] !== 0)
    .sort((left, right) => values[left] - values[right]);
  return {
    columns: Int32Array.from(terms, (t) => columns[t]),
    values: Float64Array.from(terms, (t) => values[t]),
    limit,
  };
}

function loosened({ columns, values, limit }: Inequality): Inequality {
  return {
    columns,
    values: values.map((value) => value - ROW_TOLERANCE * Math.abs(value)),
    limit: limit * (1 + Math.sign(limit) * ROW_TOLERANCE),
  };
}

/**
 * A demand for q features of a set spends at least q times their least cost from any budget that covers them. Taking
 * that out leaves a row that shows what the others can have: k − q picks, say.
 */
function remainderOf(budget: Inequality, demand: Inequality): Inequality | undefined {
  const members = new Set(demand.columns);
  const costs = budget.values.filter((_, t) => members.has(budget.columns[t]));
  if (costs.length < members.size) return undefined;
  const [least] = costs;
  const values = Array.from(
    budget.values,
    (value, t) => value - (members.has(budget.columns[t]) ? least : 0),
  );
  if (values.every((value) => value === 0)) return undefined;
  const spent = (least * demand.limit) / demand.values[0];
  // It must admit every z that the two admit within their tolerances.
  const margin = 4 * ROW_TOLERANCE * (Math.abs(budget.limit) + spent);
  return inequalityOf(budget.columns, values, budget.limit - spent + margin);
}

function impliedBy(rows: readonly Inequality[]): Inequality[] {
  const budgets = rows.filter(({ values }) => values[0] > 0).toReversed();
  const demands = rows
    .filter(
      ({ values, limit }) => limit < 0 && values.length > 1 && values[0] < 0 && values[0] === values.at(-1),
    )
    .sort((left, right) => right.limit / right.values[0] - left.limit / left.values[0]);
  return demands
    .slice(0, MOST_IMPLIED)
    .flatMap((demand) =>
      budgets.slice(0, MOST_IMPLIED).flatMap((budget) => remainderOf(budget, demand) ?? []),
    )
    .slice(0, MOST_IMPLIED);
}

/** Each finite side of each row, the shortest first, and then a few rows that pairs of them imply. */
export function inequalitiesOf(rows: readonly Row[]): Inequality[] {
  const given = rows
    .flatMap(({ columns, values, lower, upper }) => [
      inequalityOf(columns, values, upper),
      inequalityOf(
        columns,
        values.map((value) => -value),
        -lower,
      ),
    ])
    .filter(({ limit }) => limit < Infinity)
    .sort((left, right) => left.columns.length - right.columns.length);
  return [...given, ...impliedBy(given)].map(loosened);
}
