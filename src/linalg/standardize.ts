import { powerOfTwoBelow } from './rounding.js';
import type { GramSymmetric, SymmetricMatrix } from './symmetric.js';

export type Scale = 'correlation' | 'covariance';

export interface Standardized<Matrix extends SymmetricMatrix = GramSymmetric> {
  readonly matrix: Matrix;
  /** The input column of each feature. A constant column has no correlations, so that scale leaves it out. */
  readonly kept: readonly number[];
}

/**
 * The correlation or covariance (divisor n − 1) of `count` >= 2 finite observations, given one column after
 * another. Each column of the factor is within a relative (2n + 16) u of the exact one, whatever its offset or
 * magnitude; `gramEntryError` relies on that. A variance can still overflow, which leaves the trace infinite.
 * The factor is written to `factor`, which may be `columns` itself.
 */
export function standardize(
  columns: Float64Array,
  count: number,
  scale: Scale,
  factor: Float64Array = new Float64Array(columns.length),
): Standardized {
  const kept: number[] = [];
  for (let column = 0; column * count < columns.length; column++) {
    const target = factor.subarray(kept.length * count, (kept.length + 1) * count);
    const { unit, length } = center(columns.subarray(column * count, (column + 1) * count), target);
    if (scale === 'correlation' && length === 0) continue;
    const multiplier = scale === 'correlation' ? 1 / length : unit / Math.sqrt(count - 1);
    for (let row = 0; row < count; row++) target[row] *= multiplier;
    kept.push(column);
  }
  return {
    matrix: {
      kind: 'gram',
      size: kept.length,
      depth: count,
      factor: factor.subarray(0, kept.length * count),
    },
    kept,
  };
}

/** Writes (source − mean) / unit, and returns its length. The unit, a power of two, keeps the squares in range. */
function center(source: Float64Array, target: Float64Array): { unit: number; length: number } {
  const count = source.length;
  let largest = 0;
  for (let row = 0; row < count; row++) {
    const magnitude = Math.abs(source[row]);
    if (magnitude > largest) largest = magnitude;
  }
  const unit = powerOfTwoBelow(largest);
  const inverse = 1 / unit;

  // Subtracting the first value removes a large offset with an error that is small against the spread.
  const first = source[0] * inverse;
  let sum = 0;
  for (let row = 0; row < count; row++) sum += target[row] = source[row] * inverse - first;
  const mean = sum / count;
  let squares = 0;
  for (let row = 0; row < count; row++) {
    const deviation = (target[row] -= mean);
    squares += deviation * deviation;
  }
  return { unit, length: Math.sqrt(squares) };
}
