/** What each function of the language means, entry by entry. */
import { ModelError, textOf } from '../../dsl/diagnostic.js';
import type { Expression, FunctionName } from '../../dsl/syntax.js';
import { ASYMMETRY } from '../bind/symmetrize.js';
import { abs, apply, atMost, multiply, one, positions, subtract, zero } from '../scalar/algebra.js';
import type { Operator } from '../scalar/operators.js';
import { node, number, type Scalar } from '../scalar/scalar.js';
import { balancedFactor, semidefiniteFactor, symmetricBlock, triangularFactor } from '../scalar/spectral.js';
import { denseTable } from '../scalar/table.js';
import {
  checked,
  diagonalMatrix,
  digest,
  finite,
  inPairs,
  mapEntries,
  matrixProduct,
  only,
  reduceAlong,
} from './tensor.js';
import { reduceEntries, scalarTensor, sharedLength, type Tensor, transposed, zip } from './tensor.js';
import { extent, tableOf, tableTensor } from './values.js';
import { spend } from './work.js';

type Call = Extract<Expression, { kind: 'call' }>;
type Meaning = (operands: readonly Tensor[], call: Call) => Tensor;

const sum = (tensor: Tensor): Tensor => scalarTensor(reduceEntries('add', tensor));
const entrywise = (operator: Operator, tensor: Tensor): Tensor =>
  mapEntries(tensor, (entry) => apply(operator, entry));

const functions: Record<FunctionName, Meaning> = {
  sum: ([a]) => sum(a),
  dot: ([a, b], call) => sum(zip(asColumn(a, call, 0), asColumn(b, call, 1), call.span, multiply)),
  trace: ([a], call) => scalarTensor(reduceAlong('add', side(a, call), (i) => a.at(i, i))),
  diag: ([a], call) => {
    if (call.arguments[0].shape.kind === 'matrix') {
      return { rows: side(a, call), columns: one, at: (i) => a.at(i, i) };
    }
    const vector = asColumn(a, call, 0);
    return diagonalMatrix(vector.rows, (i) => vector.at(i, one));
  },
  abs: ([a]) => entrywise('abs', a),
  square: ([a]) => entrywise('square', a),
  sqrt: ([a], call) => mapEntries(a, (entry) => squareRoot(entry, call)),
  min: extremum('min'),
  max: extremum('max'),
  norm1: ([a]) => sum(entrywise('abs', a)),
  norm2: ([a]) => entrywise('sqrt', sum(entrywise('square', a))),
  quad: ([a, matrix], call) => {
    const x = asColumn(a, call, 0);
    return scalarTensor(only(matrixProduct(transposed(x), matrixProduct(matrix, x, call.span), call.span)));
  },
  card: ([a]) => sum(entrywise('nonzero', a)),
  eye: ([size], call) => diagonalMatrix(extent(only(size), call.arguments[0].span), () => one),
  chol: ([matrix], call) => cholesky(symmetric(matrix, call), call),
  lambda_max: ([matrix], call) => eigenvalue(symmetric(matrix, call), () => one),
  sparse_eig: ([matrix, marks], call) => {
    const z = asColumn(marks, call, 1);
    const block = symmetric(matrix, call);
    return eigenvalue({ ...block, rows: sharedLength(block.rows, z.rows, call.span) }, (i) => z.at(i, one));
  },
};

export function callFunction(call: Call, operands: readonly Tensor[]): Tensor {
  const allowsInfinity = call.name === 'min' || call.name === 'max';
  const guarded = allowsInfinity ? operands : operands.map((a, at) => finite(a, call.arguments[at].span));
  return functions[call.name](guarded, call);
}

function asColumn(tensor: Tensor, call: Call, argument: number): Tensor {
  return call.arguments[argument].shape.kind === 'row' ? transposed(tensor) : tensor;
}

function side(matrix: Tensor, { span }: Call): Scalar {
  return sharedLength(matrix.rows, matrix.columns, span);
}

function extremum(name: 'min' | 'max'): Meaning {
  return (operands, { span }) =>
    operands.length === 1
      ? scalarTensor(reduceEntries(name, operands[0]))
      : inPairs(operands, (left, right) => zip(left, right, span, (a, b) => apply(name, a, b)));
}

function squareRoot(entry: Scalar, { span }: Call): Scalar {
  if (entry.hasVariables) return apply('sqrt', entry);
  return checked(atMost(zero, entry), apply('sqrt', entry), (valueOf) => ({
    code: 'not-a-number',
    span,
    message: `\`${textOf(span)}\` takes the square root of ${valueOf(entry)}`,
    help: 'bind data that keeps the argument at 0 or above',
  }));
}

/** The first argument, checked to be square and, where it is data, symmetric up to rounding. */
function symmetric(matrix: Tensor, call: Call): Tensor {
  const [{ shape, span }] = call.arguments;
  let size = side(matrix, call);
  if (!(shape.kind === 'matrix' && shape.symmetric) && !digest(matrix).hasVariables) {
    const largest = (tensor: Tensor): Scalar => reduceEntries('max', mapEntries(tensor, abs));
    const asymmetry = largest(zip(matrix, transposed(matrix), span, subtract));
    size = checked(atMost(asymmetry, multiply(number(ASYMMETRY), largest(matrix))), size, () => ({
      code: 'asymmetric-data',
      span,
      message: `${call.name} needs a symmetric matrix, and with this data \`${textOf(span)}\` is not one`,
      help: "for its symmetric part, write (A + A') / 2",
    }));
  }
  return { ...matrix, rows: size, columns: size };
}

function eigenvalue({ rows: size, at }: Tensor, member: (position: Scalar) => Scalar): Tensor {
  const [row, column] = [positions(size), positions(size)];
  const form = { kind: 'eigenvalue', row: row.index, column: column.index } as const;
  return scalarTensor(node(form, [size, member(row.at), at(row.at, column.at)]));
}

/** The largest matrix that is factored: its cube in operations takes some seconds. */
const LARGEST_FACTORED = 2000;

function cholesky(matrix: Tensor, { span }: Call): Tensor {
  const fail = (message: string, help: string): never => {
    throw new ModelError([{ code: 'no-factor', span, message: `\`${textOf(span)}\` ${message}`, help }]);
  };
  const table = tableOf(matrix) ?? fail('depends on an index or a variable', 'factor one constant matrix');
  const size = table.rows;
  if (size > LARGEST_FACTORED) {
    fail(`has ${size} rows, over the limit of ${LARGEST_FACTORED}`, 'write the model on the matrix itself');
  }
  spend(size ** 3);
  const members = Array.from({ length: size }, (_, i) => i + 1);
  const block = symmetricBlock(members, table.at);
  const factor =
    balancedFactor(block, ASYMMETRY) ??
    semidefiniteFactor(block, ASYMMETRY) ??
    fail('needs a positive semidefinite matrix', 'bind a covariance or correlation matrix');
  return tableTensor(denseTable(size, size, triangularFactor(factor, size)));
}
