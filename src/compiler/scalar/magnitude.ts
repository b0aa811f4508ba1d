import { abs, apply } from './algebra.js';
import { mapOperands, node, type Scalar } from './scalar.js';

/** What a formula would come to if none of its terms cancelled: the scale of its rounding error. */
export function magnitudeOf(scalar: Scalar): Scalar {
  const [first, second, third] = scalar.operands;
  if (scalar.kind === 'choice') return node(scalar, [first, magnitudeOf(second), magnitudeOf(third)]);
  if (scalar.kind === 'checked') return node(scalar, [first, magnitudeOf(second)]);
  if (scalar.kind === 'eigenvalue') return node(scalar, [first, second, magnitudeOf(third)]);
  if (scalar.kind === 'reduction' && scalar.reducer === 'add') {
    return node(scalar, [first, second, magnitudeOf(third)]);
  }
  if (scalar.kind !== 'operation') return abs(scalar);
  switch (scalar.operator) {
    case 'add':
    case 'multiply':
    case 'square':
    case 'sqrt':
    case 'abs':
      return mapOperands(scalar, magnitudeOf);
    case 'divide':
      return apply('divide', magnitudeOf(first), abs(second));
    default:
      return abs(scalar);
  }
}

/** The share of its magnitude by which a relation may be missed and still hold. */
export const TOLERANCE = 1e-9;

/** The same share for a point from a general solver, which is accurate only to its own tolerances. */
export const SOLVER_TOLERANCE = 1e-6;
