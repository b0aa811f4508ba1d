import { fail } from './fault.js';
import type { Span } from './syntax.js';

// Every pass over a model recurses, so these limits keep the stack safe for the compiler too.

/** Brackets, calls, signs, powers and `if`s inside one another. */
export const MAX_NESTING = 100;

/** The height of a checked tree, counted through `let`s. Each term of a written-out sum adds one. */
export const MAX_HEIGHT = 1000;

export const MAX_INCLUDE_DEPTH = 32;

export function failNesting(span: Span): never {
  fail(
    'too-deep',
    span,
    `this expression is nested more than ${MAX_NESTING} levels deep`,
    'remove brackets that are not needed, or name the inner parts with `let`',
  );
}
