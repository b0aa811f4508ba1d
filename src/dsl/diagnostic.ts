import type { Span } from './syntax.js';

export interface Diagnostic {
  /** A stable kebab-case name for the kind of fault, such as `unknown-name`. */
  readonly code: string;
  readonly span: Span;
  /** The cause. */
  readonly message: string;
  /** What to type, or do, instead. */
  readonly help: string;
}

/** The line and column where a span starts, both from 1. */
export function locate({ source, start }: Span): { line: number; column: number } {
  const lines = source.text.slice(0, start).split(/\r\n|\r|\n/);
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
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

export function renderDiagnostic({ span, message, help }: Diagnostic): string {
  const { line, column } = locate(span);
  const text = span.source.text.split(/\r\n|\r|\n/)[line - 1];
  const gutter = ' '.repeat(String(line).length);
  const indent = text.slice(0, column - 1).replace(/[^\t]/g, ' ');
  const carets = '^'.repeat(Math.max(1, Math.min(span.end - span.start, text.length - column + 1)));
  return [
    `${placeOf(span)}: error: ${message}`,
    ` ${line} | ${text}`,
    ` ${gutter} | ${indent}${carets}`,
    ` ${gutter} = help: ${help}`,
  ].join('\n');
}

/** A fault in a model, or in how its data fits it. The message is the rendered diagnostics. */
export class ModelError extends Error {
  override readonly name = 'ModelError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(renderDiagnostic).join('\n\n'));
  }
}
