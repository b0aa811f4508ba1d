import { expect } from 'vitest';
import { entryOf } from '../../src/linalg/symmetric.js';

const ROUNDING = 1e-12;

/** Checks every constraint of the row relaxation from the listed entries, and returns ⟨Σ, X⟩. */
export function feasibleValue(matrix, k, { z, rows, columns, values }) {
  const diagonal = new Float64Array(matrix.size);
  const squares = new Float64Array(matrix.size);
  const cells = new Set();
  let norm = 0;
  let value = 0;
  values.forEach((entry, at) => {
    const [i, j] = [rows[at], columns[at]];
    if (0 <= j && j <= i && i < matrix.size) cells.add(i * matrix.size + j);
    if (i === j) diagonal[i] = entry;
    for (const row of new Set([i, j])) {
      squares[row] += entry * entry;
      norm += Math.abs(entry);
      value += entry * entryOf(matrix, i, j);
    }
  });
  const sum = (vector) => vector.reduce((total, entry) => total + entry, 0);
  expect(cells.size, 'distinct cells of the lower triangle').toBe(values.length);
  expect(z).toHaveLength(matrix.size);
  expect(z.every((share, i) => share >= 0 && share <= 1 && diagonal[i] >= 0)).toBe(true);
  expect(squares.every((total, i) => total <= diagonal[i] * z[i] * (1 + ROUNDING))).toBe(true);
  expect(Math.abs(sum(diagonal) - 1)).toBeLessThanOrEqual(ROUNDING);
  expect(Math.max(sum(z), norm)).toBeLessThanOrEqual(k * (1 + ROUNDING));
  return value;
}

/** What an independent double-precision computation on this matrix may be off by. */
export const noiseOf = (rows) => ROUNDING * Math.max(...rows.flat().map(Math.abs));
