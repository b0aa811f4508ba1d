import { type Diagnostic, textOf } from './diagnostic.js';
import type { Span } from './syntax.js';

/** Abandons one statement. It holds no diagnostics when the cause has been reported elsewhere. */
export class Fault extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super();
  }
}

export function fail(code: string, span: Span, message: string, help: string): never {
  throw new Fault([{ code, span, message, help }]);
}

/** Runs a step and adds its faults to `diagnostics`. */
export function attempt<T>(diagnostics: Diagnostic[], step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    for (const diagnostic of error.diagnostics) diagnostics.push(diagnostic);
    return undefined;
  }
}

const MOST_FAILED_ITEMS = 100;

/** Like `map`, but a fault in one item does not hide the faults in the others. */
export function each<T, U>(items: readonly T[], step: (item: T) => U): U[] {
  const diagnostics: Diagnostic[] = [];
  const results: U[] = [];
  let failures = 0;
  for (const item of items) {
    if (!attempt(diagnostics, () => results.push(step(item))) && ++failures === MOST_FAILED_ITEMS) break;
  }
  if (results.length < items.length) throw new Fault(diagnostics);
  return results;
}

/** Two independent steps, with the faults of both. */
export function both<T, U>(first: () => T, second: () => U): [T, U] {
  return each<() => T | U, T | U>([first, second], (step) => step()) as [T, U];
}

/** The user's words, cut short enough to sit in a sentence. */
export function excerpt({ span }: { readonly span: Span }): string {
  const text = textOf(span);
  return text.length <= 60 ? text : `${text.slice(0, 57)}...`;
}

export function quote(node: { readonly span: Span }): string {
  return `\`${excerpt(node)}\``;
}

export function between(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}
