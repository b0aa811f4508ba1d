/** The tables of `--top` and `--bootstrap`. */
import type { Alternative, Frequency } from '../analysis/path/types.js';
import type { Component } from '../analysis/types.js';
import { formatNumber, formatShare } from './numbers.js';
import { formatTable } from './summary.js';
import { printable } from './terminal.js';

/** Below this share of the winner's variance, a difference is rounding error. */
const TIE = 1e-12;

/** Beyond the fit's own features, the table lists at most this many. */
const MOST_OUTSIDERS = 10;

type Features = Component['features'];

export function listFeatures(features: readonly (string | number)[], sign = ''): string {
  return features.map((feature) => sign + printable(String(feature))).join(', ');
}

/** As in `+a, +b, -c`. */
export function formatChange(added: readonly (string | number)[], dropped: typeof added): string {
  return [listFeatures(added, '+'), listFeatures(dropped, '-')].filter(Boolean).join(', ');
}

export function formatTop(top: readonly Alternative[]): string {
  const size = Math.abs(top[0].variance);
  const rows = top.map(({ variance, behind, status, features, added, dropped }, at) => {
    const relative = size > 0 ? ` (${formatShare(behind / size)})` : '';
    const distance = Math.abs(behind) <= TIE * size ? 'tie' : formatNumber(behind, 3) + relative;
    const change = at === 0 ? listFeatures(features) : formatChange(added, dropped);
    return [String(at + 1), formatNumber(variance), at === 0 ? '' : distance, status, change];
  });
  return formatTable(
    [['rank', 'variance', 'behind', 'status', 'features, then changes from the first'], ...rows],
    [0],
  );
}

/** Each of the fit's features, even one that no resample chose, and its most frequent rivals. */
export function formatFrequencies(
  frequencies: readonly Frequency[],
  chosen: Features,
  resamples: number,
): string {
  const own = new Set<string | number>(chosen);
  const seen = new Set(frequencies.map(({ feature }) => feature));
  const hidden = new Set(frequencies.filter(({ feature }) => !own.has(feature)).slice(MOST_OUTSIDERS));
  const never = [...own]
    .filter((feature) => !seen.has(feature))
    .map((feature) => ({ feature, frequency: 0 }));
  const rows = [...frequencies.filter((entry) => !hidden.has(entry)), ...never].map(
    ({ feature, frequency }) => [
      printable(String(feature)),
      formatShare(frequency),
      own.has(feature) ? 'yes' : 'no',
    ],
  );
  const table = formatTable([['feature', `of ${resamples} resamples`, 'in the fit'], ...rows], [1]);
  return hidden.size > 0 ? `${table}\nand ${hidden.size} more, which --json lists` : table;
}
