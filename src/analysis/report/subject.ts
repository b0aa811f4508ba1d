/** What a report is about. */
import type { Table } from '../../data/table.js';
import type { Fitting } from '../fit/fit.js';
import type { FitOptions, FitResult } from '../types.js';

export interface Subject {
  readonly result: FitResult;
  readonly options: FitOptions;
  readonly table: Table;
  /** The most features of each component; of the rows and then the columns, for a rectangular matrix. */
  readonly sizes: readonly number[];
  /** Missing for a rectangular matrix, which has no Σ. */
  readonly fitting?: Fitting;
}

export type Feature = string | number;

export function nameOf(feature: Feature, noun = 'column'): string {
  return typeof feature === 'string' ? feature : `${noun} ${feature}`;
}

/** The positions of the loadings, the largest in size first. Those that differ only by rounding keep their order. */
export function heaviestFirst(loadings: readonly number[]): number[] {
  const sizes = loadings.map((loading) => Math.round(1e9 * Math.abs(loading)));
  return [...loadings.keys()].sort((left, right) => sizes[right] - sizes[left]);
}
