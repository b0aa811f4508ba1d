/** Where a formula's value may lie, when it reads a matrix whose entries are known only to within their radii. */
import { gramEntryError } from '../../linalg/rounding.js';
import { evaluator, newCell, fill, NO_POINT, type Cells } from './evaluate.js';
import { exactly, excludesZero, hull, isZero, UNKNOWN, ZERO, type Interval } from './interval.js';
import { meaningOf } from './operators.js';
import { IDENTITY, type Index, type Scalar } from './scalar.js';
import { diagonalOf, radiiOf, type Table } from './table.js';

function isComputed(table: Table): boolean {
  return table.symmetric?.kind === 'gram' || (table.error ?? radiiOf(table)) !== undefined;
}

/** An entry from observations errs in proportion to the lengths of its two columns. */
function errorsOf(table: Table): Table['error'] {
  const { symmetric } = table;
  const radii =
    symmetric?.kind !== 'gram'
      ? radiiOf(table)
      : diagonalOf(symmetric).map(
          (variance) => Math.sqrt(variance) * Math.sqrt(gramEntryError(symmetric.depth)),
        );
  return radii ? (row, column) => radii[row - 1] * radii[column - 1] : table.error;
}

function isInexact(scalar: Scalar): boolean {
  return (scalar.kind === 'datum' && isComputed(scalar.table)) || scalar.operands.some(isInexact);
}

/** At least the error of each entry of a formula in two indices; nothing where its data is exact. */
export function entryErrors(entry: Scalar, [row, column]: readonly Index[]): Table['error'] {
  if (!isInexact(entry)) return undefined;
  const [down, across] = [newCell(), newCell()];
  let enclose: (() => Interval) | undefined;
  return (i, j) => {
    enclose ??= enclosure(entry, new Map([[row, down] as const, [column, across] as const]));
    fill(down, i);
    fill(across, j);
    const { low, high } = enclose();
    return low === high ? 0 : high - low;
  };
}

/** For a formula without variables, once each cell holds one number. Its own arithmetic counts as exact. */
function enclosure(scalar: Scalar, cells: Cells): () => Interval {
  const valueOf = (part: Scalar): (() => number) => evaluator(part, cells, NO_POINT).value;
  const inner = (operand: Scalar): (() => Interval) => enclosure(operand, cells);
  const value = valueOf(scalar);
  if (!isInexact(scalar)) return () => exactly(value());
  switch (scalar.kind) {
    case 'datum': {
      const errorAt = errorsOf(scalar.table);
      if (!errorAt || scalar.operands.some(isInexact)) return () => UNKNOWN;
      const [row, column] = scalar.operands.map(valueOf);
      return () => {
        const [entry, error] = [value(), errorAt(row(), column())];
        return { low: entry - error, high: entry + error };
      };
    }
    case 'operation': {
      const { range } = meaningOf(scalar.operator);
      const [left, right = (): Interval => ZERO] = scalar.operands.map(inner);
      return () => range(left(), right());
    }
    case 'choice': {
      const [test, then, otherwise] = scalar.operands.map(inner);
      return () => {
        const answer = test();
        return excludesZero(answer) ? then() : isZero(answer) ? otherwise() : hull(then(), otherwise());
      };
    }
    case 'checked':
      return inner(scalar.operands[1]);
    case 'reduction': {
      const [from, to, body] = scalar.operands;
      if (isInexact(from) || isInexact(to)) return () => UNKNOWN;
      const [first, last, cell] = [valueOf(from), valueOf(to), newCell()];
      const term = enclosure(body, new Map(cells).set(scalar.index, cell));
      const { range } = meaningOf(scalar.reducer);
      return () => {
        let total = exactly(IDENTITY[scalar.reducer]);
        for (let at = first(), end = last(); at <= end; at++) {
          fill(cell, at);
          total = range(total, term());
        }
        return total;
      };
    }
    default:
      return () => UNKNOWN;
  }
}
