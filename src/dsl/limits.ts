import type { Diagnostic } from './diagnostic.js';
import { fail } from './fault.js';
import type { Span } from './syntax.js';

// docs/limits.md lists the same figures. Every pass over a model recurses, so those on depth guard the compiler too.

/** Brackets, calls, signs, powers and `if`s inside one another. */
export const MAX_NESTING = 100;

/** The height of a checked tree, counted through `let`s. Each term of a written-out sum adds one. */
export const MAX_HEIGHT = 1000;

/** In one statement. While it is parsed, each takes about a kilobyte. */
export const MAX_TOKENS = 200_000;

/** The indices in force at one place. */
export const MAX_INDICES = 20;

export const MAX_INCLUDE_DEPTH = 32;

/** These count a model together with all that it includes. */
export const MAX_FILES = 1000;
export const MAX_CHARACTERS = 1_000_000;
export const MAX_DECLARATIONS = 10_000;

/** Each takes time to word, and a file with so many is no model. */
export const MAX_FAULTS = 2500;

/** Ends the reading of a model, of which the rest stays unchecked. */
export class Abandoned extends Error {}

export function abandon(diagnostics: Diagnostic[], span: Span, message: string, help: string): never {
  diagnostics.push({ code: 'too-large', span, message, help });
  throw new Abandoned();
}

export function limitFaults(diagnostics: Diagnostic[]): void {
  if (diagnostics.length < MAX_FAULTS) return;
  diagnostics.length = MAX_FAULTS;
  const message = `the reading stops here, at the limit of ${MAX_FAULTS} faults`;
  abandon(diagnostics, diagnostics[MAX_FAULTS - 1].span, message, 'check that this file is a model');
}

export function failNesting(span: Span): never {
  fail(
    'too-deep',
    span,
    `this expression is nested more than ${MAX_NESTING} levels deep`,
    'remove brackets that are not needed, or name the inner parts with `let`',
  );
}
