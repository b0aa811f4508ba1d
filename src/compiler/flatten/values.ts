/** Between tensors, which are formulas, and tables, which are numbers. */
import { textOf } from '../../dsl/diagnostic.js';
import type { Span } from '../../dsl/syntax.js';
import { datum, isWhole, one, positions } from '../scalar/algebra.js';
import { formulaTable } from '../scalar/evaluate.js';
import { number, type Scalar } from '../scalar/scalar.js';
import type { Point, Table } from '../scalar/table.js';
import { settle, settledValue } from './settle.js';
import { checked, digest, type Tensor } from './tensor.js';

/** The most entries that are kept for a `let`, or written out for a variable. */
export const LARGEST_STORED = 4e6;

export function tableTensor(table: Table): Tensor {
  return { rows: number(table.rows), columns: number(table.columns), at: datum.bind(undefined, table) };
}

/** The tensor as a table that computes entries on demand; nothing if it uses a variable or an outer index. */
export function tableOf(tensor: Tensor): Table | undefined {
  const { hasVariables, free } = digest(tensor);
  return hasVariables || free.length > 0 ? undefined : tableAt(tensor);
}

/** The same for a tensor whose variables have values. */
export function tableAt(tensor: Tensor, point?: Point): Table {
  const sizes = [tensor.rows, tensor.columns].map(settledValue);
  const ranges = sizes.map((size) => positions(number(size)));
  const entry = settle(tensor.at(ranges[0].at, ranges[1].at), { ranges, guard: one });
  return formulaTable(entry, [ranges[0].index, ranges[1].index], sizes, point);
}

/** The table, computing each entry at most once. */
export function cached(table: Table): Table {
  const { rows, columns } = table;
  if (rows * columns > LARGEST_STORED) return table;
  const known = new Float64Array(rows * columns).fill(NaN);
  const at = (row: number, column: number): number => {
    const slot = (row - 1) * columns + column - 1;
    if (Number.isNaN(known[slot])) known[slot] = table.at(row, column);
    return known[slot];
  };
  return { ...table, at };
}

/** A size, a position or the end of a range. */
export function whole(value: Scalar, span: Span): Scalar {
  return checked(isWhole(value), value, (valueOf) => ({
    code: 'not-an-integer',
    span,
    message: `\`${textOf(span)}\` must be a whole number, but it is ${valueOf(value)}`,
    help: 'sizes, positions and the ends of ranges are whole numbers',
  }));
}
