/**
 * Problem (5): maximise ⟨Σ, X⟩ over X ⪰ 0 with trace c, where z_i = 0 forces X_ii = 0 and sum(z) <= k.
 * For a fixed z the best X is c x x', with x the leading eigenvector on z, and its value is c λmax.
 */
import { type Instance, isSymmetric, type Unknown } from '../flatten/instance.js';
import { describeRow } from '../flatten/rows.js';
import { unsupported } from '../pass.js';
import { indexed, isNumber, same } from '../scalar/scalar.js';
import { diagonalOf, outerTable } from '../scalar/table.js';
import { positiveMultipleOf } from '../structure/matrix.js';
import { accountFor, markersFor, readSupport } from '../structure/support.js';
import type { Statement } from '../structure/terms.js';
import { formOf } from '../structure/weights.js';
import { type Goal, loadingsOf, marksOf, type Reading, requireOnly, unreadableObjective } from './reading.js';

export function semidefiniteForm(goal: Goal, statements: readonly Statement[], instance: Instance): Reading {
  const main = instance.unknowns.get(goal.terms[0].entries.at(0)?.name ?? '');
  const form = main?.sizes.length === 2 && formOf(goal.terms, main.declaration.name, main.sizes[0]);
  if (!main || !form) throw unreadableObjective(goal.span);
  const { name, span } = main.declaration;
  const cones = statements.filter((statement) => saysSemidefinite(statement, main));
  if (!isSymmetric(main.declaration) || cones.length === 0) {
    const message = `${name} is not declared to be symmetric and positive semidefinite`;
    throw unsupported({
      span,
      message,
      help: `declare it psd, or symmetric with the constraint \`${name} >> 0\``,
    });
  }

  const { linked, all } = markersFor(main, instance);
  const marker = linked.at(0) ?? all.at(0);
  requireOnly([main, marker], instance);
  const { candidates: allowed, lengths, budgets } = readSupport(main, marker, statements, instance);
  const trace = allowed.squaredLength.high;
  const candidates = { ...allowed, squaredLength: { low: trace, high: trace } };
  const defining = [...cones, ...lengths, ...budgets].map(({ row }) => row);
  accountFor(statements, defining, candidates);

  const { matrix, factor } = positiveMultipleOf(form, goal.span);
  // The optimum is at least each diagonal entry, and where it is not negative a longer vector does no worse.
  if (allowed.squaredLength.low < trace && !diagonalOf(matrix).some((entry) => entry >= 0)) {
    const { row } = lengths.find(({ high }) => high === trace) ?? lengths[0];
    const message = `the objective is negative on each feature, so ${describeRow(row)} may be slack at the optimum`;
    throw unsupported({ span: row.span, message, help: 'fix the length with ==' });
  }

  const support = marker ? `${marker.declaration.name} marks its support` : 'its support is free';
  return {
    summary: `${name} is semidefinite with trace ${trace}, and ${support}`,
    matrix,
    scale: factor * trace,
    offset: 0,
    candidates,
    budgets,
    subject: main,
    mayImprove: false,
    back: (solution) => {
      const point = new Map([[name, outerTable(loadingsOf(solution, matrix.size, Math.sqrt(trace)))]]);
      return marker ? point.set(marker.declaration.name, marksOf(solution, candidates)) : point;
    },
  };
}

/** Whether the row is `a X ⪰ 0` for the whole of X and some a > 0. */
function saysSemidefinite({ row, terms }: Statement, { declaration, sizes }: Unknown): boolean {
  const { relation, ranges, guard, indicator } = row;
  if (relation !== 'semidefinite' || ranges.length !== 2 || !isNumber(guard, 1) || indicator) return false;
  if (terms?.length !== 1 || terms[0].ranges.length > 0 || terms[0].entries.length !== 1) return false;
  const [
    {
      coefficient,
      entries: [{ name, through, positions }],
    },
  ] = terms;
  return (
    name === declaration.name &&
    through === 'value' &&
    coefficient.kind === 'number' &&
    coefficient.value < 0 &&
    ranges.every(
      ({ index, to }) => isNumber(to, sizes[0]) && positions.some((at) => same(at, indexed(index))),
    )
  );
}
