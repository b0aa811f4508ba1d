/** The symmetric matrix of a quadratic form: the data itself where possible, and otherwise written out. */
import type { Span } from '../../dsl/syntax.js';
import type { DenseSymmetric, SymmetricMatrix } from '../../linalg/symmetric.js';
import { unsupported } from '../pass.js';
import { entryErrors } from '../scalar/enclosure.js';
import { formulaTable } from '../scalar/evaluate.js';
import { type Index, indexed, same, type Scalar } from '../scalar/scalar.js';
import type { Form } from './weights.js';

export interface Multiple {
  readonly matrix: SymmetricMatrix;
  readonly factor: number;
}

/** 200 MB of entries. */
const LARGEST_WRITTEN = 5000;
/** About a minute of arithmetic. */
const MOST_OPERATIONS = 1e10;

/** The form as a number times a symmetric parameter, which is then neither copied nor stored. */
export function multipleOf(form: Form, scalar = form.entry): Multiple | undefined {
  const [left, right] = scalar.operands;
  if (scalar.kind === 'datum') {
    // A parameter whose default comes from a computed matrix gets its radii by being written out.
    const matrix = scalar.table.error ? undefined : scalar.table.symmetric;
    const isWhole = [form.row, form.column].every((index) =>
      scalar.operands.some((at) => same(at, indexed(index))),
    );
    return matrix?.size === form.size && isWhole ? { matrix, factor: 1 } : undefined;
  }
  if (scalar.kind !== 'operation') return undefined;
  const scaled = (part: Scalar, by: number): Multiple | undefined => {
    const multiple = multipleOf(form, part);
    return multiple && { ...multiple, factor: multiple.factor * by };
  };
  switch (scalar.operator) {
    case 'multiply':
      if (left.kind === 'number') return scaled(right, left.value);
      return right.kind === 'number' ? scaled(left, right.value) : undefined;
    case 'divide':
      return right.kind === 'number' ? scaled(left, 1 / right.value) : undefined;
    case 'add': {
      const [a, b] = [multipleOf(form, left), multipleOf(form, right)];
      return a && a.matrix === b?.matrix ? { ...a, factor: a.factor + b.factor } : undefined;
    }
    default:
      return undefined;
  }
}

/** The form as a positive multiple of a symmetric matrix. */
export function positiveMultipleOf(form: Form, span: Span): Multiple {
  const multiple = multipleOf(form);
  return multiple && multiple.factor > 0 ? multiple : { matrix: writtenOut(form, span), factor: 1 };
}

/** (W + W') / 2, which gives the same x'Wx. */
export function writtenOut(form: Form, span: Span): SymmetricMatrix {
  const { size, row, column, entry } = form;
  if (size > LARGEST_WRITTEN || size * size * operationsIn(entry, size) > MOST_OPERATIONS) {
    throw unsupported({
      span,
      message: `this matrix is computed from the data, and at ${size} x ${size} it is too large to write out`,
      help: 'maximize a positive multiple of one symmetric parameter; bound with --cor or --cov, it is never stored',
    });
  }
  const { at } = formulaTable(entry, [row, column], [size, size]);
  const entries = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) {
      entries[i * size + j] = entries[j * size + i] = at(i + 1, j + 1) / 2 + at(j + 1, i + 1) / 2;
    }
  }
  if (entries.every(Number.isFinite))
    return withRadii({ kind: 'dense', size, entries }, entry, [row, column], [size, size], span);
  throw unsupported({
    span,
    message: 'this matrix has an entry that is not finite',
    help: 'scale the data down',
  });
}

/** A matrix whose entries are those of a formula, or their means, with what the errors in the data become there. */
export function withRadii(
  matrix: DenseSymmetric,
  entry: Scalar,
  indices: readonly Index[],
  [rows, columns]: readonly number[],
  span: Span,
): DenseSymmetric {
  const errorAt = entryErrors(entry, indices);
  if (!errorAt) return matrix;
  let error = 0;
  for (let i = 1; i <= rows; i++) for (let j = 1; j <= columns; j++) error = Math.max(error, errorAt(i, j));
  if (Number.isFinite(error))
    return { ...matrix, radii: new Float64Array(matrix.size).fill(Math.sqrt(error)) };
  throw unsupported({
    span,
    message:
      'this formula may magnify the rounding in a matrix from --cor or --cov without limit, so no bound would hold',
    help: 'compute the matrix beforehand, and bind it with --data',
  });
}

/** Roughly, for one entry. A range of unknown length is taken to be as long as the matrix. */
function operationsIn(scalar: Scalar, size: number): number {
  const own = scalar.operands.reduce((total, operand) => total + operationsIn(operand, size), 1);
  if (scalar.kind !== 'reduction') return own;
  const [from, to] = scalar.operands;
  return (
    own * (from.kind === 'number' && to.kind === 'number' ? Math.max(0, to.value - from.value + 1) : size)
  );
}
