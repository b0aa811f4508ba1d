/** Sparse matrices in compressed rows, and the vectors that they act on. */

/** Keeps a divisor from being zero. */
export const TINY = 1e-300;

/** Row r is the positions starts[r] to starts[r + 1] of `columns` and `values`. */
export interface Pattern {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

export interface Sparse extends Pattern {
  readonly values: Float64Array;
}

export interface Transposed extends Pattern {
  /** The position that each entry came from. */
  readonly sources: Int32Array;
}

/** The pattern of the transpose, with ascending rows. */
export function transposed({ starts, columns }: Pattern, width: number): Transposed {
  const ends = new Int32Array(width + 1);
  for (const column of columns) ends[column + 1]++;
  for (let column = 0; column < width; column++) ends[column + 1] += ends[column];
  const result = { starts: ends.slice(), columns: columns.slice(), sources: columns.slice() };
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const place = ends[columns[at]]++;
      result.columns[place] = row;
      result.sources[place] = at;
    }
  }
  return result;
}

/** result += matrix × vector. */
export function addProduct(
  { starts, columns, values }: Sparse,
  vector: Float64Array,
  result: Float64Array,
): void {
  for (let row = 0, at = 0; row + 1 < starts.length; row++) {
    let sum = result[row];
    for (const end = starts[row + 1]; at < end; at++) sum += values[at] * vector[columns[at]];
    result[row] = sum;
  }
}

/** result += matrix' × vector. */
export function addTransposedProduct(
  { starts, columns, values }: Sparse,
  vector: Float64Array,
  result: Float64Array,
): void {
  for (let row = 0, at = 0; row + 1 < starts.length; row++) {
    const weight = vector[row];
    for (const end = starts[row + 1]; at < end; at++) result[columns[at]] += weight * values[at];
  }
}
