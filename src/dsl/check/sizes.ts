/** Linear forms `constant + Σ coefficient × name`, which stand for sizes and positions before there is data. */
import type { Expression, ExpressionForm, Size } from '../syntax.js';
import { factsOf } from './facts.js';

export function fixed(constant: number): Size {
  return Number.isNaN(constant) ? undefined : { constant, terms: new Map() };
}

export function symbol(name: string): Size {
  return { constant: 0, terms: new Map([[name, 1]]) };
}

/** The number that a form equals whatever the data. */
export function numberOf(size: Size): number | undefined {
  return size?.terms.size === 0 ? size.constant : undefined;
}

export function valueOf(expression: Expression): Size {
  return factsOf(expression).value;
}

export function literalOf(expression: Expression): number | undefined {
  return numberOf(valueOf(expression));
}

/** `first + weight × second`. */
export function add(first: Size, second: Size, weight = 1): Size {
  if (first === undefined || second === undefined) return undefined;
  const terms = new Map(first.terms);
  for (const [name, coefficient] of second.terms) {
    const total = (terms.get(name) ?? 0) + weight * coefficient;
    if (total === 0) terms.delete(name);
    else terms.set(name, total);
  }
  const constant = first.constant + weight * second.constant;
  return Number.isNaN(constant) ? undefined : { constant, terms };
}

export function total(sizes: readonly Size[]): Size {
  return sizes.reduce((sum, size) => add(sum, size), fixed(0));
}

function scale(size: Size, weight: number | undefined): Size {
  return weight === undefined ? undefined : add(fixed(0), size, weight);
}

/** `first - second`, if the data cannot change it. */
export function gap(first: Size, second: Size): number | undefined {
  return numberOf(add(first, second, -1));
}

/** `p` against `q` is taken for a slip, though data could make them equal; `p` against 3 is left to the data. */
export function conflict(first: Size, second: Size): boolean {
  if (first === undefined || second === undefined) return false;
  return (first.terms.size === 0) === (second.terms.size === 0) && gap(first, second) !== 0;
}

export function describeSize(size: Size): string {
  if (size === undefined) return '?';
  const parts = [...size.terms].map(([name, weight]) =>
    Math.abs(weight) === 1 ? `${weight < 0 ? '-' : ''}${name}` : `${weight} * ${name}`,
  );
  if (size.constant !== 0 || parts.length === 0) parts.push(String(size.constant));
  return parts.join(' + ').replaceAll('+ -', '- ');
}

/** The linear form of an operation on scalars. */
export function valueOfForm(form: ExpressionForm): Size {
  if (form.kind === 'number') return fixed(form.value);
  if (form.kind === 'negate') return scale(valueOf(form.operand), -1);
  if (form.kind !== 'binary') return undefined;
  const [left, right] = [valueOf(form.left), valueOf(form.right)];
  const [a, b] = [numberOf(left), numberOf(right)];
  switch (form.operator) {
    case '+':
      return add(left, right);
    case '-':
      return add(left, right, -1);
    case '*':
      return scale(left, b) ?? scale(right, a);
    case '/':
      if (b === undefined) return undefined;
      return a === undefined ? scale(left, 1 / b) : fixed(a / b);
    case '^':
      return a === undefined || b === undefined ? undefined : fixed(a ** b);
  }
}

/** Marks the symbol of an index, which no declared name can be mistaken for. */
export const INDEX_MARK = '#';

/** A size may not vary with an index, which goes out of scope; such a size is left to the data. */
export function asSize(value: Size): Size {
  return [...(value?.terms.keys() ?? [])].some((name) => name.startsWith(INDEX_MARK)) ? undefined : value;
}
