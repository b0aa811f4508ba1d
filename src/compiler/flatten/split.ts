/**
 * A model of several components, seen one component at a time. Each column of a matrix, or member of a family,
 * becomes a variable of its own, and each sum or row that runs over the components is written out. The features stay
 * symbols, so the proofs for one component apply to each.
 */
import { add, apply, type Range } from '../scalar/algebra.js';
import { hull, type Interval, ONE } from '../scalar/interval.js';
import { IDENTITY, type Index, isNumber, mapOperands, node, number } from '../scalar/scalar.js';
import { type Scalar, substitute } from '../scalar/scalar.js';
import type { Point, Table } from '../scalar/table.js';
import { type Instance, instantiate, type Unknown } from './instance.js';
import { type Row, variablesOf } from './rows.js';
import { settle } from './settle.js';

export interface Split {
  readonly instance: Instance;
  /** A formula in the whole matrices, as one in their columns; nothing where it cannot be written so. */
  readonly formula: (scalar: Scalar) => Scalar | undefined;
  /** The point, with the parts of each variable put together again. */
  readonly joined: (point: Point) => Point;
}

const MOST_COMPONENTS = 100;

/** A component is chosen by something other than a short range of numbers, such as a feature. */
class Entangled extends Error {}

/** Splits these matrices and families, and the binary matrices that share a row with any of them, if it can. */
export function splitUp(instance: Instance, mains: readonly Unknown[]): Split {
  const names = mains.map(({ declaration }) => declaration.name);
  const neighbours = instance.rows
    .map(variablesOf)
    .filter((used) => used.some((name) => names.includes(name)));
  const wholes = [...instance.unknowns.values()].filter(({ declaration: { name, type }, members }) => {
    if (members) return names.includes(name) && type.base !== 'binary';
    if (type.sizes.length !== 2) return false;
    return (type.base === 'binary' ? neighbours.flat() : names).includes(name);
  });
  const unchanged: Split = { instance, formula: (scalar) => scalar, joined: (point) => point };
  if (wholes.length === 0 || wholes.some((whole) => countOf(whole) > MOST_COMPONENTS)) return unchanged;

  const parts = new Map(wholes.map((whole) => [whole.declaration.name, partsOf(whole)]));
  const families = wholes.filter(({ members }) => members).map(({ declaration }) => declaration.name);
  const source = families.length > 0 ? instantiate(instance.model, instance.data, families) : instance;
  const unknowns = [...source.unknowns].flatMap(([name, unknown]) => parts.get(name) ?? [unknown]);
  const split = unlessEntangled((): Instance => ({
    ...source,
    unknowns: new Map(unknowns.map((unknown) => [unknown.declaration.name, unknown])),
    objective: source.objective && unrolled(source.objective, parts),
    rows: source.rows.flatMap((row) => unrolledRow(row, parts)),
  }));
  if (!split) return unchanged;
  return {
    instance: split,
    formula: (scalar) => unlessEntangled(() => unrolled(scalar, parts)),
    joined: (point) => joined(point, parts),
  };
}

/** The value of a variable, or of a column of one, at a point of the model that was split. */
export function valueAt({ declaration, part }: Unknown, point: Point): Table | undefined {
  const table = point.get((part?.whole.declaration ?? declaration).name);
  if (!table || !part) return table;
  const column = { low: part.position, high: part.position };
  return {
    rows: table.rows,
    columns: 1,
    at: (row) => table.at(row, part.position),
    over: (rows) => table.over(rows, column),
  };
}

type Parts = ReadonlyMap<string, readonly Unknown[]>;

function unlessEntangled<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Entangled) return undefined;
    throw error;
  }
}

function countOf({ members, sizes }: Unknown): number {
  return members ?? sizes[1];
}

function partsOf(whole: Unknown): Unknown[] {
  const { declaration, sizes, members } = whole;
  const { name, type } = declaration;
  return Array.from({ length: countOf(whole) }, (_, at) => ({
    declaration: {
      ...declaration,
      name: members ? `${name}[${at + 1}]` : `${name}[:, ${at + 1}]`,
      type: { ...type, members: undefined, sizes: members ? type.sizes : type.sizes.slice(0, 1) },
    },
    sizes: members ? [sizes[0] / members, sizes[1]] : [sizes[0]],
    part: { whole, position: at + 1 },
  }));
}

/** The component of an entry is its last position. */
function choosesComponent(index: Index, scalar: Scalar, parts: Parts): boolean {
  if (!scalar.hasVariables || !scalar.free.includes(index)) return false;
  if (scalar.kind !== 'variable') return scalar.operands.some((part) => choosesComponent(index, part, parts));
  return parts.has(scalar.name) && scalar.operands[scalar.operands.length - 1].free.includes(index);
}

/** For each value of the range, the function that puts it into a formula. */
function copiesOver({ index, from, to }: Range): ((scalar: Scalar) => Scalar)[] {
  if (from.kind !== 'number' || to.kind !== 'number' || to.value - from.value >= MOST_COMPONENTS) {
    throw new Entangled();
  }
  return Array.from({ length: Math.max(0, to.value - from.value + 1) }, (_, at) => {
    const value = new Map([[index, number(from.value + at)]]);
    return (scalar) => settle(substitute(scalar, value));
  });
}

function unrolled(scalar: Scalar, parts: Parts): Scalar {
  if (!scalar.hasVariables) return scalar;
  if (scalar.kind === 'variable' && parts.has(scalar.name)) {
    const last = scalar.operands[scalar.operands.length - 1];
    const part = last.kind === 'number' ? parts.get(scalar.name)?.[last.value - 1] : undefined;
    if (!part) throw new Entangled();
    return node({ kind: 'variable', name: part.declaration.name }, scalar.operands.slice(0, -1));
  }
  const [from, to, body] = scalar.operands;
  if (scalar.kind !== 'reduction' || !choosesComponent(scalar.index, body, parts)) {
    return mapOperands(scalar, (operand) => unrolled(operand, parts));
  }
  const { index, reducer } = scalar;
  return copiesOver({ index, from, to })
    .map((copy) => unrolled(copy(body), parts))
    .reduce((total, term) => apply(reducer, total, term), number(IDENTITY[reducer]));
}

function unrolledRow(row: Row, parts: Parts): Row[] {
  if (isNumber(row.guard, 0)) return [];
  const used = add(row.excess, row.indicator?.entry ?? row.excess);
  const at = row.ranges.findIndex(({ index }) => choosesComponent(index, used, parts));
  if (at < 0) return [mapRow(row, (scalar) => unrolled(scalar, parts))];
  if (row.relation === 'semidefinite' && at >= row.ranges.length - 2) throw new Entangled();
  const rest = { ...row, ranges: row.ranges.toSpliced(at, 1) };
  return copiesOver(row.ranges[at]).flatMap((copy) => unrolledRow(mapRow(rest, copy), parts));
}

function mapRow(row: Row, change: (scalar: Scalar) => Scalar): Row {
  const { ranges, guard, indicator, excess, magnitude } = row;
  return {
    ...row,
    ranges: ranges.map(({ index, from, to }) => ({ index, from: change(from), to: change(to) })),
    guard: change(guard),
    indicator: indicator && { ...indicator, entry: change(indicator.entry) },
    excess: change(excess),
    magnitude: change(magnitude),
  };
}

function joined(point: Point, parts: Parts): Point {
  const result = new Map(point);
  for (const [name, members] of parts) {
    const tables = members.flatMap(({ declaration }) => point.get(declaration.name) ?? []);
    if (tables.length < members.length) continue;
    result.set(name, (members[0].sizes.length === 1 ? sideBySide : stacked)(tables));
  }
  return result;
}

function sideBySide(columns: readonly Table[]): Table {
  return {
    rows: columns[0].rows,
    columns: columns.length,
    at: (row, column) => columns[column - 1].at(row, 1),
    over: (rows, { low, high }) =>
      columns
        .slice(low - 1, high)
        .map((column) => column.over(rows, ONE))
        .reduce(hull),
  };
}

function stacked(members: readonly Table[]): Table {
  const [{ rows: height, columns }] = members;
  const over = ({ low, high }: Interval, across: Interval): Interval =>
    members
      .flatMap((member, at) => {
        const down = { low: Math.max(1, low - at * height), high: Math.min(height, high - at * height) };
        return down.low <= down.high ? [member.over(down, across)] : [];
      })
      .reduce(hull);
  return {
    rows: height * members.length,
    columns,
    at: (row, column) => members[Math.floor((row - 1) / height)].at(((row - 1) % height) + 1, column),
    over,
  };
}
