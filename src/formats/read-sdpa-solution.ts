/** The solution file that CSDP writes for a problem from write-sdpa.ts. */
import { trianglePosition, type ConicConstraint, type ConicProblem } from '../problem/conic.js';
import { isBlock } from './write-sdpa.js';

/** Its first line is the point. Each other line is `matrix block i j value`, where matrix 2 holds the multipliers. */
export function readSdpaSolution(
  text: string,
  { constraints }: ConicProblem,
): { point: Float64Array; duals: Map<ConicConstraint, Float64Array> } {
  const [point, ...entries] = text.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  const duals = new Map(
    constraints.map((constraint) => [constraint, new Float64Array(constraint.rows.length)]),
  );
  const blocks = constraints.filter(isBlock);
  const linear = constraints
    .filter((constraint) => !isBlock(constraint))
    .flatMap((constraint) => {
      const weights = duals.get(constraint)!;
      if (constraint.cone === 'zero') return [1, -1].map((sign) => ({ weights, at: 0, sign }));
      return constraint.rows.map((_, at) => ({ weights, at, sign: 1 }));
    });

  for (const [matrix, block, row, column, value] of entries) {
    if (matrix !== 2) continue;
    const [i, j] = [Math.max(row, column) - 1, Math.min(row, column) - 1];
    if (block > blocks.length) {
      // The rows after these are the columns' bounds.
      if (i < linear.length) linear[i].weights[linear[i].at] += linear[i].sign * value;
      continue;
    }
    const { cone } = blocks[block - 1];
    const weights = duals.get(blocks[block - 1])!;
    if (cone === 'semidefinite') weights[trianglePosition(i, j)] = i === j ? value : 2 * value;
    else if (i !== j) {
      if (j === 0) weights[cone === 'rotated' ? i + 1 : i] = 2 * value;
    } else if (cone === 'second-order') weights[0] += value;
    else if (i === 0) weights[0] = 2 * value;
    else weights[1] += value;
  }
  return { point: Float64Array.from(point), duals };
}
