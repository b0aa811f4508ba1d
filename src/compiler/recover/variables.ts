/** A point of the source model, as plain numbers and lists. */
import type { Recovered, VariableValue } from '../contract.js';
import type { Instance } from '../flatten/instance.js';
import { LARGEST_STORED } from '../flatten/values.js';
import { exactly } from '../scalar/interval.js';
import { type Point, type Table, unlessZero } from '../scalar/table.js';

export function recovered({ unknowns }: Instance, point: Point, objective: number): Recovered {
  let variables: Record<string, VariableValue> | undefined;
  return {
    objective,
    get variables() {
      return (variables ??= Object.fromEntries(
        [...unknowns].flatMap(([name, { sizes }]) => {
          const table = point.get(name);
          return table ? [[name, written(table, sizes.length)]] : [];
        }),
      ));
    },
  };
}

/** Adding 0 turns −0 into 0. */
function written(table: Table, dimensions: number): VariableValue {
  const { rows, columns, at, over } = table;
  const list = <Item>(length: number, item: (position: number) => Item): Item[] =>
    Array.from({ length }, (_, position) => item(position + 1));
  if (dimensions === 0) return at(1, 1) + 0;
  if (dimensions === 1) return list(rows, (row) => at(row, 1) + 0);
  if (rows * columns <= LARGEST_STORED)
    return list(rows, (row) => list(columns, (column) => at(row, column) + 0));
  const entries = unlessZero(rows, (stretch) => over(stretch, { low: 1, high: columns })).flatMap((row) =>
    unlessZero(columns, (stretch) => over(exactly(row), stretch)).map((column): [number, number, number] => [
      row,
      column,
      at(row, column),
    ]),
  );
  return { rows, columns, entries };
}
