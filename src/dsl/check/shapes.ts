import { excerpt, fail, quote } from '../fault.js';
import type { Expression, Shape, Size, Span } from '../syntax.js';
import { isConstant, mirrored } from './facts.js';
import { asSize, conflict, describeSize, literalOf, valueOf } from './sizes.js';

export const SCALAR: Shape = { kind: 'scalar' };

export function matrix(rows: Size, columns: Size, symmetric = false): Shape {
  return { kind: 'matrix', rows, columns, symmetric };
}

export function isScalar({ shape }: Expression): boolean {
  return shape.kind === 'scalar';
}

/** One size for each subscript that the shape takes. */
export function sizesOf(shape: Shape): Size[] {
  if (shape.kind === 'scalar') return [];
  return shape.kind === 'matrix' ? [shape.rows, shape.columns] : [shape.length];
}

export function isSymmetric(shape: Shape): boolean {
  return shape.kind === 'scalar' || (shape.kind === 'matrix' && shape.symmetric);
}

export function describeShape(shape: Shape): string {
  const sizes = sizesOf(shape);
  if (shape.kind === 'scalar' || sizes.includes(undefined)) return `a ${shape.kind}`;
  const [first, second] = sizes.map(describeSize);
  return shape.kind === 'matrix'
    ? `a matrix of size ${first} by ${second}`
    : `a ${shape.kind} of length ${first}`;
}

/** "`x` is a vector of length p". */
export function describe(expression: Expression): string {
  return `${quote(expression)} is ${describeShape(expression.shape)}`;
}

export function shapesConflict(first: Shape, second: Shape): boolean {
  const sizes = sizesOf(second);
  return first.kind !== second.kind || sizesOf(first).some((size, axis) => conflict(size, sizes[axis]));
}

/** The one shape that all the operands have. With `broadcast`, a scalar fits any shape. */
export function commonShape(operands: readonly Expression[], span: Span, broadcast = true): Shape {
  const [first, ...others] = broadcast ? operands.filter((operand) => !isScalar(operand)) : operands;
  if (operands.every(isScalar)) return SCALAR;
  const odd = others.find(({ shape }) => shapesConflict(first.shape, shape));
  if (odd !== undefined) {
    const kinds = [first.shape.kind, odd.shape.kind];
    const help =
      kinds.includes('row') && kinds.includes('vector')
        ? "transpose one of them with `'`"
        : 'declare them with the same sizes, or take a part with subscripts, as in `x[1..k]` or `X[i, :]`';
    fail('shape-mismatch', span, `${describe(first)}, but ${describe(odd)}`, help);
  }
  if (first.shape.kind !== 'matrix') return first.shape;
  return { ...first.shape, symmetric: operands.every(({ shape }) => isSymmetric(shape)) };
}

export function transposedShape(shape: Shape): Shape {
  switch (shape.kind) {
    case 'scalar':
      return shape;
    case 'vector':
      return { kind: 'row', length: shape.length };
    case 'row':
      return { kind: 'vector', length: shape.length };
    case 'matrix':
      return matrix(shape.columns, shape.rows, shape.symmetric);
  }
}

export function productShape(left: Expression, right: Expression, span: Span): Shape {
  const [a, b] = [left.shape, right.shape];
  if (a.kind === 'scalar') return b;
  if (b.kind === 'scalar') return a;
  const refuse = (help: string): never =>
    fail('shape-mismatch', span, `cannot multiply: ${describe(left)}, and ${describe(right)}`, help);

  if (a.kind === 'vector' && b.kind === 'row') return matrix(a.length, b.length, mirrored(left, right));
  if (a.kind === 'vector' && b.kind === 'vector') {
    refuse(`write \`dot(${excerpt(left)}, ${excerpt(right)})\` for the inner product`);
  }
  if (a.kind === 'vector')
    refuse("a vector is a column; transpose it to multiply from the left, as in `x' * A`");
  if (b.kind === 'row') refuse('only a scalar or a vector can multiply a row; remove the transpose');
  if (conflict(sizesOf(a).at(-1), sizesOf(b)[0])) {
    refuse("the left needs as many columns as the right has rows; check the sizes, or transpose with `'`");
  }
  if (a.kind !== 'matrix') return b.kind === 'matrix' ? { kind: 'row', length: b.columns } : SCALAR;
  if (b.kind !== 'matrix') return { kind: 'vector', length: a.rows };
  return matrix(a.rows, b.columns, mirrored(left, right));
}

export function requireScalar(
  expression: Expression,
  what: string,
  help = 'take one entry, as in `x[1]`, or reduce it with `sum`, `dot` or a norm',
): Expression {
  if (isScalar(expression)) return expression;
  fail('not-scalar', expression.span, `${what} must be a scalar, but ${describe(expression)}`, help);
}

export function requireConstant(
  expression: Expression,
  what: string,
  help = 'use only numbers, parameters and indices here; a constraint can depend on a binary with `=>`',
): Expression {
  if (isConstant(expression)) return expression;
  const message = `${what} must be constant, but ${quote(expression)} depends on a variable`;
  fail('not-constant', expression.span, message, help);
}

/** A constant scalar that is, as far as the text shows, a whole number. */
export function requireWhole(expression: Expression, what: string): Expression {
  const value = literalOf(requireScalar(requireConstant(expression, what), what));
  if (value === undefined || Number.isInteger(value)) return expression;
  fail(
    'not-whole',
    expression.span,
    `${what} must be a whole number, but this is ${value}`,
    'use an integer',
  );
}

export function requireSize(expression: Expression, what: string): Size {
  const value = literalOf(requireWhole(expression, what));
  if (value !== undefined && value < 1) {
    fail(
      'bad-size',
      expression.span,
      `${what} must be at least 1, but this is ${value}`,
      'use a positive integer',
    );
  }
  return asSize(valueOf(expression));
}

/** The side of a square matrix. */
export function requireSquare(expression: Expression, user: string): Size {
  const { shape, span } = expression;
  if (shape.kind === 'matrix' && !conflict(shape.rows, shape.columns)) return shape.rows ?? shape.columns;
  const message = `${user} needs a square matrix, but ${describe(expression)}`;
  fail(
    'not-square',
    span,
    message,
    "use one declared `symmetric[p]` or `psd[p]`, or a product such as `A' * A`",
  );
}
