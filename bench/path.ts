/** The path k = 1..20 against its twenty separate fits. Both start from rows in memory. */
import { readTable } from '../dist/data/read-table.js';
import { fit, path } from '../dist/index.js';
import { confirm, instances } from './instances.js';
import { duration, race, ratio, startTable, verdict, type Options } from './report.js';

export async function pathAgainstFits({ only }: Options): Promise<void> {
  const print = startTable('The path k = 1..20 against separate fits', [
    'Data',
    'Separate fits',
    'Path',
    'Ratio',
    'Costs less',
  ]);
  for (const instance of instances(/^(micromass|colon) 20$/, only)) {
    const { rows, columns, entries } = await readTable(instance.path);
    const data = Array.from({ length: rows }, (_, row) => [
      ...entries.subarray(row * columns, (row + 1) * columns),
    ]);
    const optima: number[] = [];
    const [separate, together] = await race(
      async () => {
        for (let k = 1; k <= instance.k; k++) optima[k] = (await fit(data, { k })).objective!;
      },
      async () => {
        const result = await path(data, { k: instance.k });
        if (result.status !== 'optimal') throw new Error(`${instance.name}: ${result.status}`);
        for (const { k, objective, bound } of result.path) {
          if (bound! < optima[k] || objective! < optima[k] * (1 - 1e-6))
            throw new Error(`${instance.name}, k = ${k}: the path and the fit disagree`);
          if (k === instance.k) confirm(instance, objective!, bound!);
        }
      },
    );
    print(
      instance.name,
      duration(separate),
      duration(together),
      ratio(separate / together),
      verdict(together < separate),
    );
  }
}
