/** Positions, labels and slices, each checked against the length that the data gives. */
import { ModelError } from '../../dsl/diagnostic.js';
import type { Expression, Shape, Size, Span, Subscript } from '../../dsl/syntax.js';
import { add, apply, atMost, between, implies, one, subtract, zero } from '../scalar/algebra.js';
import { number, type Scalar } from '../scalar/scalar.js';
import { checked, mapEntries, type Tensor, transposed } from './tensor.js';

interface Reader {
  readonly labels: ReadonlyMap<string, readonly string[]>;
  readonly wholeOf: (expression: Expression) => Scalar;
}

/** What a subscript keeps of one axis: a length, none for a single position, and where each position comes from. */
interface Selection {
  readonly length?: Scalar;
  readonly source: (position: Scalar) => Scalar;
  /** Attaches the check of a single position to the entry, since a formula need not read its position. */
  readonly check?: (entry: Scalar) => Scalar;
}

const unchanged = (scalar: Scalar): Scalar => scalar;

export function subscripted(
  whole: Tensor,
  shape: Shape,
  subscripts: readonly Subscript[],
  reader: Reader,
): Tensor {
  if (whole.family) {
    const { source, check = unchanged } = select(subscripts[0], whole.family.count, undefined, reader);
    return mapEntries(whole.family.member(source(one)), check);
  }
  if (shape.kind === 'scalar') return whole;
  if (shape.kind !== 'matrix') {
    const vector = shape.kind === 'row' ? transposed(whole) : whole;
    const {
      length = one,
      source,
      check = unchanged,
    } = select(subscripts[0], vector.rows, shape.length, reader);
    const part = { rows: length, columns: one, at: (row: Scalar) => check(vector.at(source(row), one)) };
    return shape.kind === 'row' ? transposed(part) : part;
  }
  const down = select(subscripts[0], whole.rows, shape.rows, reader);
  const across = select(subscripts[1], whole.columns, shape.columns, reader);
  const [checkRow, checkColumn] = [down.check ?? unchanged, across.check ?? unchanged];
  const part: Tensor = {
    rows: down.length ?? one,
    columns: across.length ?? one,
    at: (row, column) => checkRow(checkColumn(whole.at(down.source(row), across.source(column)))),
  };
  // A slice along a row is a vector like any other, so it stands upright.
  return down.length ? part : transposed(part);
}

function select(subscript: Subscript, length: Scalar, size: Size, reader: Reader): Selection {
  const { span } = subscript;
  const inside = (position: Scalar, matters: Scalar, value: Scalar): Scalar =>
    checked(implies(matters, between(one, position, length)), value, (valueOf) => ({
      code: 'out-of-range',
      span,
      message: `position ${valueOf(position)} is outside 1..${valueOf(length)}`,
      help: 'positions start at 1; shorten the range, or leave this case out with `where`',
    }));
  switch (subscript.kind) {
    case 'all':
      return { length, source: unchanged };
    case 'label':
      return { source: () => number(labelled(subscript.label, size, span, reader)) };
    case 'position': {
      const position = reader.wholeOf(subscript.position);
      return { source: () => position, check: (entry) => inside(position, one, entry) };
    }
    case 'range': {
      const [from, to] = [reader.wholeOf(subscript.from), reader.wholeOf(subscript.to)];
      const skipped = subtract(from, one);
      const count = apply('max', subtract(to, skipped), zero);
      const isUsed = atMost(from, to);
      return {
        length: inside(from, isUsed, inside(to, isUsed, count)),
        source: (position) => add(position, skipped),
      };
    }
  }
}

function labelled(label: string, size: Size, span: Span, { labels }: Reader): number {
  const fail = (message: string, help: string): never => {
    throw new ModelError([{ code: 'unknown-label', span, message, help }]);
  };
  const [[dimension, times] = ['', 0], ...others] = size?.constant === 0 ? size.terms : [];
  const names =
    (times === 1 && others.length === 0 ? labels.get(dimension) : undefined) ??
    fail(`the data gives no names to these positions`, 'give the data a header line, or write a number');
  const position = positionsOf(names).get(label);
  if (position === undefined) {
    const listed = names.slice(0, 8).join(', ') + (names.length > 8 ? ', ...' : '');
    return fail(`no position of ${dimension} is named "${label}"`, `the names are ${listed}`);
  }
  return position ?? fail(`several positions are named "${label}"`, 'write a number');
}

const knownPositions = new WeakMap<readonly string[], Map<string, number | null>>();

/** From 1, and null for a name that repeats. */
function positionsOf(names: readonly string[]): ReadonlyMap<string, number | null> {
  const known = knownPositions.get(names);
  if (known) return known;
  const found = new Map<string, number | null>();
  names.forEach((name, at) => found.set(name, found.has(name) ? null : at + 1));
  knownPositions.set(names, found);
  return found;
}
