/** Plain loops over vectors. */

export function dot(left: Float64Array, right: Float64Array, from = 0, to = left.length): number {
  let sum = 0;
  for (let at = from; at < to; at++) sum += left[at] * right[at];
  return sum;
}

/** NaN if any entry is. */
export function largestMagnitude(vector: Float64Array, from = 0, to = vector.length): number {
  let largest = 0;
  for (let at = from; at < to; at++) largest = Math.max(largest, Math.abs(vector[at]));
  return largest;
}

/** target += multiplier × source. */
export function addMultiple(target: Float64Array, multiplier: number, source: Float64Array): void {
  for (let at = 0; at < source.length; at++) target[at] += multiplier * source[at];
}

/** The first entry of the largest magnitude, where magnitudes within `tie` are equal. It fixes a component's sign. */
export function leadingEntry(vector: Float64Array, tie: number): number {
  return vector.reduce((first, other) => (Math.abs(other) > Math.abs(first) + tie ? other : first));
}
