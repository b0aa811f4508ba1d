import { exportModel } from '../../analysis/export-model.js';
import { withInputErrors } from '../../analysis/faults.js';
import { InputError } from '../../analysis/input-error.js';
import type { ParameterOptions } from '../../analysis/types.js';
import { checkWritable, writeWhole } from '../../data/write-file.js';
import { formatOf } from '../../formats/index.js';
import type { OutputFlags } from '../flags.js';
import { print, printable, printJson, printNotes } from '../terminal.js';

export type ExportFlags = ParameterOptions & OutputFlags & { readonly output: string };

export async function runExport(model: string, { json, output, ...options }: ExportFlags): Promise<void> {
  const format = formatOf(output);
  if (!format) {
    throw new InputError(
      `${output}: the ending of the name chooses the format. Use .lp, .mps, .cbf or .dat-s.`,
    );
  }
  await withInputErrors(() => checkWritable(output, model));
  const { text, notes } = await exportModel(model, { ...options, format });
  await withInputErrors(() => writeWhole(output, text));
  printNotes(notes);
  if (json) printJson({ file: output, format, notes });
  else print(`wrote ${printable(output)}`);
}
