/** A point of the source model, as plain numbers and lists. */
import type { Recovered, VariableValue } from '../contract.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { LARGEST_STORED } from '../flatten/values.js';
import { exactly } from '../scalar/interval.js';
import { type Point, type Table, unlessZero } from '../scalar/table.js';

export function recovered({ unknowns }: Instance, point: Point, objective: number): Recovered {
  let variables: Record<string, VariableValue> | undefined;
  return {
    objective,
    get variables() {
      return (variables ??= Object.fromEntries(
        [...unknowns].flatMap(([name, unknown]) => {
          const table = point.get(name);
          return table ? [[name, written(table, unknown)]] : [];
        }),
      ));
    },
  };
}

/** Adding 0 turns −0 into 0. */
function written(table: Table, { sizes: { length: dimensions }, members }: Unknown): VariableValue {
  const { rows, columns, at, over } = table;
  const list = <Item>(length: number, item: (position: number) => Item): Item[] =>
    Array.from({ length }, (_, position) => item(position + 1));
  if (dimensions === 0) return at(1, 1) + 0;
  if (dimensions === 1) return list(rows, (row) => at(row, 1) + 0);
  const block = (above: number, height: number): number[][] =>
    list(height, (row) => list(columns, (column) => at(above + row, column) + 0));
  if (rows * columns <= LARGEST_STORED) {
    return members
      ? list(members, (member) => block(((member - 1) * rows) / members, rows / members))
      : block(0, rows);
  }
  const entries = unlessZero(rows, (stretch) => over(stretch, { low: 1, high: columns })).flatMap((row) =>
    unlessZero(columns, (stretch) => over(exactly(row), stretch)).map((column): [number, number, number] => [
      row,
      column,
      at(row, column),
    ]),
  );
  return { rows, columns, entries };
}
