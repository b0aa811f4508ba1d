/** Cross-validation and the bootstrap: running their jobs, and averaging what the finished ones found. */
import type { Table } from '../../data/table.js';
import { counted } from '../../data/wording.js';
import { featuresAt } from '../fit/components.js';
import type { Fitting } from '../fit/fit.js';
import { InputError } from '../input-error.js';
import type { Solver } from '../options.js';
import type { Sigma } from '../sigma.js';
import { Delegation, type Series } from './delegation.js';
import { featureTableOf, runResamplingJob, type Finding, type Job, type Study } from './jobs.js';
import { isStopped, recipeOf, secondsSince, staged, stoppable, type Recipe } from './supervision.js';
import { BYTES_PER_FEATURE } from './sweep.js';
import type { Frequency, HeldOut } from './types.js';

/** A job holds its sample in several forms: by rows, by columns, standardised, and in the engine. */
const COPIES_OF_TABLE = 6;
/** Samples travel in batches of about this many entries over all k, so long as that leaves many batches. */
const ENTRIES_PER_BATCH = 1e5;
const FEWEST_BATCHES = 256;
const LARGEST_BATCH = 32;

/** What all the folds and resamples share. */
export interface ResamplingBrief extends Omit<Study, 'solver' | 'started'> {
  readonly solver: Recipe;
}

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
  const finished = await findingsOf(study, kind, count);
  const note = `stopped with ${finished.length} of ${counted(count, kind)} finished, and only those count. A wider --gap, or --method swap, makes each one faster.`;
  return {
    finished: finished.length,
    figures: study.ks.map((_, at) =>
      finished.length > 0 ? summarize(finished.map((findings) => findings[at])) : undefined,
    ),
    notes: finished.length < count ? [note] : [],
  };
}

/** Those of the finished jobs, in the order of their indices. */
async function findingsOf(study: Study, kind: Job['kind'], count: number): Promise<Finding[][]> {
  const isLate = (): boolean => secondsSince(study.started) >= study.solver.timeLimit;
  const delegation = new Delegation(seriesOf(study, kind, count), study);
  const found: (Finding[] | undefined)[] = [];
  try {
    for (let index = 0; index < count && !(await isStopped(study)); index++) {
      // Only a finished job counts, so it need not hurry or share out its time. It is the job that a hand would do.
      const run = async (solver: Solver): Promise<Finding[] | undefined> =>
        solver.signal?.aborted
          ? undefined
          : runResamplingJob(
              { ...study, solver: { ...solver, timeLimit: Infinity } },
              { kind, index, count },
            );
      const named = staged(study.solver, `${kind} ${index + 1} of ${count}`);
      found.push(await delegation.take(named, (solver) => stoppable(solver, isLate, run)));
    }
  } finally {
    delegation.dismiss();
  }
  for (const [index, findings] of delegation.reported) found[index] = findings;
  return found.filter((findings) => findings !== undefined);
}

function seriesOf(study: Study, kind: Job['kind'], count: number): Series<Job[], Finding[] | undefined> {
  const { table, scale, ks, selection, nonnegative, solver } = study;
  const byEntries = ENTRIES_PER_BATCH / (table.entries.length * ks.length);
  return {
    count,
    batch: Math.ceil(Math.min(byEntries, count / FEWEST_BATCHES, LARGEST_BATCH)),
    searches: ks.length,
    bytes: COPIES_OF_TABLE * table.entries.byteLength + BYTES_PER_FEATURE * table.columns,
    canShare: () => true,
    hire: (workforce) =>
      workforce.hire('resampling', { table, scale, ks, selection, nonnegative, solver: recipeOf(solver) }),
    jobOf: (first, end) =>
      Array.from({ length: end - first }, (_, at) => ({ kind, index: first + at, count })),
  };
}
