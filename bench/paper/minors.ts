/** Table 4: (20) with minors and eigenvector cuts in place of its semidefinite cone, and with the cone itself. */
import type { SolveOptions } from '../../dist/index.js';
import type { Options } from '../report.js';
import { SIZES, TABLE_4 } from './published.js';
import { gapCell, publishedGapCell, relaxInstance } from './relaxed-run.js';
import { PageTable, rowsOf, type Output } from './section.js';

interface Column {
  readonly model: string;
  readonly options: SolveOptions;
  /** The largest p at which the default cap leaves a chance of an answer. */
  readonly largest: number;
  /** The time limit, as a multiple of the cap. */
  readonly caps: number;
}

const NO_ROUNDS: Column = { model: 'strong', options: { backend: 'scs', rounds: 0 }, largest: 101, caps: 1 };
const TWENTY_ROUNDS: Column = {
  model: 'strong',
  options: { backend: 'scs', rounds: 20 },
  largest: 50,
  caps: 1,
};
const MINORS: Column = { model: 'strong-minors', options: { backend: 'sdp' }, largest: 101, caps: 1 };
const WHOLE: Column = { model: 'strong', options: { backend: 'sdp' }, largest: 274, caps: 4 };

export async function minors({ cap, only }: Options): Promise<Output> {
  const table = new PageTable(
    'Table 4',
    `The gap from the rounded component to the bound, and the time. The cap is ${cap} s, and ${WHOLE.caps * cap} s in the last column.`,
    [
      'Data',
      'p',
      'k',
      '`scs`, 0 rounds',
      '`strong-minors` on `sdp`',
      'Paper, minors',
      '`scs`, 20 rounds',
      'Paper, 20 cuts',
      'All of (20) on `sdp`',
    ],
  );
  for (const [instance, [withoutCuts, withCuts]] of rowsOf(TABLE_4, only)) {
    const size = SIZES[instance.name];
    const gap = size <= 50 ? 1e-4 : 1e-3;
    const cell = async ({ model, options, largest, caps }: Column): Promise<string> =>
      size > largest
        ? 'not run'
        : gapCell(await relaxInstance(model, instance, { ...options, gap, timeLimit: caps * cap }));
    table.add(
      instance.name,
      size,
      instance.k,
      await cell(NO_ROUNDS),
      await cell(MINORS),
      publishedGapCell(withoutCuts),
      await cell(TWENTY_ROUNDS),
      publishedGapCell(withCuts),
      await cell(WHOLE),
    );
  }
  return { markdown: table.markdown };
}
