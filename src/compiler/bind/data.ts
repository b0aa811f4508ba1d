import { ModelError } from '../../dsl/diagnostic.js';
import type { Expression, Model, Parameter, Span } from '../../dsl/syntax.js';
import type { Binding } from '../contract.js';
import { definitionTensor } from '../flatten/definition.js';
import type { Scope } from '../flatten/expression.js';
import { scalarTensor, type Tensor } from '../flatten/tensor.js';
import { tableTensor } from '../flatten/values.js';
import { allowanceFor } from '../flatten/work.js';
import { number } from '../scalar/scalar.js';
import type { Table } from '../scalar/table.js';

/** The data of a model, checked against its declarations. */
export interface Data {
  /** Parameters and dimensions. */
  readonly values: ReadonlyMap<string, number | Table>;
  /** The names of positions, by the dimension that they belong to. */
  readonly labels: ReadonlyMap<string, readonly string[]>;
}

/** The names of a model's constants, and of its definitions. It sees values that are added to the data later. */
export function scopeOf(model: Model, data: Data, variables = new Map<string, Tensor>()): Scope {
  const definitions = new Map(model.declarations.map((declaration) => [declaration.name, declaration]));
  const known = new Map<string, Tensor>();
  const find = (name: string): Tensor => {
    const value = data.values.get(name);
    if (value !== undefined)
      return typeof value === 'number' ? scalarTensor(number(value)) : tableTensor(value);
    const declaration = definitions.get(name);
    const tensor =
      declaration?.kind === 'definition' ? definitionTensor(declaration, scope) : variables.get(name);
    if (tensor) return tensor;
    // A default may use a dimension of its own parameter, which then needs data after all.
    const owner = parametersOf(model).find(({ type }) =>
      type.sizes.some((size) => size.kind === 'name' && size.name === name),
    );
    if (!owner) throw new Error(`${name} is used before it has a value`);
    const message = `the default of ${owner.name} uses ${name}, which only the data of ${owner.name} can set`;
    const help = `give ${owner.name} its data, or declare \`param ${name}: integer\` above it`;
    throw new ModelError([{ code: 'invalid-data', span: owner.span, message, help }]);
  };
  const named = (name: string): Tensor => {
    const tensor = known.get(name) ?? find(name);
    known.set(name, tensor);
    return tensor;
  };
  const allowance = (): number => allowanceFor(data.values.values());
  const scope: Scope = { named, labels: data.labels, indices: new Map(), allowance };
  return scope;
}

/** For a fault that belongs to no one statement. */
export function startOf({ source }: Model): Span {
  return { source, start: 0, end: 0 };
}

export function parametersOf(model: Model): Parameter[] {
  return model.declarations.filter((declaration) => declaration.kind === 'parameter');
}

/** The declared sizes, with both sides of a symmetric matrix. */
export function axesOf({ type: { base, sizes } }: Parameter): readonly Expression[] {
  return base === 'symmetric' || base === 'psd' ? [sizes[0], sizes[0]] : sizes;
}

interface Extent {
  readonly length: number;
  readonly names?: readonly string[];
}

/** The binding read as a vector or as a matrix; nothing if it cannot be. */
export function extentsOf(binding: Binding, dimensions: number): Extent[] | undefined {
  if (binding.kind === 'scalar') return undefined;
  if (binding.kind === 'symmetric') {
    const side = { length: binding.matrix.size, names: binding.names };
    return dimensions === 2 ? [side, side] : undefined;
  }
  const rows = { length: binding.rows, names: binding.rowNames };
  const columns = { length: binding.columns, names: binding.columnNames };
  if (dimensions === 2) return [rows, columns];
  return columns.length === 1 ? [rows] : rows.length === 1 ? [columns] : undefined;
}
