import { FORMATS, writeProgram } from '../formats/index.js';
import { withInputErrors } from './faults.js';
import { InputError } from './input-error.js';
import { checkChoice, checkKeys, PARAMETER_KEYS } from './options.js';
import { prepare, refusalOf } from './prepare.js';
import type { Exported, ExportOptions, ModelSource } from './types.js';

/**
 * A model with its data as the text of an LP, MPS, CBF or SDPA file, for another solver.
 *
 * @throws InputError for a bad model, bad data or options, or a model that the format cannot hold.
 */
export function exportModel(model: ModelSource, options: ExportOptions): Promise<Exported> {
  return withInputErrors(async () => {
    checkKeys(options, [...PARAMETER_KEYS, 'format']);
    checkChoice('the format', options.format ?? null, FORMATS);
    const { route, notes } = await prepare(model, options, { recognition: false, rounding: false });
    if (route.kind === 'unsupported') throw refusalOf(route);
    if (route.kind !== 'conic') throw new InputError(`there is nothing to export, since ${route.reason}`);
    const written = await writeProgram(route, options.format);
    return { text: written.text, notes: [...notes, ...written.notes] };
  });
}
