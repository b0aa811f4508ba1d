import type { Expression, ExpressionForm, Sign } from '../syntax.js';
import { isSemidefinite, same, sameText, transposes } from './facts.js';
import { literalOf } from './sizes.js';

/** Reads either the proved or the likely sign of an operand; the rules are the same for both. */
export type SignReader = (operand: Expression) => Sign;

export function signOfNumber(value: number): Sign {
  if (value === 0) return 'zero';
  return value > 0 ? 'nonnegative' : 'nonpositive';
}

export function isNonnegative(sign: Sign): boolean {
  return sign === 'nonnegative' || sign === 'zero';
}

export function isNonpositive(sign: Sign): boolean {
  return sign === 'nonpositive' || sign === 'zero';
}

export function signFrom(nonnegative: boolean, nonpositive: boolean): Sign {
  if (nonnegative) return nonpositive ? 'zero' : 'nonnegative';
  return nonpositive ? 'nonpositive' : 'unknown';
}

export function opposite(sign: Sign): Sign {
  return signFrom(isNonpositive(sign), isNonnegative(sign));
}

/** The sign of a sum, and of any choice among the same values. */
export function sharedSign(signs: readonly Sign[]): Sign {
  return signFrom(signs.every(isNonnegative), signs.every(isNonpositive));
}

export function productSign(first: Sign, second: Sign): Sign {
  if (first === 'zero' || second === 'zero') return 'zero';
  if (first === 'unknown' || second === 'unknown') return 'unknown';
  return first === second ? 'nonnegative' : 'nonpositive';
}

export function binarySign(
  { operator, left, right }: ExpressionForm & { kind: 'binary' },
  read: SignReader,
): Sign {
  switch (operator) {
    case '+':
      return sharedSign([read(left), read(right)]);
    case '-':
      return sharedSign([read(left), opposite(read(right))]);
    case '*': {
      const isSquare = left.shape.kind === 'scalar' && same(left, right);
      if (isSquare || (left.shape.kind === 'row' && transposes(left, right))) return 'nonnegative';
      return productSign(read(left), read(right));
    }
    case '/':
      return productSign(read(left), read(right));
    case '^': {
      // An even power is non-negative, and so is a fractional one wherever it is defined.
      const exponent = literalOf(right);
      if (isNonnegative(read(left)) || (exponent !== undefined && Math.abs(exponent % 2) !== 1)) {
        return 'nonnegative';
      }
      return exponent === undefined ? 'unknown' : read(left);
    }
  }
}

export function entrySign(
  { target, subscripts }: ExpressionForm & { kind: 'index' },
  read: SignReader,
): Sign {
  const [first, second] = subscripts;
  const isSingle = second !== undefined && (first.kind === 'position' || first.kind === 'label');
  return isSemidefinite(target) && isSingle && sameText(first, second) ? 'nonnegative' : read(target);
}
