/** Adds weight × f(operands) to a sum, in the simplest form that the operands allow. */
import { columnOf, constantOf } from '../../problem/conic.js';
import { type Expansion, isAffine, isConstant, soleTerm, type Sum, times, withTerms } from './expansion.js';

/** `abs` and `card` see c x as x, so that every multiple of a column shares one auxiliary. */
export function addMagnitude(sum: Sum, weight: number, kind: 'abs' | 'card', operand: Expansion): void {
  const { columns, values, constant } = operand;
  const size = (value: number): number => (kind === 'abs' ? Math.abs(value) : Number(value !== 0));
  const term = soleTerm(operand);
  if (isConstant(operand)) sum.addConstant(weight * size(constant));
  else if (term?.kind === 'abs') addMagnitude(sum, weight * size(term.weight), kind, term.operands[0]);
  else if (isAffine(operand) && columns.length === 1 && constant === 0) {
    sum.addTerm({ kind, weight: weight * size(values[0]), operands: [withTerms(columnOf(columns[0]))] });
  } else sum.addTerm({ kind, weight, operands: [operand] });
}

/** The square of a norm is its sum of squares, and joins the others in their one cone. */
export function addSquare(sum: Sum, weight: number, operand: Expansion): void {
  const term = soleTerm(operand);
  if (isConstant(operand)) sum.addConstant(weight * operand.constant ** 2);
  else if (term?.kind === 'abs' || term?.kind === 'norm') {
    for (const part of term.operands) addSquare(sum, weight * term.weight ** 2, part);
  } else sum.addTerm({ kind: 'square', weight, operands: [operand] });
}

export function addProduct(
  sum: Sum,
  weight: number,
  [left, right]: readonly Expansion[],
  isWritten: boolean,
): void {
  const areEqual =
    left.constant === right.constant &&
    left.columns.length === right.columns.length &&
    left.columns.every((column, t) => column === right.columns[t] && left.values[t] === right.values[t]);
  if (isConstant(left)) sum.add(right, weight * left.constant);
  else if (isConstant(right)) sum.add(left, weight * right.constant);
  else if (areEqual) addSquare(sum, weight, left);
  else sum.addTerm({ kind: 'product', weight, operands: [left, right], isWritten });
}

/** The root of a sum of squares is a norm, which is convex. Any other root is concave. */
export function addRoot(sum: Sum, weight: number, operand: Expansion): void {
  const { columns, constant, terms } = operand;
  const isNorm =
    columns.length === 0 && constant >= 0 && terms.every((term) => term.kind === 'square' && term.weight > 0);
  if (isConstant(operand)) sum.addConstant(weight * Math.sqrt(constant));
  else if (!isNorm) sum.addTerm({ kind: 'sqrt', weight, operands: [operand] });
  else {
    const parts = terms.map((term) => times(term.operands[0], Math.sqrt(term.weight)));
    if (constant > 0) parts.push(withTerms(constantOf(Math.sqrt(constant))));
    if (parts.length === 1) addMagnitude(sum, weight, 'abs', parts[0]);
    else sum.addTerm({ kind: 'norm', weight, operands: parts });
  }
}

export function addMaximum(sum: Sum, weight: number, candidates: readonly Expansion[]): void {
  const flat = candidates.flatMap((candidate) => {
    const term = soleTerm(candidate);
    return term?.kind === 'max' && term.weight === 1 ? term.operands : [candidate];
  });
  const isSettled = (part: Expansion): boolean => isConstant(part) || !Number.isFinite(part.constant);
  const floor = flat.filter(isSettled).reduce((most, { constant }) => Math.max(most, constant), -Infinity);
  const operands = floor < Infinity ? flat.filter((part) => !isSettled(part)) : [];
  if (floor !== -Infinity || operands.length === 0) operands.push(withTerms(constantOf(floor)));
  if (operands.length === 1) sum.add(operands[0], weight);
  else sum.addTerm({ kind: 'max', weight, operands });
}
