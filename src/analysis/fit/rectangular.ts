/** `fit --rectangular`: the rows and columns of a matrix that have the largest singular value. */
import { LARGEST_EMBEDDED } from '../../compiler/index.js';
import { inDigits, pastLimit } from '../../data/limits.js';
import type { Table } from '../../data/table.js';
import type { Solver } from '../options.js';
import { runModel } from '../pipeline.js';
import type { FitOptions } from '../types.js';
import { featuresAt } from './components.js';
import type { Fitted } from './fit.js';
import { questionOf } from './question.js';
import { selectionOf } from './selection.js';
import { nonZerosOf, withFeatures } from './vectors.js';

export async function fitRectangular(
  table: Table,
  sizes: readonly number[],
  options: FitOptions,
  solver: Solver,
): Promise<Fitted> {
  const started = performance.now();
  const { rows, columns, rowNames, columnNames, columnNumbers, entries, notes } = table;
  if (rows + columns > LARGEST_EMBEDDED) {
    const excess = `with --rectangular, its ${inDigits(rows)} rows and ${inDigits(columns)} columns are more than ${inDigits(LARGEST_EMBEDDED)} together`;
    throw pastLimit(table.origin, excess, 'Use fewer rows or columns.');
  }
  const selection = selectionOf(table, columnNumbers, options);
  const question = questionOf({
    matrix: { kind: 'table', ...table },
    width: columns,
    sizes: [Math.min(sizes[0], rows), Math.min(sizes[1], columns)],
    selection,
    rectangular: true,
  });
  const { result, recovered } = await runModel(question, { notes, solver, started });
  const totalVariance = entries.reduce((sum, entry) => sum + entry * entry, 0);
  if (!recovered) return { ...result, components: [], totalVariance };

  const left = nonZerosOf(recovered.variables.x as number[]);
  const right = withFeatures(nonZerosOf(recovered.variables.y as number[]), selection.required);
  const variance = result.objective! ** 2;
  const share = totalVariance > 0 ? Math.min(1, variance / totalVariance) : null;
  const component = {
    features: featuresAt({ names: columnNames, numbers: columnNumbers }, right.support),
    loadings: [...right.loadings],
    rowFeatures: featuresAt(
      { names: rowNames, numbers: Array.from({ length: rows }, (_, row) => row + 1) },
      left.support,
    ),
    rowLoadings: [...left.loadings],
    variance,
    adjustedVariance: variance,
    subspaceVariance: variance,
    correlations: right.support.map(() => null),
    leftOut: [],
    dotProducts: [],
    scoreCorrelations: [],
    share,
    cumulativeShare: share,
  };
  return { ...result, components: [component], totalVariance };
}
