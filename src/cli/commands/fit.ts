import { fit } from '../../analysis/fit.js';
import type { Component, FitOptions, FitResult } from '../../analysis/types.js';
import type { OutputFlags } from '../flags.js';
import { formatLoading, formatNumber, formatShare } from '../numbers.js';
import { formatTable, summaryRows } from '../summary.js';
import { print, printable, printJson, printNotes } from '../terminal.js';
import { watch } from '../watch.js';

export async function runFit(data: string, { json, ...options }: FitOptions & OutputFlags): Promise<void> {
  const result = await watch((hooks) => fit(data, { ...options, ...hooks }));
  printNotes(result.notes);
  if (json) printJson(result);
  else print(formatFit(result));
}

function formatFit(result: FitResult): string {
  const [component] = result.components;
  if (!component) return formatTable(summaryRows(result));
  const { variance, share } = component;
  const total = formatNumber(result.totalVariance);
  const ofTotal = share === null ? '' : ` (${formatShare(share)} of the total, ${total})`;
  const summary = [['variance', formatNumber(variance) + ofTotal], ...summaryRows(result)];
  return `${formatLoadings(component)}\n\n${formatTable(summary)}`;
}

function formatLoadings({ features, loadings }: Component): string {
  // Loadings that differ only by rounding stay in column order.
  const rows = loadings
    .map((loading, at) => ({ loading, feature: features[at], size: Math.round(1e9 * Math.abs(loading)) }))
    .sort((a, b) => b.size - a.size)
    .map(({ feature, loading }) => [printable(String(feature)), formatLoading(loading)]);
  return formatTable([[typeof features[0] === 'number' ? 'column' : 'feature', 'loading'], ...rows], [1]);
}
