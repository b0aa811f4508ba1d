/** The jobs of a bootstrap, a cross-validation and a path, on one thread and on two. */
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { path, type PathOptions } from '../dist/index.js';
import { MATERIAL } from './instances.js';
import { duration, ratio, startTable, type Options } from './report.js';

const CASES: readonly [data: string, jobs: string, options: PathOptions][] = [
  ['colon', '800 resamples at k = 15', { k: [15], bootstrap: 800 }],
  ['wine', '3,000 resamples at k = 5', { k: [5], bootstrap: 3000 }],
  ['micromass', '20 folds of k = 1..20', { k: 20, folds: 20 }],
  ['colon', 'k = 1..48', { k: 48 }],
];

export async function resampling({ only }: Options): Promise<void> {
  const print = startTable('Paths, folds and resamples on two threads', [
    'Data',
    'Jobs',
    'One thread',
    'Two threads',
    'Ratio',
  ]);
  for (const [data, jobs, options] of CASES) {
    if (!only.test(`${data} ${jobs}`)) continue;
    const file = join(MATERIAL, 'data', `${data}.csv`);
    const { seconds: alone, ...first } = await path(file, { ...options, threads: 1 });
    const { seconds: together, ...second } = await path(file, { ...options, threads: 2 });
    if (first.status !== 'optimal') throw new Error(`${data}, ${jobs}: ${first.status}`);
    if (!isDeepStrictEqual(first, second))
      throw new Error(`${data}, ${jobs}: the thread count changes the answer`);
    print(data, jobs, duration(alone), duration(together), ratio(alone / together));
  }
}
