/** Small data with no special structure, so that a model can be explained before it has any. */
import type { Expression, Model, Parameter } from '../../dsl/syntax.js';
import type { Binding } from '../contract.js';
import { tensorOf } from '../flatten/expression.js';
import { sizeOf } from '../flatten/rows.js';
import { tableOf } from '../flatten/values.js';
import { withAllowance } from '../flatten/work.js';
import { labelsIn } from '../mentions.js';
import { type Binder, bindParameter, isOpen, newBinder, reserve } from './bind-data.js';
import { axesOf, extentsOf, parametersOf } from './data.js';

const ORIGIN = 'a stand-in';
const DIMENSION = 6;
const DEPTH = 8;

/** The given bindings, and one for each other parameter that has no default. */
export function standInBindings(model: Model, given: ReadonlyMap<string, Binding>): Map<string, Binding> {
  const parameters = parametersOf(model);
  const labels = labelsIn(model);
  const lengths = namedLengths(parameters, given, Math.max(DIMENSION, labels.length));
  const bindings = new Map(given);
  const binder = newBinder(model);
  for (const parameter of parameters) {
    const { name, span, fallback } = parameter;
    const makeUp = (): Binding => standIn(parameter, binder, lengths, labels);
    if (!fallback && !bindings.has(name))
      bindings.set(name, withAllowance(span, binder.scope.allowance(), makeUp));
    bindParameter(binder, parameter, bindings.get(name));
  }
  return bindings;
}

/** A length for each name that is a parameter's size: that of the given data, where there is some. */
function namedLengths(
  parameters: Parameter[],
  given: ReadonlyMap<string, Binding>,
  otherwise: number,
): Map<string, number> {
  const lengths = new Map<string, number>();
  for (const parameter of parameters) {
    const axes = axesOf(parameter);
    const binding = given.get(parameter.name);
    const extents = binding && extentsOf(binding, axes.length);
    axes.forEach((size, axis) => {
      if (size.kind !== 'name') return;
      lengths.set(size.name, extents?.[axis].length ?? lengths.get(size.name) ?? otherwise);
    });
  }
  return lengths;
}

function standIn(
  parameter: Parameter,
  binder: Binder,
  lengths: ReadonlyMap<string, number>,
  labels: readonly string[],
): Binding {
  const { name, type, bounds } = parameter;
  const axes = axesOf(parameter);
  const opened = new Set<string>();
  // Its bounds and its other size may use a dimension that it sets.
  for (const size of axes) {
    if (!isOpen(size, binder)) continue;
    const length = lengths.get(size.name) ?? DIMENSION;
    binder.values.set(size.name, length);
    // Each new dimension has every name that the model subscripts with.
    if (labels.length === 0) continue;
    binder.labels.set(
      size.name,
      Array.from({ length }, (_, at) => labels.at(at) ?? `${size.name} ${at + 1}`),
    );
    opened.add(size.name);
  }
  const isWhole = type.base === 'integer' || type.base === 'binary';
  const limit = (side: Expression | undefined, otherwise: number): ((i: number, j: number) => number) =>
    (side && tableOf(tensorOf(side, binder.scope))?.at) ?? (() => otherwise);
  const [lower, upper] = [limit(bounds?.lower, -Infinity), limit(bounds?.upper, Infinity)];
  const admissible = (value: number, i: number, j: number): number => {
    const [low, high] = [lower(i, j), Math.min(upper(i, j), type.base === 'binary' ? 1 : Infinity)];
    if (!isWhole) return Math.min(Math.max(value, low), high);
    return Math.min(Math.max(Math.round(value), Math.ceil(low)), Math.floor(high));
  };
  if (type.sizes.length === 0) {
    return {
      origin: ORIGIN,
      kind: 'scalar',
      value: admissible(lengths.get(name) ?? (isWhole ? 2 : 1), 1, 1),
    };
  }

  const [rows, columns = 1] = axes.map((size) => sizeOf(size, binder.scope));
  const isSymmetric = axes.length > type.sizes.length;
  const isGram = isSymmetric && !bounds;
  reserve(binder, parameter, rows * (isGram ? DEPTH : columns));
  const [rowNames, columnNames] = axes.map((size) =>
    size.kind === 'name' && opened.has(size.name) ? binder.labels.get(size.name) : undefined,
  );
  if (isGram) {
    const factor = new Float64Array(DEPTH * rows).map((_, t) => scattered(t) - 0.5);
    return {
      origin: ORIGIN,
      kind: 'symmetric',
      matrix: { kind: 'gram', size: rows, depth: DEPTH, factor },
      names: rowNames,
    };
  }
  const entries = new Float64Array(rows * columns).map((_, t) => {
    const [i, j] = [Math.floor(t / columns) + 1, (t % columns) + 1];
    // A heavy diagonal makes the quadratic form of a square table convex.
    const heavy = rows > 1 && rows === columns && i === j ? 2 * rows : 0;
    return admissible(isSymmetric ? 0.5 ** Math.abs(i - j) : 2 * scattered(t) + heavy, i, j);
  });
  return { origin: ORIGIN, kind: 'table', rows, columns, entries, rowNames, columnNames };
}

/** A fixed sequence in (0, 1) without repeats or a linear pattern. */
function scattered(step: number): number {
  return ((step + 1) ** 2 * Math.SQRT2) % 1;
}
