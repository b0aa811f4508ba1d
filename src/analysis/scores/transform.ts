import { INPUT_KEYS } from '../../data/input-options.js';
import { featuresOf, type Table } from '../../data/table.js';
import { counted } from '../../data/wording.js';
import { withInputErrors } from '../faults.js';
import { InputError } from '../input-error.js';
import { loadTable } from '../load-data.js';
import { checkKeys, checkSwitch } from '../options.js';
import type { Data, InputOptions, Scorer } from '../types.js';
import { loadScorer } from './saved-fit.js';
import { rowsOf, scoresOf, usedFeatures } from './scores.js';

export interface TransformOptions extends InputOptions {
  /** The data holds scores, which are to be mapped back to the features. */
  readonly inverse?: boolean;
  /** Stops the reading of a file, with an error. */
  readonly signal?: AbortSignal;
}

export interface Transformed {
  /** `PC1`, `PC2` and so on; with `inverse`, the features. */
  names: string[];
  rows: number[][];
  rowNames?: string[];
  /** Where rows were dropped: the place of each that is left among the data's rows, from 1. */
  rowNumbers?: number[];
  notes: string[];
}

/**
 * The scores of new rows under a fit, which is a result of `fit` or the path of a saved one.
 *
 * @throws InputError for a bad fit, bad data or options.
 */
export function transform(
  fit: Scorer | string,
  data: Data,
  options: TransformOptions = {},
): Promise<Transformed> {
  return withInputErrors(async () => {
    checkKeys(options, ['inverse', 'signal', ...INPUT_KEYS]);
    checkSwitch('inverse', options.inverse);
    const scorer = loadScorer(fit);
    const { scale, features } = scorer.scaling;
    // Columns that the fit does not use may hold anything, or nothing.
    const readsAll =
      options.inverse || options.transpose || options.columns || options.drop || typeof data !== 'string';
    const needed = readsAll ? undefined : usedFeatures(scorer);
    const table = await loadTable(data, 'the data', {
      ...options,
      columns: needed ?? options.columns,
      asker: needed && 'the fit',
      observations: true,
    });
    const notes = [...table.notes];
    if (scale === 'matrix')
      notes.push(
        'the fit was made from a matrix, so rows are taken as they are, neither centred nor scaled.',
      );

    const rest = {
      ...(table.rowNames && { rowNames: [...table.rowNames] }),
      ...(table.rowNumbers && { rowNumbers: [...table.rowNumbers] }),
      notes,
    };
    if (options.inverse) return { names: features.map(String), rows: await rowsOf(scorer, table), ...rest };
    const rows = scoresOf(scorer, table, labelsOf(table, features));
    return { names: scorer.components.map((_, at) => `PC${at + 1}`), rows, ...rest };
  });
}

/** Columns match by name. Where one side has no names they match by place. */
function labelsOf(table: Table, features: Scorer['scaling']['features']): readonly (string | number)[] {
  if (typeof features[0] === 'number') return table.columnNumbers;
  if (table.columnNames) return featuresOf(table);
  if (table.columns === features.length) return features;
  throw new InputError(
    `${table.origin} has ${counted(table.columns, 'column')} and no names, but the fit has ${features.length}. Name the columns, or give them all, in the fit's order.`,
  );
}
