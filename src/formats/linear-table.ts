/** A problem as the LP and MPS writers need it: named linear rows, and bounds that every solver accepts. */
import {
  constantOf,
  isLinear,
  type Affine,
  type ConicConstraint,
  type ConicProblem,
} from '../problem/conic.js';
import { NO_LIMIT } from './linear-draft.js';
import { safeNames } from './names.js';
import { atMost } from './output.js';
import { FormatError, negated } from './program.js';

export const OBJECTIVE_NAME = 'objective';

export interface TableRow extends Pick<Affine, 'columns' | 'values'> {
  readonly name: string;
  readonly relation: '<=' | '>=' | '=';
  readonly rightSide: number;
}

export interface TableColumn {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  readonly integer: boolean;
  readonly cost: number;
}

export function linearTable(
  problem: ConicProblem,
  objective: Affine,
): { columns: TableColumn[]; rows: TableRow[] } {
  const conic = problem.constraints.find((constraint) => !isLinear(constraint));
  if (conic) {
    throw new FormatError(
      `LP and MPS files hold only linear constraints, but '${conic.name}' needs a ${conic.cone} cone. ` +
        'Export to a .cbf or .dat-s file instead.',
    );
  }
  const constraints = [...problem.constraints];
  const integers = new Set(problem.integers);
  const costs = new Float64Array(problem.names.length);
  objective.columns.forEach((column, t) => (costs[column] = objective.values[t]));

  // GLPK stops with an error at a fractional bound on an integer, at bounds that cross, and at a file with no rows.
  const columns = safeNames(problem.names).map((name, column): TableColumn => {
    const integer = integers.has(column);
    const lower = checked(integer ? Math.ceil(problem.lower[column]) : problem.lower[column], name);
    const upper = checked(integer ? Math.floor(problem.upper[column]) : problem.upper[column], name);
    if (lower > upper)
      constraints.push({ name: `${name}_upper`, cone: 'nonnegative', rows: [atMost(column, upper)] });
    return { name, lower, upper: lower > upper ? Infinity : upper, integer, cost: costs[column] };
  });
  if (constraints.length === 0)
    constraints.push({ name: 'always', cone: 'nonnegative', rows: [constantOf(0)] });

  const names = safeNames([OBJECTIVE_NAME, ...constraints.map(({ name }) => name)]);
  return { columns, rows: constraints.map((constraint, at) => rowOf(constraint, names[at + 1])) };
}

/** A row that opens with a minus is turned round, so that k − Σz >= 0 reads Σz <= k. */
function rowOf({ cone, rows: [row] }: ConicConstraint, name: string): TableRow {
  const turned = cone !== 'zero' && row.values[0] < 0;
  const { columns, values, constant } = turned ? negated(row) : row;
  const relation = cone === 'zero' ? '=' : turned ? '<=' : '>=';
  return { name, columns, values, relation, rightSide: checked(-constant, name) };
}

function checked(limit: number, name: string): number {
  if (Math.abs(limit) < NO_LIMIT || !Number.isFinite(limit)) return limit;
  throw new FormatError(
    `'${name}' has the limit ${limit}, which LP and MPS readers take for infinity. ` +
      'Remove the limit, rescale the model, or export to a .cbf file.',
  );
}
