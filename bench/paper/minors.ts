/** Table 4: (20) with minors and eigenvector cuts in place of its semidefinite cone, and with the cone itself. */
import type { SolveOptions } from '../../dist/index.js';
import type { Options } from '../report.js';
import { SIZES, TABLE_4 } from './published.js';
import { gapCell, publishedGapCell, relaxInstance } from './relaxed-run.js';
import { PageTable, rowsOf, type Output } from './section.js';

/** The largest p on which each back end is tried. */
const LARGEST = { scs: 101, sdp: 274 } as const;

/** The whole of (20) gets this many times the cap. */
const SEMIDEFINITE_CAPS = 4;

export async function minors({ cap, only }: Options): Promise<Output> {
  const timeLimits = { scs: cap, sdp: SEMIDEFINITE_CAPS * cap };
  const table = new PageTable(
    'Table 4',
    `The gap from the rounded component to the bound, and the time. The cap is ${timeLimits.scs} s on \`scs\` and ${timeLimits.sdp} s on \`sdp\`.`,
    [
      'Data',
      'p',
      'k',
      '`scs`, 0 rounds',
      'Paper, minors',
      '`scs`, 20 rounds',
      'Paper, 20 cuts',
      'All of (20), `sdp`',
    ],
  );
  for (const [instance, [withoutCuts, withCuts]] of rowsOf(TABLE_4, only)) {
    const size = SIZES[instance.name];
    const gap = size <= 50 ? 1e-4 : 1e-3;
    const cell = async (backend: 'scs' | 'sdp', options: SolveOptions = {}): Promise<string> =>
      size > LARGEST[backend]
        ? 'not run'
        : gapCell(
            await relaxInstance('strong', instance, {
              backend,
              gap,
              ...options,
              timeLimit: timeLimits[backend],
            }),
          );
    table.add(
      instance.name,
      size,
      instance.k,
      await cell('scs', { rounds: 0 }),
      publishedGapCell(withoutCuts),
      await cell('scs', { rounds: 20 }),
      publishedGapCell(withCuts),
      await cell('sdp'),
    );
  }
  return { markdown: table.markdown };
}
