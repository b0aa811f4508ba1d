/** One run of a relaxation, and its cells in the convention of Tables 2 to 5. */
import { solve, type SolveOptions, type SolveResult } from '../../dist/index.js';
import { confirm, parametersOf, type Instance } from '../instances.js';
import { duration } from '../report.js';
import { publishedTime, type GapRun } from './published.js';
import { ONE_THREAD } from './section.js';

export interface RelaxedRun {
  readonly bound: number | null;
  readonly rounded: number | null;
  readonly seconds: number;
  readonly isCapped: boolean;
}

/** The paper's gap, in per cent: it divides by the smaller figure, where spca's own divides by the bound. */
export function excess(larger: number, smaller: number): number {
  return (100 * Math.max(0, larger - smaller)) / smaller;
}

export function percent(value: number): string {
  return `${value.toFixed(value < 10 ? 2 : 1)}%`;
}

/** Throws unless the bound is proved, so that no figure rests on a solver's word. */
export async function relax(
  model: string,
  options: SolveOptions & { readonly timeLimit: number },
): Promise<RelaxedRun> {
  const { bound, boundKind, rounded, seconds, status }: SolveResult = await solve(`relaxations/${model}`, {
    ...ONE_THREAD,
    ...options,
  });
  if (bound !== null && boundKind !== 'proved') throw new Error(`The bound of ${model} is not proved.`);
  // Running out of rounds of cuts is a `limit` too.
  const isCapped = status === 'limit' && seconds >= options.timeLimit;
  return { bound, rounded: rounded?.objective ?? null, seconds, isCapped };
}

/** Also throws unless the known optimum lies between the rounded component and the bound. */
export async function relaxInstance(
  model: string,
  instance: Instance,
  options: SolveOptions & { readonly timeLimit: number },
): Promise<RelaxedRun> {
  const run = await relax(model, { ...parametersOf(instance), ...options });
  confirm(instance, run.rounded ?? -Infinity, run.bound ?? Infinity);
  return run;
}

export function timeOf({ seconds, isCapped }: RelaxedRun): string {
  return isCapped ? 'capped' : duration(seconds);
}

export function gapCell(run: RelaxedRun): string {
  const { bound, rounded } = run;
  if (bound === null) return `no bound, ${timeOf(run)}`;
  return `${rounded === null ? 'no rounding' : percent(excess(bound, rounded))}, ${timeOf(run)}`;
}

export function publishedGapCell([gap, seconds]: GapRun): string {
  return `${percent(gap)}, ${publishedTime(seconds)}`;
}
