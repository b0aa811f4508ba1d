/** What every writer shares. */
import { negated, FormatError } from './program.js';
import type { Affine } from '../problem/conic.js';

/** The shortest text that reads back as the same double. */
export function numeral(value: number): string {
  if (Number.isFinite(value)) return String(value);
  throw new FormatError(`The problem holds ${value} where a file needs a finite number. Rescale the model.`);
}

/** x − bound >= 0. */
export function atLeast(column: number, bound: number): Affine {
  return { columns: [column], values: [1], constant: 0 - bound };
}

/** bound − x >= 0. */
export function atMost(column: number, bound: number): Affine {
  return negated(atLeast(column, bound));
}

/** Calls `visit` with each entry of a lower triangle and its place, from 0. */
export function forEachEntry(
  rows: readonly Affine[],
  visit: (entry: Affine, i: number, j: number) => void,
): void {
  for (let i = 0, at = 0; at < rows.length; i++) for (let j = 0; j <= i; j++) visit(rows[at++], i, j);
}

export function textOf(...parts: readonly (readonly string[])[]): string {
  return `${parts.flat().join('\n')}\n`;
}
