import type { DenseSymmetric } from '../../linalg/symmetric.js';
import type { TableData } from '../contract.js';

/** Asymmetry up to this share of the largest entry is rounding. */
export const ASYMMETRY = 1e-9;

/** A table that is not square, or not symmetric. The message starts with where the table came from. */
export class AsymmetryError extends Error {
  override readonly name = 'AsymmetryError';
}

/** (A + A') / 2 for a table A that is symmetric up to rounding. The table itself is never changed. */
export function symmetrize(table: TableData & { readonly origin?: string }): DenseSymmetric {
  const { rows: size, columns, entries, origin = 'the matrix' } = table;
  if (size !== columns) {
    throw new AsymmetryError(`${origin} is not square: it has ${size} rows and ${columns} columns`);
  }
  let largest = 0;
  for (let at = 0; at < entries.length; at++) largest = Math.max(largest, Math.abs(entries[at]));

  let averaged = entries;
  for (let i = 0; i < size; i++) {
    for (let j = i + 1; j < size; j++) {
      const upper = entries[i * size + j];
      const lower = entries[j * size + i];
      if (upper === lower) continue;
      if (!(Math.abs(upper - lower) <= ASYMMETRY * largest)) {
        throw new AsymmetryError(
          `${origin} is not symmetric: ${cell(table, i, j)} is ${upper}, but ${cell(table, j, i)} is ${lower}`,
        );
      }
      if (averaged === entries) averaged = entries.slice();
      averaged[i * size + j] = averaged[j * size + i] = upper / 2 + lower / 2;
    }
  }
  return { kind: 'dense', size, entries: averaged };
}

function cell({ rowNames, columnNames }: TableData, row: number, column: number): string {
  const names = columnNames ?? rowNames;
  return `row ${row + 1}, column ${column + 1}${names ? ` (${names[row]}, ${names[column]})` : ''}`;
}
