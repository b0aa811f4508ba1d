import { withInputErrors } from '../../analysis/faults.js';
import { transform, type Transformed, type TransformOptions } from '../../analysis/scores/transform.js';
import { csvOf } from '../../data/write-csv.js';
import { checkWritable, writeWhole } from '../../data/write-file.js';
import type { OutputFlags } from '../flags.js';
import { print, printNotes } from '../terminal.js';

export type TransformFlags = TransformOptions & OutputFlags & { readonly output?: string };

export async function runTransform(
  saved: string,
  data: string,
  { json, output, ...options }: TransformFlags,
): Promise<void> {
  if (output !== undefined) await withInputErrors(() => checkWritable(output, saved, data));
  const result = await transform(saved, data, options);
  printNotes(result.notes);
  const text = json ? `${JSON.stringify(result)}\n` : csvOf(cellsOf(result));
  if (output === undefined) print(text.slice(0, -1));
  // A spreadsheet needs the mark to read UTF-8.
  else
    await withInputErrors(() =>
      writeWhole(output, json || /^\p{ASCII}*$/u.test(text) ? text : `\ufeff${text}`),
    );
}

/** Row names go under an empty heading, as R and pandas write and read them. */
function cellsOf({ names, rows, rowNames, rowNumbers }: Transformed): (string | number)[][] {
  const labels = rowNames ?? rowNumbers;
  return labels ? [['', ...names], ...rows.map((row, at) => [labels[at], ...row])] : [names, ...rows];
}
