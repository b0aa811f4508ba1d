// All the eigenvalues of a symmetric matrix, and its eigenvectors if wanted, by the steps of ./eigen.ts.

import { addMultiple, Buffers, diagonalize, dot, tridiagonalize, undoRotations } from './eigen';
import { doubleAt, padded, rowOf, setDouble } from './memory';

export function spectrum(header: usize, matrix: usize, side: i32, values: usize, withVectors: bool): bool {
  const buffers = changetype<Buffers>(header);
  const stride = padded(side);
  let unit: f64 = 1e-300;
  for (let at = 0; at < side * stride; at++) {
    const size = abs(doubleAt(matrix, at));
    if (!(size <= unit)) unit = max(unit, size);
  }
  if (!isFinite(unit)) return false;
  memory.fill(buffers.matrix, 0, rowOf(0, side, stride));
  addMultiple(buffers.matrix, 1 / unit, matrix, side * stride);
  tridiagonalize(buffers.matrix, side, values, buffers.lines, rowOf(buffers.lines, 1, stride));
  const count = diagonalize(buffers, side, values, buffers.lines);
  if (count < 0) return false;
  for (let i = 0; i < side; i++) setDouble(values, i, unit * doubleAt(values, i));

  // The buffers have room for half of the vectors at a time.
  const width = stride / 2;
  for (let from = 0; withVectors && from < side; from += width) {
    const to = min(from + width, side);
    memory.fill(buffers.vectors, 0, rowOf(0, side, width));
    for (let j = from; j < to; j++) setDouble(rowOf(buffers.vectors, j, width), j - from, 1);
    undoRotations(buffers, count, width);
    for (let j = from; j < to; j++) {
      const vector = rowOf(matrix, j, stride);
      for (let i = 0; i < side; i++)
        setDouble(vector, i, doubleAt(rowOf(buffers.vectors, i, width), j - from));
      for (let i = 1; i < side; i++) {
        const reflection = rowOf(buffers.matrix, i, stride);
        addMultiple(vector, -dot(reflection, vector, i), reflection, i);
      }
    }
  }
  return true;
}
