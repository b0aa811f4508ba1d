/** A model with its data, as formulas. Nothing is expanded: a row over p² pairs is still one row. */
import { type Diagnostic, ModelError } from '../../dsl/diagnostic.js';
import type { Expression, Model, Span, Variable } from '../../dsl/syntax.js';
import { type Data, scopeOf } from '../bind/data.js';
import { add, multiply, one, subtract } from '../scalar/algebra.js';
import { node, number, type Scalar } from '../scalar/scalar.js';
import { type Scope, scalarOf } from './expression.js';
import { constraintRow, declarationRows, type Row, sizeOf } from './rows.js';
import { settle } from './settle.js';
import type { Tensor } from './tensor.js';
import { spendAhead, withAllowance } from './work.js';

export interface Unknown {
  readonly declaration: Variable;
  /** None for a scalar, one for a vector and two for a matrix. */
  readonly sizes: readonly number[];
  /** For a family. Its members stand one above another, in one matrix of those sizes. */
  readonly members?: number;
  /** Set for a column or a member that `splitUp` has made a variable. Its position starts at 1. */
  readonly part?: { readonly whole: Unknown; readonly position: number };
}

export interface Instance {
  readonly model: Model;
  readonly data: Data;
  readonly scope: Scope;
  readonly unknowns: ReadonlyMap<string, Unknown>;
  readonly objective?: Scalar;
  /** The types and bounds of the variables, then the constraints. */
  readonly rows: readonly Row[];
  /** Statements that have no meaning with this data. Unless this is empty, the rest is incomplete. */
  readonly faults: readonly Diagnostic[];
}

/** An entry of a family named in `unstacked` has its member as a third position. Only `splitUp` reads such entries. */
export function instantiate(model: Model, data: Data, unstacked: readonly string[] = []): Instance {
  const tensors = new Map<string, Tensor>();
  const scope = scopeOf(model, data, tensors);
  const unknowns = new Map<string, Unknown>();
  for (const declaration of model.declarations) {
    if (declaration.kind !== 'variable') continue;
    const { name, type } = declaration;
    const sizes = type.sizes.map((size) => sizeOf(size, scope));
    if (hasSymmetricType(declaration)) sizes.push(sizes[0]);
    const members = type.members && sizeOf(type.members, scope);
    if (members) sizes[0] *= members;
    unknowns.set(name, { declaration, sizes, members });
    const isStacked = !unstacked.includes(name);
    tensors.set(name, members ? familyTensor(name, sizes, members, isStacked) : variableTensor(name, sizes));
  }

  const faults = new Map<Span, Diagnostic>();
  const attempt = <Part>({ span }: { readonly span: Span }, flatten: () => Part[]): Part[] => {
    try {
      return withAllowance(span, scope.allowance(), flatten);
    } catch (error) {
      // Running out of work takes seconds, so it happens once.
      if (!(error instanceof ModelError) || error.diagnostics[0].code === 'too-much-work') throw error;
      for (const fault of error.diagnostics) if (!faults.has(fault.span)) faults.set(fault.span, fault);
      return [];
    }
  };
  const goal = model.objective;
  const settled = (expression: Expression): Scalar[] => {
    const scalar = settle(scalarOf(expression, scope));
    spendAhead(scalar);
    return [scalar];
  };
  const [objective] = goal ? attempt(goal, () => settled(goal.expression)) : [];
  const rows = [
    ...[...unknowns].flatMap(([name, { declaration }]) =>
      attempt(declaration, () => declarationRows(declaration, scope.named(name), scope)),
    ),
    ...model.constraints.flatMap((constraint) =>
      attempt(constraint, () => [constraintRow(constraint, scope)]),
    ),
  ];
  // The count that ends a `round` is worked out later, so its cost is tried here.
  const count = model.rounding?.arguments.at(-1);
  if (count) attempt(count, () => settled(count));
  return { model, data, scope, unknowns, objective, rows, faults: [...faults.values()] };
}

/** The names of the positions along a variable's first size, where the data gives any. */
export function namesOf({ declaration }: Unknown, { data }: Instance): readonly string[] | undefined {
  const size = declaration.type.sizes.at(0);
  return size?.kind === 'name' ? data.labels.get(size.name) : undefined;
}

/** Whether the variable is one symmetric matrix, and not a family of them. */
export function isSymmetric(variable: Variable): boolean {
  return hasSymmetricType(variable) && !variable.type.members;
}

export function hasSymmetricType({ type: { base } }: Variable): boolean {
  return base === 'symmetric' || base === 'psd';
}

function variableTensor(name: string, sizes: readonly number[]): Tensor {
  const [rows = one, columns = one] = sizes.map(number);
  return {
    rows,
    columns,
    at: (row, column) => node({ kind: 'variable', name }, [row, column].slice(0, sizes.length)),
    isScalar: sizes.length === 0,
  };
}

function familyTensor(name: string, sizes: readonly number[], count: number, isStacked: boolean): Tensor {
  const stack = variableTensor(name, sizes);
  const rows = number(sizes[0] / count);
  const member = (position: Scalar): Tensor => ({
    rows,
    columns: stack.columns,
    at: (row, column) =>
      isStacked
        ? stack.at(add(multiply(subtract(position, one), rows), row), column)
        : node({ kind: 'variable', name }, [row, column, position]),
  });
  return { ...stack, family: { count: number(count), member } };
}
