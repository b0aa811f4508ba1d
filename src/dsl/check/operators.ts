import { excerpt, fail, quote } from '../fault.js';
import type { Arithmetic } from '../parse/tree.js';
import type { Expression, Shape, Span } from '../syntax.js';
import { isConstant, mirrored } from './facts.js';
import { commonShape, productShape, requireConstant, requireScalar, SCALAR } from './shapes.js';
import { literalOf } from './sizes.js';

/** The shape of `left operator right`, if the operator takes such operands. */
export function operatorShape(operator: Arithmetic, left: Expression, right: Expression, span: Span): Shape {
  switch (operator) {
    case '+':
    case '-': {
      const shape = commonShape([left, right], span);
      const symmetrizes = shape.kind === 'matrix' && operator === '+' && mirrored(left, right);
      return symmetrizes ? { ...shape, symmetric: true } : shape;
    }
    case '*':
      return productShape(left, right, span);
    case '/':
      if (!isConstant(right)) {
        const help = 'multiply both sides by the divisor, if its sign is known';
        fail('not-convex', span, `${quote({ span })} divides by a variable`, help);
      }
      requireScalar(right, 'a divisor', 'divide entry by entry, as in `let y[i in 1..p] = x[i] / w[i]`');
      if (literalOf(right) === 0) {
        fail('division-by-zero', right.span, 'this divisor is zero', 'write `inf` for infinity');
      }
      return left.shape;
    case '^':
      requireScalar(left, 'the base of `^`', `write \`square(${excerpt(left)})\` to square each entry`);
      requireConstant(requireScalar(right, 'an exponent'), 'an exponent', 'write a number, as in `t^2`');
      return SCALAR;
  }
}
