/** The checker. It trusts the table's numbers, and nothing that the certificate says. */
import type { Table } from '../data/table.js';
import { checkBound } from './bounds.js';
import { Components } from './components.js';
import { demand, hashOf, Rejection, type Certificate, type Claim } from './format.js';
import { cardinalityOf, groupsOf, headcount, type Groups } from './groups.js';
import { matrixOf } from './matrix.js';
import { allowance } from './tree.js';

export interface Checked {
  /** The table's column for each feature, or for each one after the rows of a rectangular matrix. */
  readonly columns: readonly number[];
  /** For each component, a proved lower bound on its value. */
  readonly reached: readonly number[];
}

/** Returns only if every claim is true. Otherwise it throws a Rejection. */
export function checkCertificate({ data, problem, components: claims }: Certificate, table: Table): Checked {
  const shape = (of: { rows: number; columns: number }): string => `${of.rows} × ${of.columns}`;
  demand(shape(data) === shape(table), `it is for ${shape(data)} numbers, and the data has ${shape(table)}`);
  demand(data.sha256 === hashOf(table), 'it is for other data: the hashes of the numbers differ');
  const { matrix, columns } = matrixOf(table, problem.matrix);
  demand(claims.length <= (problem.matrix === 'rectangular' ? 1 : matrix.size), 'it has too many components');
  const groups = claims.map((claim, at) =>
    inComponent(at, () => {
      const allowed = groupsOf(problem, claim.k, matrix.size, table.rows);
      checkVector(claim, allowed);
      return allowed;
    }),
  );

  const components = new Components(matrix, claims);
  const reached = claims.map((claim, at) =>
    inComponent(at, () => {
      const k = cardinalityOf(groups[at]);
      const left = components.leftAfter(at);
      const value = components.reached();
      const rounding = 8 * claims.length * allowance(left, k * claims.length, value);
      // Scaling back can land among the subnormal numbers, which round by an absolute step.
      const nearest = value * matrix.unit;
      const least = nearest / matrix.unit > value ? nearest - Number.MIN_VALUE : nearest;
      demand(
        Math.abs(claim.objective - least) <= rounding * matrix.unit + 4 * Number.MIN_VALUE,
        'its loadings do not give its objective',
      );
      checkBound(left, groups[at], k, claim.bound / matrix.unit, claim.proof);
      // This settles a zero matrix, whose allowance is too small to cover underflow.
      demand(claim.bound >= least, 'its own loadings pass its bound');
      return least;
    }),
  );
  return { columns, reached };
}

function checkVector({ support, loadings }: Claim, groups: Groups): void {
  const { groupOf, room } = groups;
  const isAscending = support.every(
    (feature, at) => feature > (support[at - 1] ?? 0) && feature <= groupOf.length,
  );
  demand(isAscending, 'its support is not an ascending list of features');
  demand(loadings.length === support.length, 'it needs a loading for each feature of its support');
  const squares = loadings.reduce((sum, loading) => sum + loading * loading, 0);
  demand(Math.abs(squares - 1) <= 1e-9, 'its loadings are not a unit vector');
  const counts = headcount(
    groups,
    support.map((feature) => feature - 1),
  );
  demand(
    counts.every((count, group) => count <= room[group]),
    'its support is not allowed',
  );
}

function inComponent<Value>(at: number, check: () => Value): Value {
  try {
    return check();
  } catch (error) {
    throw error instanceof Rejection ? new Rejection(`component ${at + 1}: ${error.message}`) : error;
  }
}
