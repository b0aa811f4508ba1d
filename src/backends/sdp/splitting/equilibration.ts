/** The first scales of the rows, from the data alone. */
import { dot } from '../../../linalg/vectors.js';
import type { StandardForm } from '../standard-form.js';
import type { ConeProduct } from './cones.js';

const PASSES = 6;

/**
 * Ruiz's equilibration, within the scalings that the cones allow. Linear rows then get unit length, and a common
 * factor brings b and c to equal lengths. The scales of the columns only serve to find those of the rows.
 */
export function equilibrated(
  { starts, columns, values, b, c }: StandardForm,
  cones: ConeProduct,
): Float64Array {
  const scales = b.map(() => 1);
  const columnScales = c.map(() => 1);
  const [rowSizes, columnSizes] = [b.slice(), c.slice()];
  for (let pass = 0; pass < PASSES; pass++) {
    rowSizes.fill(0);
    columnSizes.fill(0);
    for (let row = 0; row < b.length; row++) {
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const size = Math.abs(scales[row] * values[at] * columnScales[columns[at]]);
        rowSizes[row] = Math.max(rowSizes[row], size);
        columnSizes[columns[at]] = Math.max(columnSizes[columns[at]], size);
      }
    }
    cones.gather(rowSizes);
    for (let row = 0; row < b.length; row++) rowSizes[row] ||= 1;
    cones.spread(rowSizes);
    for (let row = 0; row < b.length; row++) scales[row] /= Math.sqrt(rowSizes[row]);
    for (let column = 0; column < c.length; column++)
      columnScales[column] /= Math.sqrt(columnSizes[column] || 1);
  }
  for (let row = 0; row < cones.linearEnd; row++) {
    let squares = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++)
      squares += (values[at] * columnScales[columns[at]]) ** 2;
    scales[row] = 1 / Math.sqrt(squares || 1);
  }
  const costs = c.map((cost, column) => cost * columnScales[column]);
  const constants = b.map((constant, row) => constant * scales[row]);
  const level = ((dot(costs, costs) || 1) / (dot(constants, constants) || 1)) ** 0.25;
  return scales.map((scale) => level * scale);
}
