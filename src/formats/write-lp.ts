/** The CPLEX LP format. */
import { linearTable, OBJECTIVE_NAME, type TableColumn } from './linear-table.js';
import { fileObjective } from './objective-comment.js';
import { numeral, textOf } from './output.js';
import type { Program, Written } from './program.js';

/** Lines break here, well short of the 255 characters that some readers allow. */
const WIDTH = 100;

export function writeLp(program: Program): Written {
  const { objective, comments, notes } = fileObjective(program, program.sense, '\\');
  const { columns, rows } = linearTable(program.problem, objective);
  // Readers number the columns as they meet them, so the objective lists them all.
  const costs = columns.map(({ name, cost }) => term(cost, name));
  const constraints = rows.map((row) => {
    const terms = row.columns.map((column, t) => term(row.values[t], columns[column].name));
    if (terms.length === 0) terms.push(term(0, columns[0].name));
    return wrapped([`${row.name}:`, ...terms, `${row.relation} ${numeral(row.rightSide)}`]);
  });
  const integers = columns.filter(({ integer }) => integer).map(({ name }) => name);
  const text = textOf(
    comments,
    [program.sense === 'maximize' ? 'Maximize' : 'Minimize', wrapped([`${OBJECTIVE_NAME}:`, ...costs])],
    ['Subject To', ...constraints],
    ['Bounds', ...columns.map(boundsOf)],
    integers.length > 0 ? ['General', wrapped(integers)] : [],
    ['End'],
  );
  return { text, notes };
}

function term(value: number, name: string): string {
  const size = Math.abs(value);
  return `${value < 0 ? '-' : '+'} ${size === 1 ? '' : `${numeral(size)} `}${name}`;
}

function boundsOf({ name, lower, upper }: TableColumn): string {
  if (lower === upper) return ` ${name} = ${numeral(lower)}`;
  if (upper === Infinity) return lower === -Infinity ? ` ${name} free` : ` ${name} >= ${numeral(lower)}`;
  return ` ${lower === -Infinity ? '-inf' : numeral(lower)} <= ${name} <= ${numeral(upper)}`;
}

function wrapped(pieces: readonly string[]): string {
  const lines = [''];
  for (const piece of pieces) {
    const { length } = lines[lines.length - 1];
    if (length > 0 && length + piece.length >= WIDTH) lines.push('  ');
    lines[lines.length - 1] += ` ${piece}`;
  }
  return lines.join('\n');
}
