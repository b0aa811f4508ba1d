/** A double times 2^1074: an integer, exactly. */
export function exactly(value) {
  const bits = new BigUint64Array(Float64Array.of(value).buffer)[0];
  const exponent = (bits >> 52n) & 0x7ffn;
  const fraction = bits & (2n ** 52n - 1n);
  const magnitude = exponent === 0n ? fraction : (fraction | (2n ** 52n)) << (exponent - 1n);
  return value < 0 ? -magnitude : magnitude;
}

/** Whether a matrix of BigInts is positive definite, by fraction-free elimination. */
export function isPositiveDefinite(integers) {
  const rows = integers.map((row) => [...row]);
  for (let step = 0, previous = 1n; step < rows.length; previous = rows[step][step], step++) {
    if (rows[step][step] <= 0n) return false;
    for (let i = step + 1; i < rows.length; i++) {
      for (let j = step + 1; j < rows.length; j++) {
        rows[i][j] = (rows[i][j] * rows[step][step] - rows[i][step] * rows[step][j]) / previous;
      }
    }
  }
  return true;
}
