/** `--columns` and `--drop`: from names, numbers and ranges to positions. */
import { DataError } from './data-error.js';
import type { ReadOptions } from './input-options.js';
import { counted, labelOf, listColumns } from './wording.js';

/** The columns to read, from 0 and ascending. */
export function chooseColumns(
  width: number,
  names: readonly string[] | undefined,
  { columns, drop = [], asker }: ReadOptions,
  origin: string,
): number[] {
  const all = Array.from({ length: width }, (_, column) => column);
  if (!columns && drop.length === 0) return all;
  const byName = new Map<string, number[]>();
  names?.forEach((name, column) => {
    if (byName.has(name)) byName.get(name)!.push(column);
    else byName.set(name, [column]);
  });
  byName.delete('');

  // A name comes first, so that a column called 2019 or "mass, kg" can be chosen.
  const find = (item: string | number, flag: string): number[] => {
    const text = String(item);
    const named = typeof item === 'string' ? byName.get(item) : undefined;
    if (named) return named;
    if (asker && (typeof item === 'string' || item > width)) {
      const known = names
        ? `It has ${listColumns([...byName.keys()])}.`
        : 'It has no header that names its columns.';
      throw new DataError(`${origin} has no column ${labelOf(item)}, which ${asker} uses. ${known}`);
    }
    if (text.includes(',')) return text.split(',').flatMap((part) => find(part.trim(), flag));
    const [, from, to = from] = /^(\d+)(?:\.\.(\d+))?$/.exec(text) ?? [];
    if (from === undefined) {
      const known = names
        ? `It has ${listColumns([...byName.keys()])}.`
        : 'It has no header, so give numbers from 1.';
      throw new DataError(`${flag}: ${origin} has no column ${labelOf(item)}. ${known}`);
    }
    if (!(1 <= Number(from) && Number(from) <= Number(to) && Number(to) <= width)) {
      throw new DataError(
        `${flag}: ${origin} has ${counted(width, 'column')}, so ${text} is not among them. Give numbers from 1 to ${width}, the lower end of a range first.`,
      );
    }
    return all.slice(Number(from) - 1, Number(to));
  };
  const wanted = new Set(columns?.flatMap((item) => find(item, '--columns')) ?? all);
  const dropped = new Set(drop.flatMap((item) => find(item, '--drop')));
  const chosen = all.filter((column) => wanted.has(column) && !dropped.has(column));
  if (chosen.length === 0)
    throw new DataError(`${origin}: --columns and --drop leave no column. Keep at least one.`);
  return chosen;
}
