/** Between tensors, which are formulas, and tables, which are numbers. */
import { textOf } from '../../dsl/diagnostic.js';
import type { Span } from '../../dsl/syntax.js';
import { abs, datum, isWhole, less, not, one, positions } from '../scalar/algebra.js';
import { entryErrors } from '../scalar/enclosure.js';
import { formulaTable } from '../scalar/evaluate.js';
import { number, type Scalar } from '../scalar/scalar.js';
import { type Point, type Table, vectorTable } from '../scalar/table.js';
import { LONGEST } from './limits.js';
import { settle, settledValue } from './settle.js';
import { checked, digest, LONG_LIST, only, type Tensor } from './tensor.js';
import { operationsIn, spend } from './work.js';

/** The most entries that are kept for a `let`, or written out for a variable. */
export const LARGEST_STORED = 4e6;

export function tableTensor(table: Table): Tensor {
  return { rows: number(table.rows), columns: number(table.columns), at: datum.bind(undefined, table) };
}

/** A long list of plain numbers, as data. As a formula it would cost its length at every entry. */
export function listed(items: readonly Tensor[]): Tensor | undefined {
  if (items.length <= LONG_LIST || !items.every(({ isScalar }) => isScalar)) return undefined;
  const entries = Float64Array.from(items.map(only), (item) => (item.kind === 'number' ? item.value : NaN));
  return entries.every(Number.isFinite) ? tableTensor(vectorTable(entries)) : undefined;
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
  const indices = ranges.map(({ index }) => index);
  const table = formulaTable(entry, indices, sizes, point);
  const error = point ? undefined : entryErrors(entry, indices);
  const cost = operationsIn(entry, ranges);
  return { ...table, error, at: (row, column) => (spend(cost), table.at(row, column)) };
}

/** The table, computing each entry at most once. */
export function cached(table: Table): Table {
  const { rows, columns } = table;
  if (rows * columns > LARGEST_STORED) return table;
  const remembered = (compute: Table['at']): Table['at'] => {
    let known: Float64Array | undefined;
    return (row, column) => {
      known ??= new Float64Array(rows * columns).fill(NaN);
      const slot = (row - 1) * columns + column - 1;
      if (Number.isNaN(known[slot])) known[slot] = compute(row, column);
      return known[slot];
    };
  };
  return { ...table, at: remembered(table.at), error: table.error && remembered(table.error) };
}

/** A size, or the end of a range. */
export function extent(value: Scalar, span: Span): Scalar {
  if (value.kind === 'index') return value;
  return checked(not(less(number(LONGEST), abs(value))), whole(value, span), (valueOf) => ({
    code: 'too-large',
    span,
    message: `\`${textOf(span)}\` is ${valueOf(value)}, but a size or the end of a range is limited to ${LONGEST.toLocaleString('en-US')} in magnitude`,
    help: 'make it smaller',
  }));
}

/** A position, or an extent. */
export function whole(value: Scalar, span: Span): Scalar {
  return checked(isWhole(value), value, (valueOf) => ({
    code: 'not-an-integer',
    span,
    message: `\`${textOf(span)}\` must be a whole number, but it is ${valueOf(value)}`,
    help: 'sizes, positions and the ends of ranges are whole numbers',
  }));
}
