/** The functions of the language. To add one, name it in `FunctionName` and give it a record here. */
import { fail, quote } from '../fault.js';
import type { Expression, FunctionName, Shape, Sign, Span } from '../syntax.js';
import { concave, convex, normTerms, productTerms } from './composition.js';
import { quadraticFormTerms, squareTerms, type TermsRule } from './composition.js';
import { isBinaryVariable, isSemidefinite, same } from './facts.js';
import {
  commonShape,
  describe,
  matrix,
  requireConstant,
  requireSize,
  requireSquare,
  SCALAR,
} from './shapes.js';
import { isNonnegative, isNonpositive, productSign, signFrom, type SignReader } from './signs.js';
import { conflict } from './sizes.js';
import { allTerms, sumTerms } from './terms.js';

type Operands = readonly Expression[];

export interface FunctionRule {
  /** A correct call, for the help. */
  readonly usage: string;
  readonly arity: number | 'one or more';
  /** Also refuses arguments of the wrong kind. */
  readonly shape: (operands: Operands, span: Span) => Shape;
  readonly sign: (operands: Operands, read: SignReader) => Sign;
  /** Curvature and monotonicity. It is not asked when every argument is constant. */
  readonly terms: TermsRule;
}

const scalar = (): Shape => SCALAR;
const entrywise = ([operand]: Operands): Shape => operand.shape;
const extreme = (operands: Operands, span: Span): Shape =>
  operands.length === 1 ? SCALAR : commonShape(operands, span);

const nonnegative = (): Sign => 'nonnegative';
const diagonalSign = ([operand]: Operands, read: SignReader): Sign =>
  isSemidefinite(operand) ? 'nonnegative' : read(operand);
const spectralSign = ([operand]: Operands, read: SignReader): Sign =>
  signFrom(isSemidefinite(operand) || isNonnegative(read(operand)), false);

/** Checks a vector against the constant square matrix that acts on it. */
function formShape(name: string, vector: Expression, weights: Expression, span: Span): Shape {
  const help = `write \`${functions[name as FunctionName].usage}\``;
  if (vector.shape.kind !== 'vector') {
    fail('shape-mismatch', vector.span, `\`${name}\` needs a vector here, but ${describe(vector)}`, help);
  }
  const side = requireSquare(weights, `\`${name}\``);
  requireConstant(weights, `the matrix of \`${name}\``, `${help}, with a parameter as the matrix`);
  if (conflict(vector.shape.length, side)) {
    const message = `${describe(vector)}, but ${describe(weights)}`;
    fail('shape-mismatch', span, message, 'declare both with the same size');
  }
  return SCALAR;
}

export const functions: Readonly<Record<FunctionName, FunctionRule>> = {
  sum: {
    usage: 'sum(x)',
    arity: 1,
    shape: scalar,
    sign: ([operand], read) => read(operand),
    terms: (operands) => sumTerms(allTerms(operands)),
  },
  dot: {
    usage: 'dot(a, x)',
    arity: 2,
    shape: (operands, span) => {
      commonShape(operands, span, false);
      return SCALAR;
    },
    sign: ([left, right], read) => (same(left, right) ? 'nonnegative' : productSign(read(left), read(right))),
    terms: productTerms,
  },
  trace: {
    usage: 'trace(X)',
    arity: 1,
    shape: ([operand]) => {
      requireSquare(operand, '`trace`');
      return SCALAR;
    },
    sign: diagonalSign,
    terms: allTerms,
  },
  diag: {
    usage: 'diag(X)',
    arity: 1,
    shape: ([operand]) =>
      operand.shape.kind === 'vector' || operand.shape.kind === 'row'
        ? matrix(operand.shape.length, operand.shape.length, true)
        : { kind: 'vector', length: requireSquare(operand, '`diag`, unless given a vector,') },
    sign: diagonalSign,
    terms: allTerms,
  },
  abs: { usage: 'abs(x)', arity: 1, shape: entrywise, sign: nonnegative, terms: convex('magnitude') },
  square: { usage: 'square(x)', arity: 1, shape: entrywise, sign: nonnegative, terms: squareTerms },
  sqrt: { usage: 'sqrt(x)', arity: 1, shape: entrywise, sign: nonnegative, terms: concave('increasing') },
  min: {
    usage: 'min(x, y)',
    arity: 'one or more',
    shape: extreme,
    sign: (operands, read) =>
      signFrom(operands.map(read).every(isNonnegative), operands.map(read).some(isNonpositive)),
    terms: concave('increasing'),
  },
  max: {
    usage: 'max(x, y)',
    arity: 'one or more',
    shape: extreme,
    sign: (operands, read) =>
      signFrom(operands.map(read).some(isNonnegative), operands.map(read).every(isNonpositive)),
    terms: convex('increasing'),
  },
  norm1: { usage: 'norm1(x)', arity: 1, shape: scalar, sign: nonnegative, terms: convex('magnitude') },
  norm2: { usage: 'norm2(x)', arity: 1, shape: scalar, sign: nonnegative, terms: normTerms },
  quad: {
    usage: 'quad(x, Sigma)',
    arity: 2,
    shape: ([vector, weights], span) => formShape('quad', vector, weights, span),
    sign: ([, weights]) => signFrom(isSemidefinite(weights), false),
    terms: quadraticFormTerms,
  },
  card: {
    usage: 'card(x)',
    arity: 1,
    shape: scalar,
    sign: nonnegative,
    terms: convex('magnitude', { kind: 'cardinality' }),
  },
  eye: {
    usage: 'eye(p)',
    arity: 1,
    shape: ([side]) => {
      const size = requireSize(side, 'the size of `eye`');
      return matrix(size, size, true);
    },
    sign: nonnegative,
    terms: allTerms,
  },
  chol: {
    usage: 'chol(Sigma)',
    arity: 1,
    shape: ([operand]) => {
      const side = requireSquare(operand, '`chol`');
      requireConstant(
        operand,
        'the matrix of `chol`',
        'to make a matrix variable semidefinite, write `X >> 0`',
      );
      return matrix(side, side);
    },
    sign: () => 'unknown',
    terms: allTerms,
  },
  lambda_max: {
    usage: 'lambda_max(X)',
    arity: 1,
    shape: ([operand]) => {
      requireSquare(operand, '`lambda_max`');
      return SCALAR;
    },
    sign: spectralSign,
    terms: convex('none'),
  },
  sparse_eig: {
    usage: 'sparse_eig(Sigma, z)',
    arity: 2,
    shape: ([weights, support], span) => {
      const shape = formShape('sparse_eig', support, weights, span);
      if (!isBinaryVariable(support)) {
        const message = `\`sparse_eig\` needs a binary variable as its support, which ${quote(support)} is not`;
        fail('not-binary', support.span, message, 'pass one declared as in `var z: binary[p]`');
      }
      return shape;
    },
    sign: spectralSign,
    terms: concave('none'),
  },
};

export function isFunction(name: string): name is FunctionName {
  return Object.hasOwn(functions, name);
}
