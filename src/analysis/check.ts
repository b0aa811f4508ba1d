import { withInputErrors } from './faults.js';
import { InputError } from './input-error.js';
import { loadModel } from './model-files.js';
import { loadProgram } from './prepare.js';
import type { Diagnostic, ModelSource } from './types.js';

/**
 * The faults that a model has whatever its data; none if it is valid.
 *
 * @throws InputError if the model cannot be read at all.
 */
export async function check(model: ModelSource): Promise<Diagnostic[]> {
  try {
    await assertValid(model);
    return [];
  } catch (error) {
    if (error instanceof InputError && error.diagnostics.length > 0) return [...error.diagnostics];
    throw error;
  }
}

/** Rejects with an InputError whose message shows each fault in its line. */
export async function assertValid(model: ModelSource): Promise<void> {
  await withInputErrors(async () => (await loadProgram(model)) ?? loadModel(model));
}
