import { DataError } from './data-error.js';
import { checkNames, isCount, type Table } from './table.js';
import { counted, quote } from './wording.js';

/** The table as a square matrix, whose `columnNames`, if it has any names, label both its rows and its columns. */
export function asSquare(given: Table): Table {
  const table = withRowsMatched(given);
  const { origin, rows, columns, columnNames, rowNames } = table;
  if (rows !== columns) {
    throw new DataError(
      `${origin} is not square: it has ${counted(rows, 'row')} and ${counted(columns, 'column')} of numbers. ${adviceOnShape(table)}`,
    );
  }
  if (!rowNames) return table;
  if (!columnNames) {
    const numbers = rowNames.map((_, row) => row + 1);
    checkNames(rowNames, numbers, origin, 'row');
    return { ...table, rowNames: undefined, columnNames: rowNames };
  }
  const differing = rowNames.findIndex((name, at) => loosely(name) !== loosely(columnNames[at]));
  if (differing >= 0 && !isCount(rowNames)) {
    throw new DataError(
      `${origin}: row ${differing + 1} is named ${quote(rowNames[differing])}, but column ${differing + 1} is named ${quote(columnNames[differing])}. A matrix must list the same features both ways.`,
    );
  }
  return { ...table, rowNames: undefined };
}

/** Where each column has one row of its name: those rows, in the order of the columns. */
function withRowsMatched(table: Table): Table {
  const { rows, columns, entries, rowNames, columnNames, isNarrowed } = table;
  if (!rowNames || !columnNames || (rows !== columns && !isNarrowed)) return table;
  const rowOf = new Map(rowNames.map((name, row) => [name, row]));
  const order = columnNames.map((name) => rowOf.get(name) ?? -1);
  if (rowOf.size < rows || order.includes(-1)) return table;
  if (rows === columns && order.every((row, at) => row === at)) return table;
  const matched = new Float64Array(columns * columns);
  order.forEach((row, at) => matched.set(entries.subarray(row * columns, (row + 1) * columns), at * columns));
  return { ...table, rows: columns, entries: matched, rowNames: columnNames };
}

function adviceOnShape({ rows, columns, columnNames, rowNames, isNarrowed }: Table): string {
  if (isNarrowed && rows > columns && !rowNames) {
    return 'Without row names, --columns and --drop leave its rows in place. To leave out a feature, use --exclude.';
  }
  if (rows === columns + 1 && !columnNames) return 'If the first row holds column names, pass --header.';
  const last = rows === columns + 1 && rowNames?.at(-1);
  const extra =
    last && !columnNames?.includes(last)
      ? `Remove the row ${quote(last)} if it is no part of the matrix. `
      : '';
  return `${extra}If the rows are observations, use fit without --matrix, or solve with --cor or --cov.`;
}

/** R turns the spaces in column names into points, and leaves row names as they are. */
function loosely(name: string): string {
  return name.toLowerCase().replace(/[\s._]/g, '');
}
