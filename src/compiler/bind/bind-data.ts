/**
 * The first pass, exact: each parameter takes its data or its default, in the order declared. A size that is a
 * new name takes the length of that data, and the names of its positions; every other size must agree.
 */
import { ModelError, textOf } from '../../dsl/diagnostic.js';
import type { Expression, Model, Parameter } from '../../dsl/syntax.js';
import type { Binding } from '../contract.js';
import { type Scope, tensorOf } from '../flatten/expression.js';
import { declarationRows, sizeOf, violationOf } from '../flatten/rows.js';
import { settledValue } from '../flatten/settle.js';
import { only, scalarTensor } from '../flatten/tensor.js';
import { cached, LARGEST_STORED, tableOf, tableTensor } from '../flatten/values.js';
import { withAllowance } from '../flatten/work.js';
import { FEW_ULPS } from '../scalar/algebra.js';
import { NO_POINT } from '../scalar/evaluate.js';
import { TOLERANCE } from '../scalar/magnitude.js';
import { number } from '../scalar/scalar.js';
import { denseTable, symmetricTable, type Table } from '../scalar/table.js';
import { axesOf, type Data, extentsOf, parametersOf, scopeOf } from './data.js';
import { unboundParameter, unknownParameter, wrongSize } from './messages.js';
import { AsymmetryError, symmetrize } from './symmetrize.js';

/** The data so far. */
export interface Binder extends Data {
  readonly values: Map<string, number | Table>;
  readonly labels: Map<string, readonly string[]>;
  readonly scope: Scope;
  /** The entries of the defaults and stand-ins, which cost memory but no text. */
  madeUp: number;
}

/** A default may be worked out from a computed matrix, and then has its error. */
type Source = Binding & Pick<Table, 'error'>;

const MOST_MADE_UP = 5 * LARGEST_STORED;

/** Call before allocating the entries of a default or a stand-in. */
export function reserve(binder: Binder, { name, span }: Parameter, entries: number): void {
  if (entries <= LARGEST_STORED && (binder.madeUp += entries) <= MOST_MADE_UP) return;
  const [each, all] = [LARGEST_STORED, MOST_MADE_UP].map((limit) => limit.toLocaleString('en-US'));
  const message = `${name} is too large to be made up: a default or a stand-in is limited to ${each} entries, and all of them to ${all}`;
  const help = `give ${name} its data, or define it with \`let\`, which stores nothing`;
  throw new ModelError([{ code: 'too-large', span, message, help }]);
}

export function bindData(model: Model, bindings: ReadonlyMap<string, Binding>): Data {
  const parameters = parametersOf(model);
  const faults = [
    ...[...bindings]
      .filter(([name]) => !parameters.some((parameter) => parameter.name === name))
      .map(([name, { origin }]) => unknownParameter(model, name, origin)),
    ...parameters.filter(({ name, fallback }) => !fallback && !bindings.has(name)).map(unboundParameter),
  ];
  if (faults.length > 0) throw new ModelError(faults);

  const binder = newBinder(model);
  for (const parameter of parameters) bindParameter(binder, parameter, bindings.get(parameter.name));
  return { values: binder.values, labels: binder.labels };
}

export function newBinder(model: Model): Binder {
  const data = { values: new Map<string, number | Table>(), labels: new Map<string, readonly string[]>() };
  return { ...data, scope: scopeOf(model, data), madeUp: 0 };
}

/** Whether a size is a dimension that no data has set yet. */
export function isOpen(size: Expression, { values }: Data): size is Expression & { kind: 'name' } {
  return size.kind === 'name' && size.role === 'dimension' && !values.has(size.name);
}

/** Without a binding, the parameter takes its default. */
export function bindParameter(binder: Binder, parameter: Parameter, given?: Binding): void {
  const { span } = parameter;
  const binding =
    given ?? withAllowance(span, binder.scope.allowance(), () => defaultBinding(binder, parameter));
  const value =
    parameter.type.sizes.length === 0
      ? scalarValue(parameter, binding)
      : tableValue(binder, parameter, binding);
  binder.values.set(parameter.name, value);
  withAllowance(span, binder.scope.allowance(), () =>
    checkDeclared(binder, parameter, value, binding.origin),
  );
}

function checkDeclared(binder: Binder, parameter: Parameter, value: number | Table, origin: string): void {
  const tensor = typeof value === 'number' ? scalarTensor(number(value)) : tableTensor(value);
  const matrix = typeof value === 'number' ? undefined : value.symmetric;
  const isGram = matrix?.kind === 'gram' || matrix?.semidefinite;
  for (const row of declarationRows(parameter, tensor, binder.scope)) {
    // B'B is semidefinite as it stands, and may be far too large to test.
    if (isGram && row.relation === 'semidefinite') continue;
    const violation = violationOf(row, NO_POINT, row.relation === 'semidefinite' ? TOLERANCE : FEW_ULPS);
    if (violation === undefined) continue;
    const found = typeof value === 'number' ? `it is ${value}` : `it is not${violation}`;
    const message = `${parameter.name} must be ${row.requirement}, but ${found} (from ${origin})`;
    const help = 'correct the data, or change the declaration';
    throw new ModelError([{ code: 'invalid-data', span: row.span, message, help }]);
  }
}

function scalarValue(parameter: Parameter, binding: Binding): number {
  if (binding.kind === 'table' && binding.entries.length === 1) return binding.entries[0];
  if (binding.kind !== 'scalar') throw wrongSize(parameter, 'a single number', binding);
  const isAllowed =
    parameter.type.base === 'real' ? !Number.isNaN(binding.value) : Number.isFinite(binding.value);
  if (!isAllowed) throw wrongSize(parameter, 'a finite number', binding);
  return binding.value;
}

function tableValue(binder: Binder, parameter: Parameter, binding: Source): Table {
  const axes = axesOf(parameter);
  const isSymmetric = axes.length > parameter.type.sizes.length;
  const extents = extentsOf(binding, axes.length);
  if (binding.kind === 'scalar' || !extents || (isSymmetric && extents[0].length !== extents[1].length)) {
    throw wrongSize(
      parameter,
      axes.length === 1 ? 'a vector' : `a ${isSymmetric ? 'square ' : ''}matrix`,
      binding,
    );
  }
  const namesOn = (axis: number): readonly string[] | undefined =>
    isSymmetric ? (extents[1].names ?? extents[0].names) : extents[axis].names;
  // The dimensions come first, since either size may use the other, as in real[n + 1, n].
  axes.forEach((size, axis) => {
    if (!isOpen(size, binder)) return;
    const names = namesOn(axis);
    binder.values.set(size.name, extents[axis].length);
    if (names) binder.labels.set(size.name, names);
  });
  axes.forEach((size, axis) => {
    const [{ length }, names] = [extents[axis], namesOn(axis)];
    const expected = sizeOf(size, binder.scope);
    if (length !== expected) {
      const count = size.kind === 'number' ? expected : `${textOf(size.span)} = ${expected}`;
      const unit = axes.length === 1 ? 'entries' : ['rows', 'columns'][axis];
      throw wrongSize(parameter, `a table of ${count} ${unit}`, binding);
    }
    if (names && size.kind === 'name') adoptNames(binder, size, names, binding.origin);
  });

  if (binding.kind === 'symmetric') return symmetricTable(binding.matrix);
  const { error: errorAt } = binding;
  if (!isSymmetric) {
    const table = denseTable(extents[0].length, extents[1]?.length ?? 1, binding.entries);
    // A single row binds a vector too.
    const isTurned = table.rows !== binding.rows;
    return { ...table, error: errorAt && isTurned ? (i, j) => errorAt(j, i) : errorAt };
  }
  try {
    const table = symmetricTable(symmetrize(binding));
    return { ...table, error: errorAt && ((i, j) => Math.max(errorAt(i, j), errorAt(j, i))) };
  } catch (error) {
    if (!(error instanceof AsymmetryError)) throw error;
    const help = `correct the matrix; if its rows are observations, use --cor or --cov for ${parameter.name}`;
    throw new ModelError([{ code: 'asymmetric-data', span: parameter.span, message: error.message, help }]);
  }
}

/** Data is matched by position, so the same names in another order would pair the wrong entries. */
function adoptNames(
  binder: Binder,
  size: Expression & { kind: 'name' },
  names: readonly string[],
  origin: string,
): void {
  const known = binder.labels.get(size.name);
  if (!known) {
    if (size.role === 'parameter') binder.labels.set(size.name, names);
    return;
  }
  const moved = names.findIndex((name, at) => name !== known[at]);
  if (moved < 0) return;
  const members = new Set(known);
  if (!names.every((name) => members.has(name))) return;
  const message = `${origin} has "${names[moved]}" at position ${moved + 1}, where ${size.name} has "${known[moved]}"`;
  const help = `list the names in the order of the data that sets ${size.name}`;
  throw new ModelError([{ code: 'label-order', span: size.span, message, help }]);
}

function defaultBinding(binder: Binder, parameter: Parameter): Source {
  const { fallback } = parameter;
  if (!fallback) throw new ModelError([unboundParameter(parameter)]);
  const origin = `the default ${textOf(fallback.span)}`;
  const axes = axesOf(parameter);
  const tensor = tensorOf(fallback, binder.scope);
  if (tensor.isScalar && axes.length === 0)
    return { origin, kind: 'scalar', value: settledValue(only(tensor)) };
  if (tensor.isScalar && axes.some((size) => isOpen(size, binder)))
    throw new ModelError([unboundParameter(parameter)]);

  // A scalar fills the declared shape.
  const [height, width = number(1)] = tensor.isScalar
    ? axes.map((size) => number(sizeOf(size, binder.scope)))
    : [tensor.rows, tensor.columns];
  const table = tableOf({ rows: height, columns: width, at: tensor.at });
  if (table) {
    const { rows, columns, at } = table;
    reserve(binder, parameter, rows * columns);
    const entries = new Float64Array(rows * columns).map((_, t) =>
      at(Math.floor(t / columns) + 1, (t % columns) + 1),
    );
    if (entries.every(Number.isFinite))
      return { origin, kind: 'table', rows, columns, entries, error: cached(table).error };
  }
  const message = `the default of ${parameter.name} must be finite`;
  const help = `define ${parameter.name} with \`let\`, which stores nothing and may be infinite`;
  throw new ModelError([{ code: 'invalid-data', span: fallback.span, message, help }]);
}
