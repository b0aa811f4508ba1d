/** Each variant, beside the plain problem on the same matrix. */
import { readTable } from '../dist/data/read-table.js';
import { fit, solve, type FitResult, type SolveResult } from '../dist/index.js';
import { instances } from './instances.js';
import { duration, startTable, verdict, type Options } from './report.js';

/** Runs of this many neighbouring columns form a group. */
const GROUP_LENGTH = 4;

async function rowsOf(path: string): Promise<number[][]> {
  const { rows, columns, entries } = await readTable(path);
  return Array.from({ length: rows }, (_, row) => [...entries.subarray(row * columns, (row + 1) * columns)]);
}

export async function variants({ cap: timeLimit, only }: Options): Promise<void> {
  const chosen = instances(/^(communities|arrhythmia|snp500) (5|10)$/, only);
  const printSingle = startTable('One component: the time to a proof', [
    'Data',
    'k',
    'Plain',
    'Include, exclude',
    'Costs',
    'Groups',
    'Non-negative',
    'Rectangular',
    'Within 10× or 1 s',
  ]);
  for (const { name, path, k } of chosen) {
    const Sigma = await rowsOf(path);
    const options = { k, matrix: true, timeLimit };
    const plain = await fit(Sigma, options);
    const best = plain.components[0].features as number[];
    const outsider = Sigma.findIndex((row, at) => row[at] > 0 && !best.includes(at + 1)) + 1;
    const column = (entry: (at: number) => number): number[][] => Sigma.map((_, at) => [entry(at)]);
    const side = (data: Record<string, number[][]>, set = {}): Promise<SolveResult> =>
      solve('variants/side-constraints', { data: { Sigma, ...data }, set: { k, ...set }, timeLimit });
    const half = Math.floor(Sigma.length / 2);
    const results: (FitResult | SolveResult)[] = [
      await fit(Sigma, { ...options, include: [outsider], exclude: best.slice(0, 2) }),
      await side({ cost: column((at) => 1 + (at % 5)) }, { budget: 2 * k }),
      await side({ group: column((at) => 1 + Math.floor(at / GROUP_LENGTH)) }),
      await fit(Sigma, { ...options, nonnegative: true }),
      await fit(
        Sigma.slice(0, half).map((row) => row.slice(half)),
        { k, rectangular: true, timeLimit },
      ),
    ];
    const isMet = results.every(
      ({ status, seconds }) => status === 'optimal' && seconds <= Math.max(1, 10 * plain.seconds),
    );
    printSingle(name, k, ...[plain, ...results].map(outcomeOf), verdict(isMet));
  }

  const joints = (['common', 'disjoint'] as const).flatMap((joint) =>
    [2, 3].map((components) => ({ joint, components })),
  );
  const printJoint = startTable(`Joint components: the time to a proof, or the gap after ${timeLimit} s`, [
    'Data',
    'k',
    ...joints.map(({ joint, components }) => `${joint}, r = ${components}`),
    'Under 1%',
  ]);
  for (const { name, path, k } of chosen) {
    const results: FitResult[] = [];
    for (const joint of joints) results.push(await fit(path, { k, matrix: true, timeLimit, ...joint }));
    printJoint(
      name,
      k,
      ...results.map(outcomeOf),
      verdict(results.every(({ gap }) => gap !== null && gap < 0.01)),
    );
  }
}

function outcomeOf({ status, seconds, gap }: FitResult | SolveResult): string {
  return status === 'optimal' ? duration(seconds) : `gap ${Number((100 * (gap ?? 1)).toPrecision(2))}%`;
}
