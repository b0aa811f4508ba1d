import type { Component } from '../analysis/types.js';
import { formatLoading } from './numbers.js';
import { formatTable } from './summary.js';
import { printable } from './terminal.js';

/** A component's features, the heaviest first. */
export function formatLoadings(
  { features, loadings }: Pick<Component, 'features' | 'loadings'>,
  heading = typeof features[0] === 'number' ? 'column' : 'feature',
): string {
  // Loadings that differ only by rounding stay in column order.
  const rows = loadings
    .map((loading, at) => ({ loading, feature: features[at], size: Math.round(1e9 * Math.abs(loading)) }))
    .sort((a, b) => b.size - a.size)
    .map(({ feature, loading }) => [printable(String(feature)), formatLoading(loading)]);
  return formatTable([[heading, 'loading'], ...rows], [1]);
}
