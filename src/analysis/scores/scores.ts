/** From rows to their scores and back. Each row is treated alone, with the means and deviations of the fit. */
import { featuresOf, type Table } from '../../data/table.js';
import { counted, listColumns } from '../../data/wording.js';
import { InputError } from '../input-error.js';
import type { Scorer } from '../types.js';

type Feature = string | number;

/** A result is held in memory, and the inverse decomposes a dense matrix of loadings. */
const MOST_RESULTS = 2e8;
const MOST_INVERTED = 4e6;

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
  requireRoom(origin, rows, components.length);
  const known = placesOf(scaling.features);
  const terms = components.map(({ features, loadings }) =>
    features.map((feature, at) => ({
      column: places.get(feature)!,
      mean: scaling.means[known.get(feature)!],
      deviation: scaling.deviations[known.get(feature)!],
      loading: loadings[at],
    })),
  );
  const scores = Array.from({ length: rows }, (_, row) =>
    terms.map((component) =>
      component.reduce(
        (sum, { column, mean, deviation, loading }) =>
          sum + (loading * (entries[row * columns + column] - mean)) / deviation,
        0,
      ),
    ),
  );
  return finite(scores, origin);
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
  const used = usedFeatures({ scaling, components });
  requireRoom(origin, rows, scaling.features.length);
  if (used.length * components.length > MOST_INVERTED) {
    throw new InputError(
      `the fit has ${counted(components.length, 'component')} on ${counted(used.length, 'feature')}, and --inverse is limited to a product of ${MOST_INVERTED.toLocaleString('en-US')}. Fit fewer components.`,
    );
  }
  const { Matrix, pseudoInverse } = await import('ml-matrix');
  const [known, places] = [placesOf(scaling.features), placesOf(used)];
  const weights = new Matrix(used.length, components.length);
  components.forEach(({ features, loadings }, column) =>
    features.forEach((feature, at) => weights.set(places.get(feature)!, column, loadings[at])),
  );
  // The decomposition need not end once a number overflows, so it sees none above 1.
  const unit = Math.max(1, weights.max(), -weights.min());
  const steps = Matrix.from1DArray(rows, columns, entries)
    .mmul(pseudoInverse(weights.div(unit), 1e-10))
    .div(unit);
  const points = steps.to2DArray().map((step) => {
    const row = [...scaling.means];
    used.forEach(
      (feature, at) => (row[known.get(feature)!] += step[at] * scaling.deviations[known.get(feature)!]),
    );
    return row;
  });
  return finite(points, origin);
}

function requireRoom(origin: string, rows: number, columns: number): void {
  if (rows * columns <= MOST_RESULTS) return;
  throw new InputError(
    `${origin}: a result of ${counted(rows, 'row')} by ${counted(columns, 'column')} passes the limit of ${MOST_RESULTS.toLocaleString('en-US')} numbers. Give the rows in parts.`,
  );
}

function finite(results: number[][], origin: string): number[][] {
  const at = results.findIndex((row) => !row.every(Number.isFinite));
  if (at < 0) return results;
  throw new InputError(
    `${origin}: the result for row ${at + 1} is beyond double precision. Check that the fit is undamaged, and that the row is in its units.`,
  );
}

function placesOf(features: readonly Feature[]): Map<Feature, number> {
  return new Map(features.map((feature, at) => [feature, at]));
}
