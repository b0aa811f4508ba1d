/** Table 5: the row relaxation, without a matrix variable, on thousands of features. */
import { join } from 'node:path';
import { readTable } from '../../dist/data/read-table.js';
import { MATERIAL } from '../instances.js';
import type { Options } from '../report.js';
import { TABLE_5 } from './published.js';
import { gapCell, publishedGapCell, relax } from './relaxed-run.js';
import { PageTable, type Output } from './section.js';

/** Each data set, with the numbers of leading columns to take from it. */
const WIDTHS: Readonly<Record<string, readonly number[]>> = {
  micromass: [1300],
  arcene: [6000, 7000, 8000, 10000],
};

const CARDINALITIES = [5, 10, 20];

async function observationsOf(name: string): Promise<number[][]> {
  const { rows, columns, entries } = await readTable(join(MATERIAL, 'data', `${name}.csv`));
  return Array.from({ length: rows }, (_, row) => [...entries.subarray(row * columns, (row + 1) * columns)]);
}

export async function largeScale({ cap, only }: Options): Promise<Output> {
  const table = new PageTable(
    'Table 5',
    `The gap from the rounded component to the bound, and the time. The cap is ${cap} s.`,
    ['Data', 'p', 'k', '`strong-rows`', 'Paper'],
  );
  for (const [name, widths] of Object.entries(WIDTHS)) {
    const chosen = CARDINALITIES.filter((k) => only.test(`${name} ${k}`));
    if (chosen.length === 0) continue;
    const observations = await observationsOf(name);
    for (const width of widths) {
      const cor = { Sigma: observations.map((row) => row.slice(0, width)) };
      for (const k of chosen) {
        const run = await relax('strong-rows', { cor, set: { k }, gap: 1e-5, timeLimit: cap });
        const published = name === 'arcene' ? TABLE_5[width]?.[k] : undefined;
        table.add(name, width, k, gapCell(run), published ? publishedGapCell(published) : 'not run');
      }
    }
  }
  return { markdown: table.markdown };
}
