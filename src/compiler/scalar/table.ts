/** Numbers by position, for data and for the values of variables. No table is stored larger than it came. */
import { entryOf, type SymmetricMatrix } from '../../linalg/symmetric.js';
import { exactly, hull, type Interval, isZero, product, widened, ZERO } from './interval.js';

/** Positions start at 1. A vector has one column. */
export interface Table {
  readonly rows: number;
  readonly columns: number;
  readonly at: (row: number, column: number) => number;
  /** Contains every entry of a block. */
  readonly over: (rows: Interval, columns: Interval) => Interval;
  /** The matrix itself, where the table is known to be symmetric. */
  readonly symmetric?: SymmetricMatrix;
  /** The vector v, where the table is v v'. */
  readonly root?: Table;
  /** At least the error of an entry, where a model has worked the table out from a computed matrix. */
  readonly error?: (row: number, column: number) => number;
}

/** A value for each variable of a model. */
export type Point = ReadonlyMap<string, Table>;

export function constantTable(value: number): Table {
  const range = exactly(value);
  return { rows: 1, columns: 1, at: () => value, over: () => range };
}

/** Running counts of the non-zeros tell in one step whether a stretch is all zero, or has no zero. */
export function vectorTable(entries: Float64Array): Table {
  const counts = new Int32Array(entries.length + 1);
  for (let i = 0; i < entries.length; i++) counts[i + 1] = counts[i] + Number(entries[i] !== 0);
  const nonzeros = rangeOf(entries.filter((entry) => entry !== 0));
  const mixed = hull(nonzeros, ZERO);
  const over = ({ low, high }: Interval): Interval => {
    if (low === high) return exactly(entries[low - 1]);
    const count = counts[high] - counts[low - 1];
    return count === 0 ? ZERO : count === high - low + 1 ? nonzeros : mixed;
  };
  return { rows: entries.length, columns: 1, at: (row) => entries[row - 1], over };
}

/** v v'. */
export function outerTable(root: Table): Table {
  const { rows: size, at, over } = root;
  return {
    root,
    rows: size,
    columns: size,
    at: (row, column) => at(row, 1) * at(column, 1),
    over: (rows, columns) => product(over(rows, rows), over(columns, columns)),
  };
}

/** The sum of tables of one shape. */
export function sumTable(tables: readonly Table[]): Table {
  if (tables.length === 1) return tables[0];
  const plus = (a: Interval, b: Interval): Interval => ({ low: a.low + b.low, high: a.high + b.high });
  return {
    rows: tables[0].rows,
    columns: tables[0].columns,
    at: (row, column) => tables.reduce((sum, { at }) => sum + at(row, column), 0),
    over: (rows, columns) => tables.map(({ over }) => over(rows, columns)).reduce(plus, ZERO),
  };
}

export function denseTable(rows: number, columns: number, entries: Float64Array): Table {
  if (columns === 1) return vectorTable(entries);
  const at = (row: number, column: number): number => entries[(row - 1) * columns + column - 1];
  return { rows, columns, at, over: exactOrWhole(at, () => rangeOf(entries)) };
}

export function symmetricTable(matrix: SymmetricMatrix): Table {
  const at = (row: number, column: number): number => entryOf(matrix, row - 1, column - 1);
  const whole = (): Interval => {
    if (matrix.kind === 'dense') return rangeOf(matrix.entries);
    // By Cauchy and Schwarz, no entry of a Gram matrix exceeds its largest diagonal entry.
    const { high } = rangeOf(diagonalOf(matrix));
    return widened({ low: -high, high }, 4 * matrix.depth * Number.EPSILON);
  };
  return { rows: matrix.size, columns: matrix.size, at, over: exactOrWhole(at, whole), symmetric: matrix };
}

/** Where the table is a computed matrix: what bounds the errors of its entries. */
export function radiiOf({ symmetric }: Table): Float64Array | undefined {
  return symmetric?.kind === 'dense' ? symmetric.radii : undefined;
}

export function diagonalOf(matrix: SymmetricMatrix): Float64Array {
  return new Float64Array(matrix.size).map((_, i) => entryOf(matrix, i, i));
}

export function rangeOf(entries: Float64Array): Interval {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < entries.length; at++) {
    if (entries[at] < low) low = entries[at];
    if (entries[at] > high) high = entries[at];
  }
  return { low, high };
}

/** The entry of a single cell, and the range of the whole table for any larger block. */
function exactOrWhole(at: Table['at'], measure: () => Interval): Table['over'] {
  let whole: Interval | undefined;
  return (rows, columns) =>
    rows.low === rows.high && columns.low === columns.high
      ? exactly(at(rows.low, columns.low))
      : (whole ??= measure());
}

/** The positions in 1..size that remain once each stretch that is plainly zero has been set aside. */
export function unlessZero(size: number, over: (stretch: Interval) => Interval): number[] {
  const visit = (low: number, high: number): number[] => {
    if (isZero(over({ low, high }))) return [];
    const middle = Math.floor((low + high) / 2);
    return low === high ? [low] : visit(low, middle).concat(visit(middle + 1, high));
  };
  return size >= 1 ? visit(1, size) : [];
}

/** Includes every position of a square table whose row or column has a non-zero. */
export function nonzeroRows({ rows: size, over }: Table): number[] {
  const all = { low: 1, high: size };
  return unlessZero(size, (stretch) => hull(over(stretch, all), over(all, stretch)));
}
