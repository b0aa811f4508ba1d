import { INPUT_KEYS } from '../../data/input-options.js';
import { counted } from '../../data/wording.js';
import { definitenessNotes } from '../definiteness.js';
import { withInputErrors } from '../faults.js';
import { notesOnInput } from '../fit/fit.js';
import { checkedSizes } from '../fit/request.js';
import { selectionOf } from '../fit/selection.js';
import { InputError } from '../input-error.js';
import { loadObservations, loadTable } from '../load-data.js';
import { checkKeys, invalid, SOLVER_KEYS, solverOf } from '../options.js';
import { sigmaFor, sigmaOfMatrix } from '../sigma.js';
import type { Data, FitOptions } from '../types.js';
import { sizesIn, spansOf } from './range.js';
import type { PathOptions, PathResult } from './types.js';

const FIT_KEYS = ['matrix', 'scale', 'shrink', 'nonnegative', 'include', 'exclude', 'top', 'bootstrap'];
const KEYS = ['k', 'share', 'folds', ...FIT_KEYS, ...INPUT_KEYS, ...SOLVER_KEYS];

/**
 * The best component for each k of a range, each with its bound, and the smallest k that explains enough.
 *
 * @throws InputError for bad data or options.
 */
export function path(data: Data, options: PathOptions): Promise<PathResult> {
  return withInputErrors(async () => {
    checkKeys(options ?? {}, KEYS);
    const spans = spansOf(options?.k);
    const shared = checkedFitOptions(options);
    const { matrix = false, scale = 'correlation' } = options;
    const solver = solverOf(options);
    const table = await (matrix
      ? loadTable(data, 'the data', { ...options, observations: false })
      : loadObservations(data, 'the data', options));
    const { pathOn } = await import('./entries.js');

    const started = performance.now();
    const given = matrix ? sigmaOfMatrix(table) : undefined;
    const sigma = given ?? sigmaFor(table, scale, options);
    const selection = selectionOf(table, sigma.numbers, shared);
    const { size } = sigma.matrix;
    const ks = sizesIn(spans, size);
    const fitting = { sigma, sizes: ks, selection, nonnegative: options.nonnegative, solver, started };
    const result = await pathOn(fitting, table, ks, options);

    const notes = notesOnInput(table, sigma, [1], matrix);
    if (spans.some(([, last]) => last > size))
      notes.push(`the range of k is clipped at ${size}, since the data has ${counted(size, 'feature')}.`);
    return {
      ...result,
      notes: [...notes, ...result.notes, ...(given ? await definitenessNotes(given) : [])],
    };
  });
}

/** Checks the path's own options, and the others as those of a fit with one component. */
function checkedFitOptions({ share, folds, ...others }: PathOptions): FitOptions {
  if (share !== undefined && !(typeof share === 'number' && share > 0 && share <= 1))
    throw invalid('the share', 'a number above 0 and at most 1 (0.95 is 95%)', share);
  if (folds !== undefined && !(Number.isInteger(folds) && folds >= 2))
    throw invalid('the number of folds', 'a whole number from 2', folds);
  if (folds !== undefined && others.matrix === true) {
    throw new InputError(
      '--folds needs observations, and --matrix says that the file is a matrix. Leave out one of them.',
    );
  }
  const options = { ...others, k: 1 };
  checkedSizes(options);
  return options;
}
