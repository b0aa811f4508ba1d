/** The one place where the layers' own errors become the library's. */
import { BackendError } from '../backends/backend.js';
import { DataError, isOutOfMemory } from '../data/data-error.js';
import { locate, ModelError, type Diagnostic as SpanDiagnostic } from '../dsl/diagnostic.js';
import { FormatError } from '../formats/index.js';
import { ThreadFault } from '../linalg/tile-threads.js';
import { WorkspaceFull } from '../linalg/workspace.js';
import { InputError } from './input-error.js';
import type { Diagnostic } from './types.js';

export function plainDiagnostic({ span, code, message, help }: SpanDiagnostic): Diagnostic {
  return { file: span.source.file, ...locate(span), code, message, help };
}

/** Runs an operation so that all that the user can mend, and nothing else, rejects with an InputError. */
export async function withInputErrors<Value>(operation: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await operation();
  } catch (cause) {
    if (cause instanceof ModelError) {
      throw new InputError(cause.message, { cause, diagnostics: cause.diagnostics.map(plainDiagnostic) });
    }
    if (cause instanceof WorkspaceFull) {
      const limit = cause.cause ? ' If ulimit -v is set, lift it.' : '';
      const help =
        'Use fewer features or observations; or if the features are few, give their matrix instead.';
      throw new InputError(`${cause.message}. ${help}${limit}`, { cause });
    }
    if (isOutOfMemory(cause)) {
      const help = 'Use fewer features or observations. If ulimit -v is set, lift it.';
      throw new InputError(`the problem does not fit in memory. ${help}`, { cause });
    }
    if (cause instanceof ThreadFault) {
      throw new InputError(`${cause.message}. Try again, or use --threads 1.`, { cause });
    }
    const isExpected =
      cause instanceof DataError || cause instanceof FormatError || cause instanceof BackendError;
    throw isExpected ? new InputError(cause.message, { cause }) : cause;
  }
}
