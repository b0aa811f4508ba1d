/** A solution's variables in brief: their non-zeros, with positions shown as feature names where possible. */
import type { VariableValue } from '../analysis/types.js';
import { counted } from '../data/wording.js';
import { formatNumber } from './numbers.js';
import { formatTable } from './summary.js';
import { printable } from './terminal.js';

const MOST_SCALARS = 5;
const MOST_OF_A_VECTOR = 30;
const MOST_OF_A_MATRIX = 5;

type Nested = number | readonly Nested[];

interface Entry {
  /** From 1. */
  readonly position: readonly number[];
  readonly value: number;
}

/** A section for each variable. Many scalars, as another solver's file has them, are shown as one vector. */
export function formatVariables(
  variables: Record<string, VariableValue>,
  features?: readonly string[],
): string[] {
  const entries = Object.entries(variables);
  const scalars = entries.filter((entry): entry is [string, number] => typeof entry[1] === 'number');
  if (scalars.length < entries.length || scalars.length <= MOST_SCALARS) {
    return entries.map(([name, value]) => formatVariable(name, value, features));
  }
  const values = scalars.map(([, value]) => value);
  return [formatVariable('variables', values, Object.keys(variables))];
}

export function formatVariable(name: string, value: VariableValue, features?: readonly string[]): string {
  if (typeof value === 'number') return `${printable(name)} = ${formatNumber(value)}`;
  const { shape, entries } = nonZerosOf(value);
  const heading = `${name}: ${counted(entries.length, 'non-zero')} of ${shape.join(' x ')}`;
  if (entries.length === 0) return heading;

  const label = (position: number, axis: number): string =>
    features?.length === shape[axis] ? printable(features[position - 1]) : String(position);
  const shown = entries
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value))
    .slice(0, shape.length === 1 ? MOST_OF_A_VECTOR : MOST_OF_A_MATRIX);
  const rows = shown.map((entry) => ['', entry.position.map(label).join(', '), formatEntry(entry.value)]);
  const rest = entries.length - shown.length;
  return [
    heading,
    formatTable(rows),
    ...(rest > 0 ? [`  and ${rest} more; --json lists them all`] : []),
  ].join('\n');
}

/** A space in place of a plus sign keeps the digits in line. */
function formatEntry(value: number): string {
  return (value < 0 ? '' : ' ') + formatNumber(value, Number.isInteger(value) ? 15 : 4);
}

function nonZerosOf(value: Exclude<VariableValue, number>): { shape: number[]; entries: Entry[] } {
  if (!Array.isArray(value)) {
    const entries = value.entries.map(([row, column, entry]) => ({ position: [row, column], value: entry }));
    return { shape: [value.rows, value.columns], entries };
  }
  const shape: number[] = [];
  const entries: Entry[] = [];
  const visit = (item: Nested, position: readonly number[]): void => {
    if (typeof item !== 'number') {
      shape[position.length] = item.length;
      item.forEach((inner, at) => inner !== 0 && visit(inner, [...position, at + 1]));
    } else entries.push({ position, value: item });
  };
  visit(value, []);
  return { shape, entries };
}
