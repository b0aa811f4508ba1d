/** One fold or one resample. Its answer depends only on the study and the job, so jobs may run in any order. */
import { columnMajor, type Table } from '../../data/table.js';
import { seededRandom, type Random } from '../../linalg/random.js';
import { standardize, type Scale } from '../../linalg/standardize.js';
import { traceOf } from '../../linalg/symmetric.js';
import type { Fitting } from '../fit/fit.js';
import { scalingOf } from '../scores/scaling.js';
import type { Sigma } from '../sigma.js';
import { sweep } from './sweep.js';

export interface Study extends Pick<Fitting, 'selection' | 'nonnegative' | 'solver' | 'started'> {
  /** The observations, with one column for each feature of the whole data's Σ, numbered from 1. */
  readonly table: Table;
  readonly scale: Scale;
  readonly ks: readonly number[];
}

export interface Job {
  readonly kind: 'fold' | 'resample';
  /** From 0, among `count` of its kind. */
  readonly index: number;
  readonly count: number;
}

/** What a job found at one k. */
export interface Finding {
  /** Positions from 0. Empty where there is no component. */
  readonly support: readonly number[];
  /** Of a fold that has a component: the mean square of its own rows' scores. */
  readonly heldOut?: number;
}

/** The table's columns that are features of Σ, and nothing else. */
export function featureTableOf(table: Table, { numbers }: Pick<Sigma, 'numbers'>): Table {
  const positions = new Map(table.columnNumbers.map((number, column) => [number, column]));
  const columns = numbers.map((number) => positions.get(number)!);
  const entries = new Float64Array(table.rows * columns.length);
  for (let row = 0, at = 0; row < table.rows; row++)
    for (const column of columns) entries[at++] = table.entries[row * table.columns + column];
  const columnNumbers = columns.map((_, at) => at + 1);
  return {
    origin: table.origin,
    rows: table.rows,
    columns: columns.length,
    entries,
    columnNumbers,
    notes: [],
  };
}

/** Stream 0 deals the folds, and stream i + 1 draws resample i. The mixing keeps nearby seeds from sharing streams. */
function streamOf(seed: number, stream: number): Random {
  let mixed = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return seededRandom(((mixed ^ (mixed >>> 16)) + stream) >>> 0);
}

/** The rows that a job fits, and those that it holds out. Folds differ in size by at most one row. */
export function rowsOf({ kind, index, count }: Job, rows: number, seed: number): [number[], number[]] {
  const { uniform } = streamOf(seed, kind === 'fold' ? 0 : index + 1);
  const all = Array.from({ length: rows }, (_, row) => row);
  if (kind === 'resample') return [all.map(() => Math.floor(uniform() * rows)), []];
  const folds = all.map((row) => row % count);
  for (let row = rows - 1; row > 0; row--) {
    const other = Math.floor(uniform() * (row + 1));
    [folds[row], folds[other]] = [folds[other], folds[row]];
  }
  return [all.filter((row) => folds[row] !== index), all.filter((row) => folds[row] === index)];
}

/** A finding for each k, or nothing if the job was stopped: a search cut short would bias the averages. */
export async function runResamplingJob(study: Study, job: Job): Promise<Finding[] | undefined> {
  const { table, scale, ks, solver } = study;
  const [fittedRows, heldRows] = rowsOf(job, table.rows, solver.seed);
  const sample = withRows(table, fittedRows);
  const results = await sweep({ ...study, sigma: sigmaOfSample(sample, scale) }, ks);
  if (results.length < ks.length || results.some(({ status }) => status === 'limit')) return undefined;

  const scaling = job.kind === 'fold' ? scalingOf(sample, scale) : undefined;
  return results.map(({ components: [component] }) => {
    if (!component) return { support: [] };
    // Where nothing varies, any feature is as good as another, and none is selected.
    const support = component.variance > 0 ? component.features.map((number) => Number(number) - 1) : [];
    if (!scaling) return { support };
    const { means, deviations } = scaling;
    const scoreOf = (row: number): number =>
      support.reduce((score, feature, at) => {
        const centred = table.entries[row * table.columns + feature] - means[feature];
        return deviations[feature] > 0
          ? score + (component.loadings[at] * centred) / deviations[feature]
          : score;
      }, 0);
    return {
      support,
      heldOut: heldRows.reduce((mean, row) => mean + scoreOf(row) ** 2 / heldRows.length, 0),
    };
  });
}

function withRows(table: Table, rows: readonly number[]): Table {
  const { columns } = table;
  const entries = new Float64Array(rows.length * columns);
  rows.forEach((row, at) =>
    entries.set(table.entries.subarray(row * columns, (row + 1) * columns), at * columns),
  );
  return { ...table, rows: rows.length, entries };
}

/**
 * A column that is constant in the sample keeps its position, with no variance, so that one selection serves every
 * sample. Shrinkage is left out, since it changes no loading.
 */
function sigmaOfSample(sample: Table, scale: Scale): Sigma {
  const { origin, rows, columns } = sample;
  const { matrix: varying, kept } = standardize(columnMajor(sample), rows, scale);
  const factor = new Float64Array(rows * columns);
  kept.forEach((column, at) =>
    factor.set(varying.factor.subarray(at * rows, (at + 1) * rows), column * rows),
  );
  const matrix = { ...varying, size: columns, factor };
  return { origin, matrix, numbers: sample.columnNumbers, trace: traceOf(matrix), notes: [] };
}
