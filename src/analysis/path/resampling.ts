/** Cross-validation and the bootstrap: running their jobs, and averaging what the finished ones found. */
import type { Table } from '../../data/table.js';
import { counted } from '../../data/wording.js';
import { featuresAt } from '../fit/components.js';
import type { Fitting } from '../fit/fit.js';
import { InputError } from '../input-error.js';
import type { Sigma } from '../sigma.js';
import { featureTableOf, runResamplingJob, type Finding, type Job, type Study } from './jobs.js';
import { isStopped, staged } from './supervision.js';
import type { Frequency, HeldOut } from './types.js';

export interface Resampled<Figure> {
  /** How many jobs were finished. */
  readonly finished: number;
  /** For each k; undefined where no job gave one. */
  readonly figures: readonly (Figure | undefined)[];
  /** Empty unless the work was cut short. */
  readonly notes: readonly string[];
}

export function studyOf(fitting: Fitting, table: Table, scale: Study['scale'], ks: readonly number[]): Study {
  const { sigma, selection, nonnegative, solver, started } = fitting;
  return { table: featureTableOf(table, sigma), scale, ks, selection, nonnegative, solver, started };
}

/** Each fold needs a row of its own, and two others to fit. */
export function checkFolds(folds: number, { origin, rows }: Table): void {
  if (folds <= rows && rows - Math.ceil(rows / folds) >= 2) return;
  const remedy =
    rows < 3 ? 'Cross-validation needs at least 3.' : `Use --folds ${rows}, which holds out one at a time.`;
  throw new InputError(`--folds ${folds} cannot split the ${counted(rows, 'row')} of ${origin}. ${remedy}`);
}

export function crossValidate(study: Study, folds: number): Promise<Resampled<HeldOut>> {
  return resample(study, 'fold', folds, (findings) => {
    const values = findings.flatMap(({ heldOut }) => heldOut ?? []);
    const count = values.length;
    if (count === 0) return undefined;
    const variance = values.reduce((mean, value) => mean + value / count, 0);
    // The square of a variance could overflow.
    const spread = values.reduce((length, value) => Math.hypot(length, value - variance), 0);
    return { variance, standardError: count > 1 ? spread / Math.sqrt(count * (count - 1)) : null };
  });
}

export function bootstrap(study: Study, resamples: number, sigma: Sigma): Promise<Resampled<Frequency[]>> {
  return resample(study, 'resample', resamples, (findings) => {
    const counts = new Map<number, number>();
    for (const { support } of findings)
      for (const feature of support) counts.set(feature, (counts.get(feature) ?? 0) + 1);
    return [...counts]
      .sort(([left, leftCount], [right, rightCount]) => rightCount - leftCount || left - right)
      .map(([at, count]) => ({ feature: featuresAt(sigma, [at])[0], frequency: count / findings.length }));
  });
}

/** `summarize` gets the findings at one k, in the order of the jobs' indices. */
async function resample<Figure>(
  study: Study,
  kind: Job['kind'],
  count: number,
  summarize: (findings: readonly Finding[]) => Figure | undefined,
): Promise<Resampled<Figure>> {
  const finished: Finding[][] = [];
  for (let index = 0; index < count && !(await isStopped(study)); index++) {
    const solver = staged(study.solver, `${kind} ${index + 1} of ${count}`);
    const findings = await runResamplingJob({ ...study, solver }, { kind, index, count });
    if (findings) finished.push(findings);
  }
  const note = `stopped with ${finished.length} of ${counted(count, kind)} finished, and only those count. A wider --gap, or --method swap, makes each one faster.`;
  return {
    finished: finished.length,
    figures: study.ks.map((_, at) =>
      finished.length > 0 ? summarize(finished.map((findings) => findings[at])) : undefined,
    ),
    notes: finished.length < count ? [note] : [],
  };
}
