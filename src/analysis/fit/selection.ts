/** `--include` and `--exclude`: from the user's names and numbers to positions among the features. */
import type { Table } from '../../data/table.js';
import { labelOf, listColumns } from '../../data/wording.js';
import { InputError } from '../input-error.js';
import type { FitOptions } from '../types.js';

export interface Selection {
  readonly required: readonly number[];
  readonly forbidden: readonly number[];
  /** Sets of features that no support may contain in full. */
  readonly barred?: readonly (readonly number[])[];
}

/** `numbers` are the source columns of the features, which may be fewer than the table has. */
export function selectionOf(
  table: Table,
  numbers: readonly number[],
  { include = [], exclude = [] }: FitOptions,
): Selection {
  const positions = new Map(numbers.map((number, position) => [number, position]));
  const required = columnsOf(table, include, '--include').map((number) => {
    const position = positions.get(number);
    if (position !== undefined) return position;
    const label = labelOf(table.columnNames?.[table.columnNumbers.indexOf(number)] ?? number);
    throw new InputError(
      `--include: column ${label} is constant, so it has no correlations. Leave it out of the list.`,
    );
  });
  return {
    required,
    forbidden: columnsOf(table, exclude, '--exclude').flatMap((number) => positions.get(number) ?? []),
  };
}

/** An item is a name, or else a column's number, or else several of those with commas between. */
function columnsOf(table: Table, items: readonly (string | number)[], flag: string): number[] {
  const { origin, columnNames, columnNumbers } = table;
  const byName = new Map(columnNames?.map((name, at) => [name, columnNumbers[at]]));
  const find = (item: string | number): number[] => {
    if (typeof item === 'string' && byName.has(item)) return [byName.get(item)!];
    if (/^\d+$/.test(String(item)) && columnNumbers.includes(Number(item))) return [Number(item)];
    if (typeof item === 'string' && item.includes(','))
      return item.split(',').flatMap((part) => find(part.trim()));
    throw new InputError(
      `${flag}: ${origin} has no numeric column ${labelOf(item)}. It has ${listColumns(columnNames ?? columnNumbers)}.`,
    );
  };
  return [...new Set(items.flatMap(find))];
}
