/**
 * One number, as a formula in indices, data and entries of variables. Every expression of the language comes
 * down to these few forms, and an index stays a symbol, so a formula's size does not grow with the data.
 */
import type { Diagnostic } from '../../dsl/diagnostic.js';
import { meaningOf, type Operator } from './operators.js';
import type { Table } from './table.js';

/** An index is its identity; the name only serves messages. */
export interface Index {
  readonly name: string;
  /** Set where it runs over the entries of a vector or matrix, and the user never wrote it. */
  readonly isImplicit?: boolean;
}

export type Reducer = 'add' | 'min' | 'max';

/** What to report for a failed check, given the means to evaluate a formula where it failed. */
export type Fault = (valueOf: (scalar: Scalar) => number) => Diagnostic;

/** Each comment lists the operands. */
export type Form =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'index'; readonly index: Index }
  /** Row, column. */
  | { readonly kind: 'datum'; readonly table: Table }
  /** As many positions as the variable has dimensions. */
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'operation'; readonly operator: Operator }
  /** Test, then, otherwise. */
  | { readonly kind: 'choice' }
  /** From, to, body. The body sees the index. */
  | { readonly kind: 'reduction'; readonly reducer: Reducer; readonly index: Index }
  /** Size, member(row), entry(row, column): λmax on the rows whose member is not zero, and −∞ on none. */
  | { readonly kind: 'eigenvalue'; readonly row: Index; readonly column: Index }
  /** Test, value: the value, which has a meaning only where the test holds. */
  | { readonly kind: 'checked'; readonly fault: Fault };

export type Scalar = Form & {
  readonly operands: readonly Scalar[];
  /** The indices that it uses and does not bind. */
  readonly free: readonly Index[];
  readonly hasVariables: boolean;
};

export const IDENTITY: Record<Reducer, number> = { add: 0, min: Infinity, max: -Infinity };

export function number(value: number): Scalar {
  return { kind: 'number', value, operands: [], free: [], hasVariables: false };
}

export function indexed(index: Index): Scalar {
  return { kind: 'index', index, operands: [], free: [index], hasVariables: false };
}

export function isNumber(scalar: Scalar, value: number): boolean {
  return scalar.kind === 'number' && scalar.value === value;
}

/** A node, or something simpler with the same value. No rule drops a variable that may be evaluated. */
export function node(form: Form, operands: readonly Scalar[]): Scalar {
  const simpler = simplified(form, operands);
  if (simpler) return simpler;
  const bound =
    form.kind === 'reduction' ? [form.index] : form.kind === 'eigenvalue' ? [form.row, form.column] : [];
  const free: Index[] = [];
  let hasVariables = form.kind === 'variable';
  for (const operand of operands) {
    hasVariables ||= operand.hasVariables;
    for (const index of operand.free) if (!bound.includes(index) && !free.includes(index)) free.push(index);
  }
  return { ...form, operands, free, hasVariables };
}

function simplified(form: Form, operands: readonly Scalar[]): Scalar | undefined {
  const [first, second, third] = operands;
  switch (form.kind) {
    case 'number':
      return number(form.value);
    case 'index':
      return indexed(form.index);
    case 'operation':
      return simplifiedOperation(form.operator, first, second ?? first);
    case 'choice':
      if (first.kind === 'number') return first.value === 0 ? third : second;
      return !first.hasVariables && second.kind === 'number' && same(second, third) ? second : undefined;
    case 'checked':
      return isNumber(first, 1) ? second : undefined;
    default:
      return undefined;
  }
}

function simplifiedOperation(operator: Operator, left: Scalar, right: Scalar): Scalar | undefined {
  if (left.kind === 'number' && right.kind === 'number') {
    return number(meaningOf(operator).value(left.value, right.value));
  }
  switch (operator) {
    case 'add':
      return isNumber(left, 0) ? right : isNumber(right, 0) ? left : undefined;
    case 'multiply':
      return isNumber(left, 1) ? right : isNumber(right, 1) ? left : undefined;
    case 'equal':
    case 'atMost':
    case 'less':
      return left.kind === 'index' && same(left, right) ? number(Number(operator !== 'less')) : undefined;
    default:
      return undefined;
  }
}

/** Whether two formulas are written alike. Those that bind indices are alike only to themselves. */
export function same(left: Scalar, right: Scalar): boolean {
  return (
    left === right ||
    (sameForm(left, right) && left.operands.every((operand, at) => same(operand, right.operands[at])))
  );
}

function sameForm(left: Form, right: Form): boolean {
  switch (left.kind) {
    case 'number':
      return right.kind === 'number' && left.value === right.value;
    case 'index':
      return right.kind === 'index' && left.index === right.index;
    case 'datum':
      return right.kind === 'datum' && left.table === right.table;
    case 'variable':
      return right.kind === 'variable' && left.name === right.name;
    case 'operation':
      return right.kind === 'operation' && left.operator === right.operator;
    case 'choice':
    case 'checked':
      return right.kind === left.kind;
    case 'reduction':
    case 'eigenvalue':
      return false;
  }
}

/** The node with each operand rewritten. */
export function mapOperands(scalar: Scalar, rewrite: (operand: Scalar) => Scalar): Scalar {
  const operands = scalar.operands.map(rewrite);
  return operands.every((operand, at) => operand === scalar.operands[at]) ? scalar : node(scalar, operands);
}

export function substitute(scalar: Scalar, values: ReadonlyMap<Index, Scalar>): Scalar {
  if (!scalar.free.some((index) => values.has(index))) return scalar;
  if (scalar.kind === 'index') return values.get(scalar.index) ?? scalar;
  return mapOperands(scalar, (operand) => substitute(operand, values));
}

export function variablesIn(scalar: Scalar): string[] {
  if (!scalar.hasVariables) return [];
  return scalar.kind === 'variable' ? [scalar.name] : [...new Set(scalar.operands.flatMap(variablesIn))];
}
