/** Tables 2 and 3: the semidefinite relaxations, each measured against the optimum. */
import type { Instance } from '../instances.js';
import { publishedTime, SIZES, TABLE_2, TABLE_3, type Rows, type SplitRun } from './published.js';
import { excess, percent, relaxInstance, timeOf, type RelaxedRun } from './relaxed-run.js';
import { PageTable, rowsOf, type PaperSection } from './section.js';

/** Below the last digit of a cell. */
const GAP = 1e-5;

/** A shipped model, and the number of its problem in the paper. */
type Problem = readonly [model: string, equation: number];

function splitCell({ optimum }: Instance, run: RelaxedRun): string {
  return [
    run.bound === null ? 'no bound' : percent(excess(run.bound, optimum)),
    run.rounded === null ? 'no rounding' : percent(excess(optimum, run.rounded)),
    timeOf(run),
  ].join(', ');
}

function publishedSplitCell([relaxation, objective, seconds]: SplitRun): string {
  return `${percent(relaxation)}, ${percent(objective)}, ${publishedTime(seconds)}`;
}

function sectionOf(
  title: string,
  rows: Rows<readonly SplitRun[]>,
  problems: readonly Problem[],
): PaperSection {
  return async ({ cap, only }) => {
    const table = new PageTable(
      title,
      `The bound's gap to the optimum, the rounded component's gap to it, and the time. The cap is ${cap} s.`,
      [
        'Data',
        'p',
        'k',
        ...problems.flatMap(([model, equation]) => [`\`${model}\``, `Paper, (${equation})`]),
      ],
    );
    for (const [instance, published] of rowsOf(rows, only)) {
      const cells: string[] = [];
      for (const [index, [model]] of problems.entries()) {
        const run = await relaxInstance(model, instance, { backend: 'sdp', gap: GAP, timeLimit: cap });
        cells.push(splitCell(instance, run), publishedSplitCell(published[index]));
      }
      table.add(instance.name, SIZES[instance.name], instance.k, ...cells);
    }
    return { markdown: table.markdown };
  };
}

export const plainRelaxations: PaperSection = sectionOf('Table 2', TABLE_2, [
  ['boolean', 19],
  ['factor', 21],
]);

export const strengthenedRelaxations: PaperSection = sectionOf('Table 3', TABLE_3, [
  ['strong', 20],
  ['factor-strong', 22],
]);
