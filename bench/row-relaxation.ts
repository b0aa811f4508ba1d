/** `strong-rows` without a matrix variable: against SCS on the same model, and on wide data. */
import { solve, type SolveResult } from '../dist/index.js';
import { confirm, instances, parametersOf } from './instances.js';
import { runCommand } from './process.js';
import { duration, median, ratio, startTable, verdict, type Options } from './report.js';

const MODEL = 'relaxations/strong-rows';

/** The most that MicroMass's rounding may leave, by k. */
const GAP_TARGETS: Record<number, number> = { 5: 0.001, 10: 0.008, 20: 0.07 };

export async function rowRelaxation({ cap, only }: Options): Promise<void> {
  const print = startTable(`strong-rows to 1e-4, against SCS capped at ${2 * cap} s`, [
    'Data',
    'k',
    'SCS',
    'Matrix-free',
    'Ratio',
    'At least 100×',
  ]);
  for (const instance of instances(/^arrhythmia (5|10|20)$/, only)) {
    const options = { ...parametersOf(instance), gap: 1e-4 };
    const theirs = await solve(MODEL, { ...options, backend: 'scs', timeLimit: 2 * cap });
    const runs: SolveResult[] = [];
    for (let round = 0; round < 5; round++) runs.push(await solve(MODEL, options));
    if (runs[0].status !== 'optimal' || (theirs.bound ?? Infinity) < runs[0].objective! - 1e-6) {
      throw new Error(
        `${instance.name}: ${runs[0].status} at ${runs[0].objective}, and SCS bounds it by ${theirs.bound}`,
      );
    }
    const seconds = median(runs.map((run) => run.seconds));
    const more = theirs.status === 'optimal' ? '' : '> ';
    const speed = theirs.seconds / seconds;
    print(
      instance.name,
      instance.k,
      more + duration(theirs.seconds),
      duration(seconds),
      more + ratio(speed),
      verdict(speed >= 100),
    );
  }

  const printWide = startTable('strong-rows on wide data', [
    'Data',
    'k',
    'Time',
    'Peak memory',
    'Gap of the rounding',
    'Target',
    '',
  ]);
  for (const instance of instances(/^(micromass|arcene) (5|10|20)$/, only)) {
    const { name, path, k } = instance;
    const { result, megabytes } = runCommand<SolveResult>([
      'solve',
      MODEL,
      '--cor',
      `Sigma=${path}`,
      '--set',
      `k=${k}`,
    ]);
    const { objective, gap } = result.rounded!;
    confirm(instance, objective, result.bound!);
    const target =
      name === 'arcene'
        ? ['1 GB', verdict(megabytes < 1000)]
        : [`${Number((100 * GAP_TARGETS[k]).toFixed(1))}%`, verdict(gap! <= GAP_TARGETS[k])];
    printWide(
      name,
      k,
      duration(result.seconds),
      `${megabytes.toFixed(0)} MB`,
      `${(100 * gap!).toFixed(3)}%`,
      ...target,
    );
  }
}
