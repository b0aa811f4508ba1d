import { fit } from '../../analysis/fit/fit.js';
import { showing } from '../../analysis/outputs.js';
import type { Component, FitOptions, FitResult } from '../../analysis/types.js';
import { withCluster } from '../../cluster/with-cluster.js';
import { announce } from '../cluster.js';
import type { OutputFlags } from '../flags.js';
import { formatLoadings } from '../loadings.js';
import { formatGap, formatNumber, formatShare } from '../numbers.js';
import { formatBound, formatTable, summaryRows, type Row } from '../summary.js';
import { print, printJson, printNotes } from '../terminal.js';
import { watch } from '../watch.js';

const MOST_PAIRS = 15;

export async function runFit(data: string, { json, ...options }: FitOptions & OutputFlags): Promise<void> {
  const fitting = watch((hooks) => withCluster({ ...options, ...hooks }, (own) => fit(data, own), announce));
  await showing(fitting, async (result) => {
    printNotes(result.notes);
    if (json) printJson(result);
    else print([formatFit(result), ...(await formatStability(result))].join('\n\n'));
  });
}

async function formatStability({ top, frequencies, resamples, components }: FitResult): Promise<string[]> {
  if (!top && !frequencies) return [];
  const { formatFrequencies, formatTop } = await import('../stability.js');
  return [
    ...(top?.length ? [formatTop(top)] : []),
    ...(frequencies?.length
      ? [formatFrequencies(frequencies, components[0]?.features ?? [], resamples!)]
      : []),
  ];
}

function formatFit(result: FitResult): string {
  const { components, objective, totalVariance } = result;
  const total = formatNumber(totalVariance);
  const withShare = (variance: number, share: number | null): string =>
    formatNumber(variance) + (share === null ? '' : ` (${formatShare(share)} of the total, ${total})`);
  const shrinkage = result.shrinkage === undefined ? [] : [['shrinkage', formatNumber(result.shrinkage, 4)]];
  const summary = (...rows: Row[]): string => formatTable([...rows, ...shrinkage, ...summaryRows(result)]);
  const [first] = components;
  if (!first) return summary();
  if (first.rowFeatures) {
    const rows = formatLoadings({ features: first.rowFeatures, loadings: first.rowLoadings! }, 'row');
    return [
      rows,
      formatLoadings(first, 'column'),
      summary(['singular value', formatNumber(objective!)]),
    ].join('\n\n');
  }
  if (components.length === 1 && !first.status) {
    return `${formatLoadings(first)}\n\n${summary(['variance', withShare(first.variance, first.share)])}`;
  }
  const sum: Row = first.status
    ? ['adjusted variance', withShare(objective!, components.at(-1)!.cumulativeShare)]
    : ['sum of variances', formatNumber(objective!)];
  const sections = components.map((component, at) => `component ${at + 1}\n${formatLoadings(component)}`);
  return [...sections, formatVariances(components), ...formatPairs(components), summary(sum)].join('\n\n');
}

/** How far each component is from being orthogonal to the earlier ones, and from being uncorrelated with them. */
function formatPairs(components: readonly Component[]): string[] {
  const rows = components.flatMap(({ dotProducts, scoreCorrelations }, at) =>
    dotProducts.map((product, other) => [
      `${other + 1} and ${at + 1}`,
      fixed(product),
      fixed(scoreCorrelations[other]),
    ]),
  );
  const isShort = rows.length > 0 && rows.length <= MOST_PAIRS;
  return isShort
    ? [formatTable([['components', 'dot product of loadings', 'correlation of scores'], ...rows], [1, 2])]
    : [];
}

function fixed(value: number | null): string {
  return value === null ? '' : (Number(value.toFixed(4)) + 0).toFixed(4);
}

function formatVariances(components: readonly Component[]): string {
  const percent = (share: number | null): string => (share === null ? '' : formatShare(share));
  const rows = components.map((component, at) => {
    const {
      variance,
      adjustedVariance,
      subspaceVariance,
      share,
      cumulativeShare,
      status,
      bound = null,
      gap = null,
    } = component;
    const proof = status
      ? [formatBound({ bound, sense: 'maximize' }), gap === null ? '' : formatGap(gap), status]
      : [];
    return [
      String(at + 1),
      formatNumber(variance),
      formatNumber(subspaceVariance),
      formatNumber(adjustedVariance),
      percent(share),
      percent(cumulativeShare),
      ...proof,
    ];
  });
  const heads = [
    'component',
    'raw variance',
    'subspace',
    'adjusted',
    'share',
    'cumulative',
    'bound',
    'gap',
    'step',
  ];
  return formatTable([heads.slice(0, rows[0].length), ...rows]);
}
