/** Vectors and matrices as rules for their entries. A length is a formula too, since `x[1..i]` has no fixed one. */
import { textOf } from '../../dsl/diagnostic.js';
import type { Span } from '../../dsl/syntax.js';
import { abs, add, and, atMost, choose, equal, less, multiply, one } from '../scalar/algebra.js';
import { positions, reduce, subtract, zero } from '../scalar/algebra.js';
import { type Fault, isNumber, node, number, type Reducer, same, type Scalar } from '../scalar/scalar.js';

export interface Tensor {
  readonly rows: Scalar;
  readonly columns: Scalar;
  readonly at: (row: Scalar, column: Scalar) => Scalar;
  /** A scalar broadcasts, which a vector of length 1 does not. */
  readonly isScalar?: boolean;
  /** Set for a family of matrices, which the tensor holds one above another. */
  readonly family?: { readonly count: Scalar; readonly member: (position: Scalar) => Tensor };
}

export function scalarTensor(value: Scalar): Tensor {
  return { rows: one, columns: one, at: () => value, isScalar: true };
}

export function only(tensor: Tensor): Scalar {
  return tensor.at(one, one);
}

/** One formula that uses all that the tensor does, and no index of its own. */
export function digest(tensor: Tensor): Scalar {
  return add(tensor.rows, tensor.columns, reduceEntries('add', tensor));
}

export function transposed(tensor: Tensor): Tensor {
  return {
    ...tensor,
    rows: tensor.columns,
    columns: tensor.rows,
    at: (row, column) => tensor.at(column, row),
  };
}

export function mapEntries(tensor: Tensor, change: (entry: Scalar) => Scalar): Tensor {
  return { ...tensor, at: (row, column) => change(tensor.at(row, column)) };
}

export function checked(test: Scalar, value: Scalar, fault: Fault): Scalar {
  return node({ kind: 'checked', fault }, [test, value]);
}

/** A length that two operands must share. Whatever uses it carries the check along. */
export function sharedLength(left: Scalar, right: Scalar, span: Span): Scalar {
  if (left.kind === 'number' && same(left, right)) return left;
  return checked(equal(left, right), left, (valueOf) => ({
    code: 'size-mismatch',
    span,
    message: `with this data, the sizes in \`${textOf(span)}\` are ${valueOf(left)} and ${valueOf(right)}`,
    help: 'give both the same size, or bind data in which they agree',
  }));
}

/** Entry by entry, with a scalar broadcast. */
export function zip(
  left: Tensor,
  right: Tensor,
  span: Span,
  combine: (left: Scalar, right: Scalar) => Scalar,
): Tensor {
  const at = (row: Scalar, column: Scalar): Scalar => combine(left.at(row, column), right.at(row, column));
  if (left.isScalar || right.isScalar) return { ...(left.isScalar ? right : left), at };
  return {
    rows: sharedLength(left.rows, right.rows, span),
    columns: sharedLength(left.columns, right.columns, span),
    at,
  };
}

export function reduceAlong(reducer: Reducer, length: Scalar, term: (position: Scalar) => Scalar): Scalar {
  if (isNumber(length, 1)) return term(one);
  const range = positions(length);
  return reduce(reducer, [range], term(range.at));
}

export function reduceEntries(reducer: Reducer, { rows, columns, at }: Tensor): Scalar {
  return reduceAlong(reducer, rows, (row) => reduceAlong(reducer, columns, (column) => at(row, column)));
}

export function matrixProduct(left: Tensor, right: Tensor, span: Span): Tensor {
  const depth = sharedLength(left.columns, right.rows, span);
  return {
    rows: left.rows,
    columns: right.columns,
    at: (row, column) => reduceAlong('add', depth, (t) => multiply(left.at(row, t), right.at(t, column))),
  };
}

export const LONG_LIST = 32;

/** Joins a short list from the left, and a long one by halves, which keeps the formula shallow. */
export function inPairs(parts: readonly Tensor[], join: (first: Tensor, second: Tensor) => Tensor): Tensor {
  if (parts.length <= LONG_LIST) return parts.reduce(join);
  const half = Math.ceil(parts.length / 2);
  return join(inPairs(parts.slice(0, half), join), inPairs(parts.slice(half), join));
}

/** One block above another. */
export function stacked(top: Tensor, bottom: Tensor, span: Span): Tensor {
  return {
    rows: add(top.rows, bottom.rows),
    columns: sharedLength(top.columns, bottom.columns, span),
    at: (row, column) =>
      choose(atMost(row, top.rows), top.at(row, column), bottom.at(subtract(row, top.rows), column)),
  };
}

export function diagonalMatrix(size: Scalar, entry: (position: Scalar) => Scalar): Tensor {
  return { rows: size, columns: size, at: (row, column) => choose(equal(row, column), entry(row), zero) };
}

/** `inf` may be a bound or a side of a relation. Arithmetic on it would breed NaN, as in `inf * z[i]`. */
export function finite(tensor: Tensor, span: Span): Tensor {
  const fault: Fault = () => ({
    code: 'not-finite',
    span,
    message: `\`${textOf(span)}\` is not a finite number`,
    help: 'use inf only as a bound, or as one side of a relation, and keep other numbers below 1e308',
  });
  return mapEntries(tensor, (entry) => checked(and(...finiteness(entry)), entry, fault));
}

/** Tests that the entry is finite. An infinity is written out, so only what passes one through is searched. */
function finiteness(entry: Scalar): Scalar[] {
  const isInfinite = (scalar: Scalar): boolean =>
    scalar.kind === 'number' ? !Number.isFinite(scalar.value) : passedThrough(scalar).some(isInfinite);
  if (!isInfinite(entry)) return [];
  return [entry.hasVariables ? zero : less(abs(entry), number(Infinity))];
}

function passedThrough(scalar: Scalar): readonly Scalar[] {
  if (scalar.kind === 'choice' || scalar.kind === 'checked') return scalar.operands.slice(1);
  if (scalar.kind !== 'operation') return [];
  const isNegation = scalar.operator === 'multiply' && isNumber(scalar.operands[0], -1);
  return isNegation || scalar.operator === 'min' || scalar.operator === 'max' ? scalar.operands : [];
}
