import type { Component } from '../analysis/types.js';
import { formatLoading } from './numbers.js';
import { formatTable } from './summary.js';
import { printable } from './terminal.js';

const MOST_LEFT_OUT = 2;

/** A component's features, the heaviest first, with any correlations that they have with its score. */
export function formatLoadings(
  {
    features,
    loadings,
    correlations = [],
    leftOut = [],
  }: Pick<Component, 'features' | 'loadings'> & Partial<Component>,
  heading = typeof features[0] === 'number' ? 'column' : 'feature',
): string {
  const width = correlations.some((correlation) => correlation !== null) ? 3 : 2;
  // Loadings that differ only by rounding stay in column order.
  const sizes = loadings.map((loading) => Math.round(1e9 * Math.abs(loading)));
  const rows = [...loadings.keys()]
    .sort((left, right) => sizes[right] - sizes[left])
    .map((at) => [
      printable(String(features[at])),
      formatLoading(loadings[at]),
      correlations[at]?.toFixed(4) ?? '',
    ]);
  const table = formatTable(
    [[heading, 'loading', 'correlation with score'], ...rows].map((row) => row.slice(0, width)),
    [1, 2],
  );
  const others = leftOut
    .slice(0, MOST_LEFT_OUT)
    .map(({ feature, correlation }) => `${printable(String(feature))} ${correlation.toFixed(4)}`);
  return others.length > 0 ? `${table}\nleft out, but most correlated: ${others.join(', ')}` : table;
}
