/** Loops over vectors, and the products with A. */
import type { Cones, StandardForm } from '../standard-form.js';

/** target = weight × source. */
export function setTo(target: Float64Array, weight: number, source: Float64Array): void {
  for (let at = 0; at < source.length; at++) target[at] = weight * source[at];
}

/** target = Ax + weight × b, in the first `count` rows. */
export function rowValues(
  { starts, columns, values, b }: StandardForm,
  x: Float64Array,
  weight: number,
  target: Float64Array,
  count = b.length,
): void {
  for (let row = 0; row < count; row++) {
    let sum = weight * b[row];
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) sum += values[at] * x[columns[at]];
    target[row] = sum;
  }
}

/** target = A'y + weight × c. */
export function columnValues(
  { starts, columns, values, b, c }: StandardForm,
  y: Float64Array,
  weight: number,
  target: Float64Array,
): void {
  setTo(target, weight, c);
  for (let row = 0; row < b.length; row++) {
    const multiplier = y[row];
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
      target[columns[at]] += multiplier * values[at];
    }
  }
}

/** Where the rows of each cone start, and where the last ends. Each linear row is a cone by itself. */
export function coneEdges({ zero, nonnegative, secondOrder, semidefinite }: Cones): number[] {
  const edges = [0];
  let end = 0;
  while (end < zero + nonnegative) edges.push(++end);
  for (const length of secondOrder) edges.push((end += length));
  for (const side of semidefinite) edges.push((end += (side * (side + 1)) / 2));
  return edges;
}
