/** Free MPS. The fixed layout has too little room for names, and for the digits of a double. */
import { linearTable, OBJECTIVE_NAME, type TableColumn } from './linear-table.js';
import { fileObjective } from './objective-comment.js';
import { numeral, textOf } from './output.js';
import type { Program, Written } from './program.js';

const ROW_TYPES = { '<=': 'L', '>=': 'G', '=': 'E' };

export function writeMps(program: Program): Written {
  const { objective, comments, notes } = fileObjective(program, 'minimize', '*');
  const { columns, rows } = linearTable(program.problem, objective);

  // A column exists only through its entries, so each gets a cost, even of 0.
  const entries = columns.map(({ name, cost }) => [` ${name} ${OBJECTIVE_NAME} ${numeral(cost)}`]);
  for (const row of rows) {
    row.columns.forEach((column, t) => {
      entries[column].push(` ${columns[column].name} ${row.name} ${numeral(row.values[t])}`);
    });
  }
  columns.forEach(({ integer }, column) => {
    if (integer && !columns[column - 1]?.integer) entries[column].unshift(" MARKER 'MARKER' 'INTORG'");
    if (integer && !columns[column + 1]?.integer) entries[column].push(" MARKER 'MARKER' 'INTEND'");
  });

  const text = textOf(
    comments,
    ['NAME spca', 'ROWS', ` N ${OBJECTIVE_NAME}`],
    rows.map(({ name, relation }) => ` ${ROW_TYPES[relation]} ${name}`),
    ['COLUMNS', ...entries.flat(), 'RHS'],
    rows.flatMap(({ name, rightSide }) => (rightSide === 0 ? [] : ` RHS ${name} ${numeral(rightSide)}`)),
    ['BOUNDS', ...columns.flatMap(boundsOf), 'ENDATA'],
  );
  return { text, notes };
}

/** Both sides are always stated, because readers differ in their defaults. */
function boundsOf({ name, lower, upper }: TableColumn): string[] {
  if (lower === upper) return [` FX BND ${name} ${numeral(lower)}`];
  if (lower === -Infinity && upper === Infinity) return [` FR BND ${name}`];
  return [
    lower === -Infinity ? ` MI BND ${name}` : ` LO BND ${name} ${numeral(lower)}`,
    upper === Infinity ? ` PL BND ${name}` : ` UP BND ${name} ${numeral(upper)}`,
  ];
}
