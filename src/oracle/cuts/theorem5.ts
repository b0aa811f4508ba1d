/**
 * Theorem 5, corrected. For any λ above λmax(Σ_S), the Schur complement α = Σ₂₂ − λI + Σ₂₁ (λI − Σ₁₁)⁻¹ Σ₁₂ makes
 * λI + α − Σ semidefinite, so x'Σx <= λ + Σ α_ij x_i x_j over the features outside S. Row i of that sum is at most
 * g_i z_i, since |x_i x_j| is at most 1 on the diagonal and ½ off it, and sums to at most √k along a row.
 */
import type { Operator } from '../../linalg/operator.js';
import { largestPositions } from '../heuristics/ranking.js';
import type { Path } from '../path.js';

/** g, which is 0 on the support and at most `cap`. Nothing comes back unless λ is above λmax(Σ_S). */
export function theorem5Slopes(
  operator: Operator,
  path: Path,
  support: readonly number[],
  { level, cardinality, cap }: { level: number; cardinality: number; cap: number },
): Float64Array | undefined {
  path.threshold = level;
  support.forEach((feature, depth) => path.include(depth, feature));
  if (!path.factorize(support.length)) return undefined;
  const updates = path.updates.slice(0, support.length);
  const members = new Set(support);
  const row = new Float64Array(operator.size);
  return operator.diagonal.map((variance, i) => {
    if (members.has(i)) return 0;
    // x_i² is not negative, so a negative α_ii counts for nothing.
    const own = Math.max(0, variance - level + path.squaredLength(i, support.length));
    if (own >= cap) return cap;
    operator.column(i, row);
    for (const update of updates) for (let j = 0; j < row.length; j++) row[j] += update[i] * update[j];
    for (let j = 0; j < row.length; j++) row[j] = members.has(j) || j === i ? 0 : Math.abs(row[j]);
    return Math.min(cap, rowBound(own, row, cardinality));
  });
}

/** Fills a weight of √k with the largest entries, ½ each and the diagonal twice. That is (11) at its best β. */
function rowBound(own: number, row: Float64Array, cardinality: number): number {
  const halves = 2 * Math.sqrt(cardinality);
  const entries = largestPositions(row, Math.min(Math.ceil(halves), row.length)).map((j) => row[j]);
  return [own, own, ...entries]
    .sort((left, right) => right - left)
    .reduce((sum, entry, rank) => sum + (entry * Math.max(0, Math.min(1, halves - rank))) / 2, 0);
}
