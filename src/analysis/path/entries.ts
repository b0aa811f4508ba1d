/** The part of `path` that follows the data: the sweep, then what the options add to each k. */
import type { Table } from '../../data/table.js';
import type { Fitted, Fitting } from '../fit/fit.js';
import { rankSupports } from '../fit/top.js';
import type { Status } from '../types.js';
import { bootstrap, checkFolds, crossValidate, studyOf, type Resampled } from './resampling.js';
import { denseVarianceOf, suggestionOf } from './suggestion.js';
import { paced, secondsSince, staged } from './supervision.js';
import { sweep } from './sweep.js';
import type { PathEntry, PathOptions, PathResult } from './types.js';

const DEFAULT_SHARE = 0.9;

export async function pathOn(
  given: Fitting,
  table: Table,
  ks: readonly number[],
  options: PathOptions,
): Promise<PathResult> {
  const fitting = { ...given, solver: paced(given.solver) };
  const { sigma, solver, started } = fitting;
  const { share = DEFAULT_SHARE, scale = 'correlation', top, folds, bootstrap: resamples } = options;
  if (folds !== undefined) checkFolds(folds, table);
  const denseVariance = denseVarianceOf(fitting);
  const results = await sweep(fitting, ks);
  const entries = results.map((result, at) => entryOf(ks[at], result, denseVariance));
  const notes = results.flatMap((result, at) =>
    ks[at] < fitting.selection.required.length
      ? [`no k below ${fitting.selection.required.length} has room for the included features.`]
      : result.notes,
  );
  const stops: string[] = [];
  if (results.length < ks.length)
    stops.push(`stopped before k = ${ks[results.length]}, so the path ends at k = ${entries.at(-1)!.k}.`);

  if (top !== undefined) {
    for (const [at, entry] of entries.entries()) {
      const atK = { ...fitting, sizes: [entry.k], solver: staged(solver, `k = ${entry.k}`) };
      const ranking = await rankSupports(atK, results[at], top);
      entry.top = ranking.top;
      if (ranking.wasStopped) stops.push('stopped before every list of the best supports was complete.');
      else notes.push(...ranking.notes);
    }
  }

  const counts: Pick<PathResult, 'folds' | 'resamples'> = {};
  const attach = <Key extends keyof PathEntry>(key: Key, resampled: Resampled<PathEntry[Key]>): number => {
    resampled.figures.forEach((figure, at) => {
      if (figure !== undefined) entries[at][key] = figure;
    });
    stops.push(...resampled.notes);
    return resampled.finished;
  };
  if (folds !== undefined || resamples !== undefined) {
    const study = studyOf(fitting, table, scale, ks.slice(0, entries.length));
    if (folds !== undefined) counts.folds = attach('heldOut', await crossValidate(study, folds));
    if (resamples !== undefined)
      counts.resamples = attach('frequencies', await bootstrap(study, resamples, sigma));
  }

  return {
    status: stops.length > 0 ? 'limit' : statusOf(entries),
    path: entries,
    suggestion: suggestionOf(entries, ks, share, denseVariance),
    denseVariance,
    totalVariance: sigma.trace,
    ...(sigma.shrinkage && { shrinkage: sigma.shrinkage.intensity }),
    ...counts,
    seconds: secondsSince(started),
    notes: [...new Set([...notes, ...stops])],
  };
}

function entryOf(k: number, result: Fitted, denseVariance: number): PathEntry {
  const { status, objective, bound, boundKind, components } = result;
  const gap = objective === null ? null : result.gap;
  const { features = [], loadings = [], variance = null, share = null } = components.at(0) ?? {};
  const denseShare = variance !== null && denseVariance > 0 ? Math.min(1, variance / denseVariance) : null;
  return { k, status, objective, variance, bound, gap, boundKind, features, loadings, share, denseShare };
}

function statusOf(entries: readonly PathEntry[]): Status {
  const worstFirst = ['limit', 'feasible', 'optimal'] as const;
  return worstFirst.find((worst) => entries.some(({ status }) => status === worst)) ?? 'infeasible';
}
