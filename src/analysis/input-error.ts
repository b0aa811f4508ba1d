import type { Diagnostic } from './types.js';

/**
 * Bad input of any kind: data, a model or an option; or a solver, a thread or a disk that fails. The message gives the
 * cause and what to do.
 */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** The faults in a model, where they are the cause; otherwise empty. */
  readonly diagnostics: readonly Diagnostic[];

  constructor(message: string, options: { diagnostics?: readonly Diagnostic[]; cause?: unknown } = {}) {
    super(message, 'cause' in options ? { cause: options.cause } : undefined);
    this.diagnostics = options.diagnostics ?? [];
  }
}
