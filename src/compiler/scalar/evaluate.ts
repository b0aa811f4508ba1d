/**
 * Formulas compiled to closures. Each index lives in a cell that holds a stretch of whole numbers, so the same
 * closures give the value at a point and an enclosure of the values over a box. Reductions bisect their range
 * and skip each stretch whose enclosure cannot change the result: a sum over a sparse X costs its non-zeros.
 */
import type { Interval } from './interval.js';
import { exactly, excludesZero, hull, isZero, ONE, product, UNKNOWN, widened, ZERO } from './interval.js';
import { meaningOf } from './operators.js';
import { IDENTITY, type Index, type Reducer, type Scalar } from './scalar.js';
import { largestEigenvalue, symmetricBlock } from './spectral.js';
import { type Point, type Table, unlessZero } from './table.js';

export interface Cell {
  low: number;
  high: number;
}

export type Cells = ReadonlyMap<Index, Cell>;

export interface Evaluator {
  /** The value, once every cell in use holds one number. */
  readonly value: () => number;
  /** Contains the value at every point of the cells. */
  readonly range: () => Interval;
}

export const NO_POINT: Point = new Map();

/** A stretch this short is cheaper to visit than to enclose. */
const SHORT_STRETCH = 8;

export function newCell(): Cell {
  return { low: 1, high: 1 };
}

export function fill(cell: Cell, low: number, high = low): void {
  cell.low = low;
  cell.high = high;
}

/** The value of a formula whose free indices, if any, are given. */
export function valueOf(scalar: Scalar, point = NO_POINT, indices?: ReadonlyMap<Index, number>): number {
  if (scalar.kind === 'number') return scalar.value;
  const cells = new Map([...(indices ?? [])].map(([index, at]) => [index, { low: at, high: at }]));
  return evaluator(scalar, cells, point).value();
}

/** A formula in two indices as a table, of which nothing is stored. */
export function formulaTable(
  entry: Scalar,
  [rowIndex, columnIndex]: readonly Index[],
  [rows, columns]: readonly number[],
  point = NO_POINT,
): Table {
  const [row, column] = [newCell(), newCell()];
  const cells = new Map([[rowIndex, row] as const, [columnIndex, column] as const]);
  const { value, range } = evaluator(entry, cells, point);
  return {
    rows,
    columns,
    at: (i, j) => {
      fill(row, i);
      fill(column, j);
      return value();
    },
    over: (is, js) => {
      fill(row, is.low, is.high);
      fill(column, js.low, js.high);
      return range();
    },
  };
}

export function evaluator(scalar: Scalar, cells: Cells, point: Point): Evaluator {
  const inner = (operand: Scalar): Evaluator => evaluator(operand, cells, point);
  switch (scalar.kind) {
    case 'number': {
      const { value } = scalar;
      const range = exactly(value);
      return { value: () => value, range: () => range };
    }
    case 'index': {
      const cell = lookUp(cells, scalar.index, scalar.index.name);
      return { value: () => cell.low, range: () => ({ low: cell.low, high: cell.high }) };
    }
    case 'datum':
      return entryEvaluator(scalar.table, scalar.operands.map(inner));
    case 'variable':
      return entryEvaluator(lookUp(point, scalar.name, scalar.name), scalar.operands.map(inner));
    case 'operation': {
      const { value, range } = meaningOf(scalar.operator);
      const [left, right] = scalar.operands.map(inner);
      if (scalar.operator === 'multiply') {
        return scalar.operands[0].hasVariables
          ? productEvaluator(left, right)
          : productEvaluator(right, left);
      }
      return scalar.operands.length === 1
        ? { value: () => value(left.value(), 0), range: () => range(left.range(), ZERO) }
        : {
            value: () => value(left.value(), right.value()),
            range: () => range(left.range(), right.range()),
          };
    }
    case 'choice':
      return choiceEvaluator(scalar.operands.map(inner));
    case 'checked':
      return inner(scalar.operands[1]);
    case 'reduction': {
      const [from, to, body] = scalar.operands;
      const cell = newCell();
      const term = evaluator(body, new Map(cells).set(scalar.index, cell), point);
      return remembering(
        scalar,
        cells,
        reductionEvaluator(scalar.reducer, cell, inner(from), inner(to), term),
      );
    }
    case 'eigenvalue': {
      const [row, column] = [newCell(), newCell()];
      const within = new Map(cells).set(scalar.row, row).set(scalar.column, column);
      const [size, member, entry] = scalar.operands.map((operand) => evaluator(operand, within, point));
      const at = (i: number, j: number): number => {
        fill(row, i);
        fill(column, j);
        return entry.value();
      };
      const membership = ({ low, high }: Interval): Interval => {
        fill(row, low, high);
        return low === high ? exactly(member.value()) : member.range();
      };
      const value = (): number => largestEigenvalue(symmetricBlock(unlessZero(size.value(), membership), at));
      return remembering(scalar, cells, { value, range: () => UNKNOWN });
    }
  }
}

function lookUp<Key, Value>(map: ReadonlyMap<Key, Value>, key: Key, name: string): Value {
  const found = map.get(key);
  if (found === undefined) throw new Error(`${name} has no value`);
  return found;
}

const FIRST: Evaluator = { value: () => 1, range: () => ONE };

/** A box may reach outside the table at points that a guard excludes, so it is cut to the table. */
function entryEvaluator(table: Table, [row = FIRST, column = FIRST]: Evaluator[]): Evaluator {
  const cut = ({ low, high }: Interval, size: number): Interval => ({
    low: low > 1 ? Math.min(Math.ceil(low), size) : 1,
    high: high < size ? Math.max(Math.floor(high), 1) : size,
  });
  return {
    value: () => table.at(row.value(), column.value()),
    range: () => table.over(cut(row.range(), table.rows), cut(column.range(), table.columns)),
  };
}

/** Most entries of a solution are zero, and then the data that they multiply is never computed. */
function productEvaluator(sparse: Evaluator, other: Evaluator): Evaluator {
  const times = meaningOf('multiply').value;
  return {
    value: () => {
      const first = sparse.value();
      return first === 0 ? 0 : times(first, other.value());
    },
    range: () => {
      const first = sparse.range();
      return isZero(first) ? ZERO : product(first, other.range());
    },
  };
}

function choiceEvaluator([test, then, otherwise]: Evaluator[]): Evaluator {
  return {
    value: () => (test.value() !== 0 ? then.value() : otherwise.value()),
    range: () => {
      const answer = test.range();
      if (excludesZero(answer)) return then.range();
      return isZero(answer) ? otherwise.range() : hull(then.range(), otherwise.range());
    },
  };
}

function reductionEvaluator(
  reducer: Reducer,
  cell: Cell,
  from: Evaluator,
  to: Evaluator,
  term: Evaluator,
): Evaluator {
  const combine = meaningOf(reducer).value;
  const identity = IDENTITY[reducer];
  const isIdle = (total: number, range: Interval): boolean =>
    reducer === 'add' ? isZero(range) : reducer === 'min' ? range.low >= total : range.high <= total;

  const fold = (total: number, low: number, high: number): number => {
    if (high - low < SHORT_STRETCH) {
      for (let at = low; at <= high; at++) {
        fill(cell, at);
        total = combine(total, term.value());
      }
      return total;
    }
    fill(cell, low, high);
    if (isIdle(total, term.range())) return total;
    const middle = Math.floor((low + high) / 2);
    return fold(fold(total, low, middle), middle + 1, high);
  };

  return {
    value: () => {
      const [low, high] = [from.value(), to.value()];
      return Number.isSafeInteger(high - low) ? fold(identity, low, high) : NaN;
    },
    range: () => {
      const [first, last] = [from.range(), to.range()];
      const count = { low: Math.max(0, last.low - first.high + 1), high: last.high - first.low + 1 };
      if (count.high <= 0) return exactly(identity);
      fill(cell, first.low, last.high);
      if (reducer === 'add') return widened(product(count, term.range()), count.high * Number.EPSILON);
      return count.low > 0 ? term.range() : hull(term.range(), exactly(identity));
    },
  };
}

/** Keeps a costly value while its indices stand still, and uses it as the enclosure wherever they are points. */
function remembering(scalar: Scalar, cells: Cells, costly: Evaluator): Evaluator {
  const used = scalar.free.map((index) => lookUp(cells, index, index.name));
  const seen = new Float64Array(used.length);
  let last: number | undefined;
  const value = (): number => {
    for (let at = 0; at < used.length; at++) {
      if (seen[at] !== used[at].low) last = undefined;
      seen[at] = used[at].low;
    }
    return (last ??= costly.value());
  };
  return {
    value,
    range: () => (used.every(({ low, high }) => low === high) ? exactly(value()) : costly.range()),
  };
}
