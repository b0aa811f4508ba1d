/** What a fit remembers of its columns, so that a new row is scored alone, never by the batch that it comes in. */
import { featuresOf, type Table } from '../../data/table.js';
import { deviationOf } from '../../linalg/moments.js';
import type { Scaling } from '../types.js';

export function scalingOf(table: Table, scale: Scaling['scale']): Scaling {
  const features = [...featuresOf(table)] as Scaling['features'];
  if (scale === 'matrix')
    return { scale, features, means: features.map(() => 0), deviations: features.map(() => 1) };
  const { moments } = table;
  if (moments) {
    const means = Array.from(moments.means, (mean, j) => mean * moments.units[j]);
    const deviations = means.map((_, j) => (scale === 'covariance' ? 1 : deviationOf(moments, j)));
    return { scale, features, means, deviations };
  }
  const { rows, columns, entries } = table;
  // Counting from the first row removes a large offset, and leaves a constant column exactly zero.
  const shifts = new Float64Array(columns);
  const reaches = new Float64Array(columns);
  const squares = new Float64Array(columns);
  for (let row = 1; row < rows; row++) {
    for (let j = 0; j < columns; j++) {
      const difference = entries[row * columns + j] - entries[j];
      shifts[j] += difference / rows;
      reaches[j] = Math.max(reaches[j], Math.abs(difference));
    }
  }
  for (let row = 0; row < rows; row++) {
    for (let j = 0; j < columns; j++)
      squares[j] += ((entries[row * columns + j] - entries[j] - shifts[j]) / (reaches[j] || 1)) ** 2;
  }
  return {
    scale,
    features,
    means: Array.from(shifts, (shift, j) => entries[j] + shift),
    deviations: Array.from(squares, (sum, j) =>
      scale === 'covariance' ? 1 : reaches[j] * Math.sqrt(sum / (rows - 1)),
    ),
  };
}
