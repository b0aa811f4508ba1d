import { fit } from '../../analysis/fit.js';
import type { FitOptions, FitResult } from '../../analysis/types.js';
import type { OutputFlags } from '../flags.js';
import { formatLoadings } from '../loadings.js';
import { formatNumber, formatShare } from '../numbers.js';
import { formatTable, summaryRows } from '../summary.js';
import { print, printJson, printNotes } from '../terminal.js';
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
