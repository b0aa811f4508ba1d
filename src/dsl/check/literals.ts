/** The shapes of vectors and block matrices written out in brackets. */
import { fail } from '../fault.js';
import type { Expression, Shape, Size, Span } from '../syntax.js';
import { mirrored, same } from './facts.js';
import { describe, isScalar, isSymmetric, matrix, sizesOf } from './shapes.js';
import { conflict, fixed, numberOf, total } from './sizes.js';

export function vectorShape(items: readonly Expression[]): Shape {
  const lengths = items.map((item) => {
    if (item.shape.kind === 'scalar') return fixed(1);
    if (item.shape.kind === 'vector') return item.shape.length;
    const message = `a vector is made of scalars and vectors, but ${describe(item)}`;
    return fail(
      'shape-mismatch',
      item.span,
      message,
      'for a block matrix, bracket each row: `[[A, B], [C, D]]`',
    );
  });
  return { kind: 'vector', length: total(lengths) };
}

type Axis = 'height' | 'width';

/** Whether the block's kind alone makes it one entry high, or wide. */
function isThin({ shape }: Expression, axis: Axis): boolean {
  return shape.kind === 'scalar' || shape.kind === (axis === 'height' ? 'row' : 'vector');
}

function extent(block: Expression, axis: Axis): Size {
  return isThin(block, axis) ? fixed(1) : sizesOf(block.shape).at(axis === 'height' ? 0 : -1);
}

/** The height that the blocks of a row share, or the width that those of a column do. */
function sharedExtent(blocks: readonly Expression[], axis: Axis): Size {
  const first = blocks.find((block) => extent(block, axis) !== undefined) ?? blocks[0];
  for (const block of blocks) {
    const [expected, actual] = [extent(first, axis), extent(block, axis)];
    const isSymbolic = [expected, actual].some((size) => size !== undefined && numberOf(size) === undefined);
    if (conflict(expected, actual) || (isSymbolic && (isThin(first, axis) || isThin(block, axis)))) {
      fail(
        'shape-mismatch',
        block.span,
        `these blocks differ in ${axis}: ${describe(first)}, but ${describe(block)}`,
        'a scalar is a 1 by 1 block and a vector a column; write a block of zeros as in `0 * eye(p)`',
      );
    }
  }
  return extent(first, axis);
}

export function blocksShape(rows: readonly (readonly Expression[])[], spans: readonly Span[]): Shape {
  const count = rows[0].length;
  const ragged = rows.findIndex((row) => row.length !== count);
  if (ragged >= 0) {
    const message = `this row has ${rows[ragged].length} where the first has ${count} items`;
    fail('shape-mismatch', spans[ragged], message, 'give every row the same number of items');
  }
  const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
  const heights = rows.map((row) => sharedExtent(row, 'height'));
  const widths = columns.map((column) => sharedExtent(column, 'width'));
  const reflects = (block: Expression, i: number, j: number): boolean => {
    if (i === j) return isSymmetric(block.shape);
    return mirrored(block, rows[j][i]) || (isScalar(block) && same(block, rows[j][i]));
  };
  const symmetric =
    rows.length === count && rows.every((row, i) => row.every((block, j) => reflects(block, i, j)));
  return matrix(total(heights), total(widths), symmetric);
}
