import { DataError } from './data-error.js';
import { checkNames, isCount, type Table } from './table.js';
import { counted, quote } from './wording.js';

/** The table as a square matrix, whose `columnNames`, if it has any names, label both its rows and its columns. */
export function asSquare(table: Table): Table {
  const { origin, rows, columns, columnNames } = table;
  if (rows !== columns) {
    const advice = table.isNarrowed
      ? '--columns and --drop leave its rows in place. To leave out a feature of a matrix, use --exclude.'
      : rows === columns + 1 && !columnNames
        ? 'If the first row holds column names, pass --header.'
        : 'If the rows are observations, use fit without --matrix, or solve with --cor or --cov.';
    throw new DataError(
      `${origin} is not square: it has ${counted(rows, 'row')} and ${counted(columns, 'column')} of numbers. ${advice}`,
    );
  }

  const { rowNames } = table;
  if (!rowNames) return table;
  if (!columnNames) {
    const numbers = rowNames.map((_, row) => row + 1);
    checkNames(rowNames, numbers, origin, 'row');
    return { ...table, rowNames: undefined, columnNames: rowNames };
  }
  const differing = rowNames.findIndex((name, at) => name !== columnNames[at]);
  const merelyCounted = isCount(rowNames) && !columnNames.every((name) => rowNames.includes(name));
  if (differing >= 0 && !merelyCounted) {
    throw new DataError(
      `${origin}: row ${differing + 1} is named ${quote(rowNames[differing])}, but column ${differing + 1} is named ${quote(columnNames[differing])}. A matrix must list the same features in the same order both ways.`,
    );
  }
  return { ...table, rowNames: undefined };
}
