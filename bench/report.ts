import type { SolveResult } from '../dist/index.js';

export interface Options {
  /** The most seconds that a competitor gets on one instance. */
  readonly cap: number;
  /** Which instances to run, matched against "name k". */
  readonly only: RegExp;
}

export type Section = (options: Options) => Promise<void>;

export function tableRow(cells: readonly (string | number)[]): string {
  return `| ${cells.join(' | ')} |`;
}

/** Prints the head of a Markdown table, and returns a function that prints a row. */
export function startTable(
  title: string,
  columns: readonly string[],
): (...cells: (string | number)[]) => void {
  const print = (...cells: (string | number)[]): void => console.log(tableRow(cells));
  console.log(`\n## ${title}\n`);
  print(...columns);
  print(...columns.map(() => '---'));
  return print;
}

export function duration(seconds: number): string {
  return seconds < 0.9995 ? `${Number((1000 * seconds).toPrecision(3))} ms` : `${seconds.toPrecision(3)} s`;
}

/** The time of a solve that closed its gap, and otherwise the gap that it left. */
export function ending({ status, gap, seconds }: SolveResult): string {
  if (status === 'optimal') return duration(seconds);
  return gap === null ? 'no gap' : `gap ${Number((100 * gap).toPrecision(3))}%`;
}

export function ratio(value: number): string {
  return `${Number(value.toPrecision(value < 10 ? 2 : 3))}×`;
}

export function verdict(met: boolean): string {
  return met ? 'met' : 'MISSED';
}

export function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)];
}

/** The median seconds of each contender over five rounds. They take turns, after one round to warm up. */
export async function race(...contenders: (() => Promise<unknown>)[]): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  for (let round = 0; round <= 5; round++) {
    for (const [index, contender] of contenders.entries()) {
      const started = performance.now();
      await contender();
      if (round > 0) times[index].push((performance.now() - started) / 1000);
    }
  }
  return times.map(median);
}
