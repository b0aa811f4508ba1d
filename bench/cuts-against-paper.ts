/** Algorithm 1 on Table 1's instances, with each kind of cut. */
import { solve, type ModelSource, type SolveOptions } from '../dist/index.js';
import { confirm, instances, parametersOf, type Instance } from './instances.js';
import { publishedExactRun, TABLE_1 } from './paper/published.js';
import { ending, startTable, type Options } from './report.js';

/** The Cassini cones take a binary for each pair of features. */
const CASSINI_DATA = /pitprops|wine|miniboone/;

const withRows = (family: string): ModelSource => ({
  text: `include "outer-approximation.spca"\ninclude "cuts/${family}.spca"`,
});

export async function cutsAgainstPaper({ cap, only }: Options): Promise<void> {
  const timeLimit = cap / 6;
  const run = async (instance: Instance, model: ModelSource, options: SolveOptions): Promise<string> => {
    const result = await solve(model, {
      ...parametersOf(instance),
      backend: 'highs',
      gap: 1e-4,
      timeLimit,
      ...options,
    });
    confirm(instance, result.objective ?? -Infinity, result.bound ?? Infinity);
    return `${result.cuts}, ${ending(result)}`;
  };
  const chosen = instances(only).filter(({ name, k }) => `${name} ${k}` in TABLE_1);
  const print = startTable(
    `Algorithm 1: cuts, and the time to a gap of 1e-4 or the gap after ${timeLimit} s`,
    [
      'Data',
      'k',
      'Tree, HiGHS',
      'Tree, GLPK',
      'Theorem 5',
      'Paper',
      'With Gershgorin',
      'Paper',
      'With Cassini',
    ],
  );
  for (const instance of chosen) {
    const { name, k } = instance;
    const [alone, withGershgorin] = TABLE_1[`${name} ${k}`];
    print(
      name,
      k,
      await run(instance, 'outer-approximation', { timeLimit: cap }),
      await run(instance, 'outer-approximation', { timeLimit: cap, backend: 'glpk' }),
      await run(instance, 'outer-approximation', { cuts: 'theorem5' }),
      publishedExactRun(alone),
      await run(instance, withRows('gershgorin'), { cuts: 'theorem5' }),
      publishedExactRun(withGershgorin),
      CASSINI_DATA.test(name) ? await run(instance, withRows('cassini'), { cuts: 'theorem5' }) : '',
    );
  }
}
