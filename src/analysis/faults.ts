/** The one place where the layers' own errors become the library's. */
import { DataError } from '../data/data-error.js';
import { locate, ModelError, type Diagnostic as SpanDiagnostic } from '../dsl/diagnostic.js';
import { InputError } from './input-error.js';
import type { Diagnostic } from './types.js';

export function plainDiagnostic({ span, code, message, help }: SpanDiagnostic): Diagnostic {
  return { file: span.source.file, ...locate(span), code, message, help };
}

/** Runs an operation so that all bad input, and nothing else, rejects with an InputError. */
export async function withInputErrors<Value>(operation: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await operation();
  } catch (cause) {
    if (cause instanceof ModelError) {
      throw new InputError(cause.message, { cause, diagnostics: cause.diagnostics.map(plainDiagnostic) });
    }
    throw cause instanceof DataError ? new InputError(cause.message, { cause }) : cause;
  }
}
