import { excerpt, fail, quote } from '../fault.js';
import type { Expression, Shape, Size, Span, Subscript } from '../syntax.js';
import { sameText } from './facts.js';
import { describe, isSymmetric, matrix, requireWhole, SCALAR, sizesOf } from './shapes.js';
import { add, asSize, describeSize, fixed, gap, literalOf, numberOf, valueOf } from './sizes.js';

export function checkPosition(position: Expression, size: Size, target: Expression, extent?: string): void {
  const value = literalOf(requireWhole(position, 'a position'));
  const last = size === undefined ? 'its length' : describeSize(size);
  if (value !== undefined && value < 1) {
    const message = `${quote(target)} has no position ${value}: positions start at 1`;
    fail('out-of-range', position.span, message, `the first position is 1 and the last is ${last}`);
  }
  if ((gap(valueOf(position), size) ?? 0) > 0) {
    const message = `position ${quote(position)} is past the end: ${extent ?? describe(target)}`;
    fail('out-of-range', position.span, message, `use a position from 1 to ${last}`);
  }
}

/** The length that a subscript keeps of its axis: none for a single entry. */
function keptLengths(subscript: Subscript, size: Size, target: Expression): Size[] {
  switch (subscript.kind) {
    case 'label':
      return [];
    case 'all':
      return [size];
    case 'position':
      checkPosition(subscript.position, size, target);
      return [];
    case 'range': {
      checkPosition(subscript.from, size, target);
      checkPosition(subscript.to, size, target);
      const length = add(add(valueOf(subscript.to), valueOf(subscript.from), -1), fixed(1));
      if ((numberOf(length) ?? 1) < 1) {
        fail(
          'out-of-range',
          subscript.span,
          `${quote(subscript)} is empty`,
          'put the smaller position first',
        );
      }
      return [asSize(length)];
    }
  }
}

export function indexedShape(target: Expression, subscripts: readonly Subscript[], span: Span): Shape {
  const sizes = sizesOf(target.shape);
  if (subscripts.length !== sizes.length) {
    const name = excerpt(target);
    const needed = ['no subscript', 'one subscript', 'two subscripts'][sizes.length];
    const help = [
      'remove the subscript, or declare it with a size, as in `real[p]`',
      `write \`${name}[i]\``,
      `write \`${name}[i, j]\` for an entry, \`${name}[i, :]\` for a row or \`${name}[:, j]\` for a column`,
    ][sizes.length];
    fail('subscript-count', span, `${describe(target)}, so it takes ${needed}`, help);
  }
  const lengths = subscripts.flatMap((subscript, axis) => keptLengths(subscript, sizes[axis], target));
  if (lengths.length === 0) return SCALAR;
  if (lengths.length === 1)
    return { kind: target.shape.kind === 'row' ? 'row' : 'vector', length: lengths[0] };
  return matrix(lengths[0], lengths[1], isSymmetric(target.shape) && sameText(subscripts[0], subscripts[1]));
}
