/** Where each entry of each variable stands among the columns. A symmetric matrix keeps its lower triangle. */
import { trianglePosition } from '../../problem/conic.js';
import { hasSymmetricType, type Instance, type Unknown } from '../flatten/instance.js';
import { denseTable, type Point } from '../scalar/table.js';

/** For each variable, the column of the entry at two positions from 1. Unused positions are 1. */
export type Layout = ReadonlyMap<string, (row: number, column: number) => number>;

export function columnCount({ declaration, sizes: [rows = 1, columns = 1] }: Unknown): number {
  return hasSymmetricType(declaration) ? (rows * (columns + 1)) / 2 : rows * columns;
}

/** The variables take the first columns, in the order declared. */
export function layoutOf({ unknowns }: Instance): Layout {
  let taken = 0;
  return new Map(
    [...unknowns].map(([name, unknown]) => {
      const [start, width] = [taken, unknown.sizes.at(1) ?? 1];
      taken += columnCount(unknown);
      const triangle = (width * (width + 1)) / 2;
      const locate = hasSymmetricType(unknown.declaration)
        ? (row: number, column: number): number =>
            start + Math.floor((row - 1) / width) * triangle + trianglePosition((row - 1) % width, column - 1)
        : (row: number, column: number): number => start + (row - 1) * width + column - 1;
      return [name, locate];
    }),
  );
}

/** Each of a variable's columns, in order: the name of the variable or of its member, and the positions there. */
export function* entriesOf({ declaration, sizes, members }: Unknown): Generator<[string, number[]]> {
  const [rows = 1, columns = 1] = sizes;
  const count = members ?? 1;
  for (let member = 1; member <= count; member++) {
    const name = labelOf(declaration.name, members ? [member] : []);
    for (let row = 1; row <= rows / count; row++) {
      const last = hasSymmetricType(declaration) ? row : columns;
      for (let column = 1; column <= last; column++) yield [name, [row, column].slice(0, sizes.length)];
    }
  }
}

export function labelOf(name: string, positions: readonly number[]): string {
  return positions.length === 0 ? name : `${name}[${positions.join(', ')}]`;
}

export function pointOf({ unknowns }: Instance, layout: Layout, values: Float64Array): Point {
  return new Map(
    [...layout].map(([name, locate]) => {
      const [rows = 1, columns = 1] = unknowns.get(name)?.sizes ?? [];
      const entries = new Float64Array(rows * columns).map(
        (_, t) => values[locate(Math.floor(t / columns) + 1, (t % columns) + 1)],
      );
      return [name, denseTable(rows, columns, entries)];
    }),
  );
}
