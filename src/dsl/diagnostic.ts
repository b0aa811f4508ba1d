import type { Source, Span } from './syntax.js';

export interface Diagnostic {
  /** A stable kebab-case name for the kind of fault, such as `unknown-name`. */
  readonly code: string;
  readonly span: Span;
  /** The cause. */
  readonly message: string;
  /** What to type, or do, instead. */
  readonly help: string;
}

const lineStartsOf = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsOf.get(source);
  if (starts === undefined) {
    starts = [0, ...Array.from(source.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
    lineStartsOf.set(source, starts);
  }
  return starts;
}

/** The line and column where a span starts, both from 1. */
export function locate({ source, start }: Span): { line: number; column: number } {
  const starts = lineStarts(source);
  let [index, after] = [0, starts.length];
  while (after - index > 1) {
    const middle = (index + after) >> 1;
    if (starts[middle] <= start) index = middle;
    else after = middle;
  }
  return { line: index + 1, column: start - starts[index] + 1 };
}

/** `file:line:column`. */
export function placeOf(span: Span): string {
  const { line, column } = locate(span);
  return `${span.source.file}:${line}:${column}`;
}

/** The user's own words, on one line. */
export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end).replace(/\s+/g, ' ');
}

/** How much of a very long line is shown on each side of a fault. */
const CONTEXT = 160;

/** A message may quote a name or an expression of any length. */
function abridged(text: string): string {
  return text.length <= 5 * CONTEXT ? text : `${text.slice(0, 2 * CONTEXT)} ... ${text.slice(-2 * CONTEXT)}`;
}

export function renderDiagnostic({ span, message, help }: Diagnostic): string {
  const { line, column } = locate(span);
  const { source, start, end } = span;
  const before = source.text.slice(start - Math.min(column - 1, CONTEXT), start);
  const after = source.text.slice(start, start + CONTEXT).replace(/[\r\n][^]*/, '');
  const text = before + after;
  const gutter = ' '.repeat(String(line).length);
  const indent = before.replace(/[^\t]/g, ' ');
  const carets = '^'.repeat(Math.max(1, Math.min(end - start, after.length)));
  return [
    `${placeOf(span)}: error: ${abridged(message)}`,
    ` ${line} | ${text}`,
    ` ${gutter} | ${indent}${carets}`,
    ` ${gutter} = help: ${abridged(help)}`,
  ].join('\n');
}

/** A file that is no model at all, such as a data file, has a fault on every line. */
const MOST_RENDERED = 50;

/** A fault in a model, or in how its data fits it. The message is the rendered diagnostics. */
export class ModelError extends Error {
  override readonly name = 'ModelError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    const parts = diagnostics.slice(0, MOST_RENDERED).map(renderDiagnostic);
    if (diagnostics.length > MOST_RENDERED) parts.push(`... and ${diagnostics.length - MOST_RENDERED} more`);
    super(parts.join('\n\n'));
  }
}
