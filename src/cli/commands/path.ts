import { path } from '../../analysis/path/path.js';
import type { PathEntry, PathOptions, PathResult } from '../../analysis/path/types.js';
import { counted } from '../../data/wording.js';
import { withCluster } from '../../cluster/with-cluster.js';
import { announce } from '../cluster.js';
import type { OutputFlags } from '../flags.js';
import { formatGap, formatNumber, formatSeconds, formatShare } from '../numbers.js';
import { formatChange, formatFrequencies, formatTop, listFeatures } from '../stability.js';
import { formatBound, formatTable, type Row } from '../summary.js';
import { print, printJson, printNotes } from '../terminal.js';
import { watch } from '../watch.js';

/** A longer list of changes is given as two counts. */
const MOST_CHANGES = 6;

const MEANINGS = {
  optimal: 'at no k is an answer better by more than the gap',
  feasible: 'finished, with the gap open at some k',
  limit: 'stopped early; this is what was done, and the bounds hold',
  infeasible: 'no k of the range has a component',
  unbounded: 'the objective can be improved without limit',
};

export async function runPath(data: string, { json, ...options }: PathOptions & OutputFlags): Promise<void> {
  const result = await watch((hooks) =>
    withCluster({ ...options, ...hooks }, (own) => path(data, own), announce),
  );
  printNotes(result.notes);
  if (json) printJson(result);
  else print(formatPath(result));
}

function formatPath(result: PathResult): string {
  const { path: entries, suggestion, resamples = 0 } = result;
  const suggested = entries.find(({ k }) => k === suggestion.k);
  const tops = entries.flatMap(({ k, top }) =>
    top?.length ? `best supports at k = ${k}\n${formatTop(top)}` : [],
  );
  const { k, frequencies, features } = suggested ?? entries.at(-1)!;
  const selected = frequencies?.length
    ? [`selection at k = ${k}\n${formatFrequencies(frequencies, features, resamples)}`]
    : [];
  return [formatEntries(entries), ...tops, ...selected, formatTable(summaryOf(result, suggested))].join(
    '\n\n',
  );
}

function formatEntries(entries: readonly PathEntry[]): string {
  const cell = (value: number | null | undefined, format: (value: number) => string): string =>
    value === null || value === undefined ? '' : format(value);
  const columns: [heading: string, cellOf: (entry: PathEntry, at: number) => string][] = [
    ['k', ({ k }) => String(k)],
    ['variance', ({ variance }) => cell(variance, formatNumber)],
    ['of total', ({ share }) => cell(share, formatShare)],
    ['of dense', ({ denseShare }) => cell(denseShare, formatShare)],
    ['held out', ({ heldOut }) => cell(heldOut?.variance, (value) => formatNumber(value, 4))],
    ['std error', ({ heldOut }) => cell(heldOut?.standardError, (value) => formatNumber(value, 2))],
    ['reselected', (entry) => cell(meanFrequencyOf(entry), formatShare)],
    ['bound', ({ bound }) => cell(bound, () => formatBound({ bound, sense: 'maximize' }))],
    ['gap', ({ gap }) => cell(gap, formatGap)],
    ['status', ({ status }) => status],
    ['change in features', ({ features }, at) => changeOf(entries[at - 1]?.features ?? [], features)],
  ];
  const shown = columns.filter(([, cellOf]) => entries.some((entry, at) => cellOf(entry, at) !== ''));
  const rows = entries.map((entry, at) => shown.map(([, cellOf]) => cellOf(entry, at)));
  return formatTable([shown.map(([heading]) => heading), ...rows], [0]);
}

/** How often, on average, a resample selects a feature of the entry's own component. */
function meanFrequencyOf({ features, frequencies }: PathEntry): number | undefined {
  if (!frequencies || features.length === 0) return undefined;
  const own = new Set<string | number>(features);
  return (
    frequencies.reduce((sum, { feature, frequency }) => sum + (own.has(feature) ? frequency : 0), 0) /
    own.size
  );
}

function changeOf(before: readonly (string | number)[], after: typeof before): string {
  const added = after.filter((feature) => !before.includes(feature));
  const dropped = before.filter((feature) => !after.includes(feature));
  return added.length + dropped.length > MOST_CHANGES
    ? `${added.length} in, ${dropped.length} out`
    : formatChange(added, dropped);
}

function summaryOf(result: PathResult, suggested: PathEntry | undefined): Row[] {
  const {
    status,
    path: entries,
    denseVariance,
    totalVariance,
    shrinkage,
    folds,
    resamples,
    seconds,
  } = result;
  const work = [
    `${counted(entries.length, 'value')} of k`,
    ...(folds === undefined ? [] : [counted(folds, 'fold')]),
    ...(resamples === undefined ? [] : [counted(resamples, 'resample')]),
  ];
  return [
    ['suggestion', describeSuggestion(result)],
    ...(suggested ? [['features', listFeatures(suggested.features)]] : []),
    ['dense variance', `${formatNumber(denseVariance)} (the total is ${formatNumber(totalVariance)})`],
    ...(shrinkage === undefined ? [] : [['shrinkage', formatNumber(shrinkage, 4)]]),
    ['status', `${status}: ${MEANINGS[status]}`],
    ['search', `${work.join(', ')} in ${formatSeconds(seconds)}`],
  ];
}

function describeSuggestion({ suggestion: { k, share, proved }, denseVariance, status }: PathResult): string {
  if (status === 'infeasible') return 'none';
  if (!(denseVariance > 0)) return 'none: the dense component has no positive variance to share';
  const goal = `${formatNumber(100 * share)}% of the dense variance`;
  if (k === null) {
    return proved
      ? `none: no k of the range reaches ${goal}. Try a larger k, or a lower --share`
      : `none: no answer found reaches ${goal}, but it is not proved that none can`;
  }
  return proved
    ? `k = ${k}, the smallest of the range that reaches ${goal}`
    : `k = ${k} reaches ${goal}, but a smaller k has an open gap and might too`;
}
