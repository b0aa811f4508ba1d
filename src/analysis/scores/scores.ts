/** From rows to their scores and back. Each row is treated alone, with the means and deviations of the fit. */
import { featuresOf, type Table } from '../../data/table.js';
import { counted, listColumns } from '../../data/wording.js';
import { InputError } from '../input-error.js';
import type { Scorer } from '../types.js';

type Feature = string | number;

/** The features that some component uses, in column order. */
export function usedFeatures({ scaling, components }: Scorer): Feature[] {
  const used = new Set(components.flatMap(({ features }): Feature[] => features));
  return scaling.features.filter((feature) => used.has(feature));
}

/** A row of scores for each row. `labels` says which of the fit's features each column of the table is. */
export function scoresOf(
  { scaling, components }: Scorer,
  table: Table,
  labels: readonly Feature[] = featuresOf(table),
): number[][] {
  const { origin, rows, columns, entries } = table;
  const places = placesOf(labels);
  const missing = usedFeatures({ scaling, components }).filter((feature) => !places.has(feature));
  if (missing.length > 0) {
    throw new InputError(
      `${origin} lacks ${listColumns(missing)}, which the fit uses. It has ${listColumns(labels)}.`,
    );
  }
  const known = placesOf(scaling.features);
  const terms = components.map(({ features, loadings }) =>
    features.map((feature, at) => ({
      column: places.get(feature)!,
      mean: scaling.means[known.get(feature)!],
      deviation: scaling.deviations[known.get(feature)!],
      loading: loadings[at],
    })),
  );
  return Array.from({ length: rows }, (_, row) =>
    terms.map((component) =>
      component.reduce(
        (sum, { column, mean, deviation, loading }) =>
          sum + (loading * (entries[row * columns + column] - mean)) / deviation,
        0,
      ),
    ),
  );
}

/** For each row of scores, the point nearest to the means that has them: W (W'W)⁺ s, in the data's units. */
export async function rowsOf(
  { scaling, components }: Scorer,
  { origin, rows, columns, entries }: Table,
): Promise<number[][]> {
  if (columns !== components.length) {
    throw new InputError(
      `${origin} has ${counted(columns, 'column')} of numbers, but the fit has ${counted(components.length, 'component')}. Give one score for each, or choose them with --columns.`,
    );
  }
  const { Matrix, pseudoInverse } = await import('ml-matrix');
  const used = usedFeatures({ scaling, components });
  const [known, places] = [placesOf(scaling.features), placesOf(used)];
  const weights = new Matrix(used.length, components.length);
  components.forEach(({ features, loadings }, column) =>
    features.forEach((feature, at) => weights.set(places.get(feature)!, column, loadings[at])),
  );
  const steps = Matrix.from1DArray(rows, columns, entries).mmul(pseudoInverse(weights, 1e-10));
  return steps.to2DArray().map((step) => {
    const row = [...scaling.means];
    used.forEach(
      (feature, at) => (row[known.get(feature)!] += step[at] * scaling.deviations[known.get(feature)!]),
    );
    return row;
  });
}

function placesOf(features: readonly Feature[]): Map<Feature, number> {
  return new Map(features.map((feature, at) => [feature, at]));
}
