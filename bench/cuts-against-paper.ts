/** Algorithm 1 on Table 1's instances, with each kind of cut. */
import { solve, type ModelSource, type SolveOptions } from '../dist/index.js';
import { confirm, instances, parametersOf, type Instance } from './instances.js';
import { duration, startTable, type Options } from './report.js';

/** The paper's cuts, and its seconds or else its gap after 600 s: alone, then with the Gershgorin rows. */
const TABLE_1: Record<string, [number, string, number, string]> = {
  'pitprops 5': [1176, '0.30 s', 8, '0.06 s'],
  'pitprops 10': [387, '0.14 s', 21, '0.02 s'],
  'wine 5': [1646, '0.57 s', 11, '0.02 s'],
  'wine 10': [311, '0.17 s', 58, '0.03 s'],
  'miniboone 5': [11, '0.01 s', 3, '0.01 s'],
  'miniboone 10': [16, '0.01 s', 3, '0.02 s'],
  'miniboone 20': [26, '0.03 s', 3, '0.01 s'],
  'communities 5': [25483, 'gap 2.87%', 3, '0.20 s'],
  'communities 10': [36251, 'gap 13.3%', 39, '0.34 s'],
  'communities 20': [24632, 'gap 39.6%', 37383, 'gap 12.1%'],
  'arrhythmia 5': [20722, 'gap 18.1%', 1233, '6.07 s'],
  'arrhythmia 10': [19314, 'gap 32.6%', 6977, 'gap 2.92%'],
  'arrhythmia 20': [12374, 'gap 74.4%', 19662, 'gap 24.3%'],
  'micromass 5': [3099, 'gap 1.29%', 6, '164 s'],
  'micromass 10': [3369, 'gap 10.6%', 121, '242 s'],
  'micromass 20': [2839, 'gap 35.9%', 2115, 'gap 35.9%'],
};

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
    const open = result.gap === null ? 'no gap' : `gap ${Number((100 * result.gap).toPrecision(3))}%`;
    return `${result.cuts}, ${result.status === 'optimal' ? duration(result.seconds) : open}`;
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
    const paper = TABLE_1[`${name} ${k}`];
    print(
      name,
      k,
      await run(instance, 'outer-approximation', { timeLimit: cap }),
      await run(instance, 'outer-approximation', { timeLimit: cap, backend: 'glpk' }),
      await run(instance, 'outer-approximation', { cuts: 'theorem5' }),
      paper.slice(0, 2).join(', '),
      await run(instance, withRows('gershgorin'), { cuts: 'theorem5' }),
      paper.slice(2).join(', '),
      CASSINI_DATA.test(name) ? await run(instance, withRows('cassini'), { cuts: 'theorem5' }) : '',
    );
  }
}
