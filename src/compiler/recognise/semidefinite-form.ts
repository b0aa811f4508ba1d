/**
 * Problem (5): maximise ⟨Σ, X⟩ over X ⪰ 0 with trace c, where z_i = 0 forces X_ii = 0 and sum(z) <= k.
 * For a fixed z the best X is c x x', with x the leading eigenvector on z, and its value is c λmax.
 *
 * Problem (28) adds X ⪯ (c / r) I. By Ky Fan's theorem the best X is then c / r times the projection onto the r
 * leading eigenvectors on z.
 */
import type { SymmetricMatrix } from '../../linalg/symmetric.js';
import type { SideConstraints } from '../../problem/problem.js';
import type { Instance } from '../flatten/instance.js';
import { describeRow } from '../flatten/rows.js';
import { infeasible, unsupported } from '../pass.js';
import { diagonalOf, outerTable, sumTable } from '../scalar/table.js';
import { snapped } from '../structure/budget.js';
import { positiveMultipleOf } from '../structure/matrix.js';
import { allowsAFeature, readChoice, switchesOf } from '../structure/side.js';
import {
  beyondLimits,
  readSupport,
  refuseExtraRows,
  type Support,
  unaccounted,
} from '../structure/support.js';
import type { Statement } from '../structure/terms.js';
import type { Block } from './block.js';
import { type Goal, loadingsOf, type Reading, requireOnly } from './reading.js';

export function semidefiniteForm(
  block: Block,
  goal: Goal,
  statements: readonly Statement[],
  instance: Instance,
): Reading {
  const { main, marker, form, cones, ceilings } = block;
  const { name } = main.declaration;
  requireOnly([main, marker, ...(marker ? switchesOf(marker, instance) : [])], instance);
  const support = readSupport(main, marker, statements, instance);
  const { budgets, cards } = support;
  const { cardinality, squaredLength } = support.candidates;
  const trace = squaredLength.high;
  const rank = rankOf(block, support);
  const share = trace / rank;
  const candidates = {
    ...support.candidates,
    squaredLength: { low: rank > 1 ? 0 : share, high: share },
    isProjection: rank > 1,
  };

  const defining = [...cones, ...ceilings.map(({ row }) => row)];
  const others = beyondLimits(statements, [support]).filter(({ row }) => !defining.includes(row));
  if (!marker) refuseExtraRows(unaccounted(others, [candidates]));
  const choice = marker && readChoice(others, { marker, candidates, budgets, cards }, instance);
  const { matrix, factor } = positiveMultipleOf(form, goal.span);
  if (squaredLength.low < trace) requireFullLength(support, matrix, rank, choice?.side);

  const marking = marker ? `${marker.declaration.name} marks its support` : 'its support is free';
  return {
    summary: `${name} is semidefinite with trace ${trace}, and ${marking}`,
    notes: choice?.notes ?? [],
    matrix,
    scale: factor * share,
    offset: 0,
    cardinalities: Array.from({ length: rank }, () => cardinality),
    supports: rank > 1 ? 'common' : undefined,
    side: choice?.side,
    budgets: [...budgets, ...cards],
    subjects: [main],
    mayImprove: false,
    back: (components) => {
      const terms = components.map((x) => outerTable(loadingsOf(x, matrix.size, Math.sqrt(share))));
      return new Map(choice?.back(components)).set(name, sumTable(terms));
    },
  };
}

/** The number of components. A ceiling at or above the trace never binds. */
function rankOf({ ceilings }: Block, { candidates: { squaredLength, cardinality } }: Support): number {
  const lowest = ceilings.toSorted((a, b) => a.level - b.level).at(0);
  if (!lowest) return 1;
  const { row, level } = lowest;
  const [least, rank] = [squaredLength.low, squaredLength.high].map((trace) => snapped(trace / level));
  if (least > cardinality) {
    const features = `${cardinality} feature${cardinality === 1 ? '' : 's'}`;
    throw infeasible(`${describeRow(row)} asks for ${least} orthogonal components, too many for ${features}`);
  }
  if (rank <= 1 || Number.isInteger(rank)) return Math.max(rank, 1);
  const message = `${describeRow(row)} and the trace ask for ${rank} components, which is no whole number`;
  throw unsupported({ span: row.span, message, help: 'write `X << eye(p)` and `trace(X) == r`' });
}

/** The optimum is at least each allowed diagonal entry, and where it is not negative a longer vector does no worse. */
function requireFullLength(
  { lengths, candidates }: Support,
  matrix: SymmetricMatrix,
  rank: number,
  side?: SideConstraints,
): void {
  const diagonal = diagonalOf(matrix);
  const isFull = side
    ? diagonal.every((entry) => entry >= 0) && allowsAFeature(side, matrix.size)
    : diagonal.some((entry) => entry >= 0);
  if (isFull && rank === 1) return;
  const { row } = lengths.find(({ high }) => high === candidates.squaredLength.high) ?? lengths[0];
  const cause =
    rank > 1 || side ? 'a component of 0 is allowed' : 'the objective is negative on each feature';
  const message = `${cause}, so ${describeRow(row)} may be slack at the optimum`;
  throw unsupported({ span: row.span, message, help: 'fix the length with ==' });
}
