/** Table 1: the native engine and Algorithm 1, beside the paper's three exact methods. */
import { solve, type SolveOptions, type SolveResult } from '../../dist/index.js';
import { confirm, parametersOf, type Instance } from '../instances.js';
import { ending, type Options } from '../report.js';
import { publishedExactRun, SIZES, TABLE_1 } from './published.js';
import { ONE_THREAD, PageTable, rowsOf, type Output } from './section.js';

/** The paper's tolerance. */
const GAP = 1e-3;

export async function exactMethods({ cap, only }: Options): Promise<Output> {
  const run = async (instance: Instance, model: string, options: SolveOptions = {}): Promise<SolveResult> => {
    const settings = { ...ONE_THREAD, gap: GAP, timeLimit: cap, ...options };
    const result = await solve(model, { ...parametersOf(instance), ...settings });
    confirm(instance, result.objective ?? -Infinity, result.bound ?? Infinity);
    return result;
  };
  const table = new PageTable(
    'Table 1',
    `Nodes or cuts, then the time to a gap of 0.1%, or else the gap at the cap: ${cap} s here, 600 s in the paper.`,
    [
      'Data',
      'p',
      'k',
      '`native`: nodes',
      'Algorithm 1 on `highs`: cuts',
      'Paper, Algorithm 1: cuts',
      'Paper, with Gershgorin: cuts',
      'Paper, Berk and Bertsimas: nodes',
    ],
  );
  const rows = rowsOf(TABLE_1, only);
  // The first solve in a process also loads the kernels.
  if (rows.length > 0) await run(rows[0][0], 'sparse-pca');
  for (const [instance, published] of rows) {
    const native = await run(instance, 'sparse-pca');
    const cutting = await run(instance, 'outer-approximation', { backend: 'highs' });
    table.add(
      instance.name,
      SIZES[instance.name],
      instance.k,
      `${native.nodes}, ${ending(native)}`,
      `${cutting.cuts}, ${ending(cutting)}`,
      ...published.map(publishedExactRun),
    );
  }
  return { markdown: table.markdown };
}
