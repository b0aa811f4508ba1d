import { compile, type Binding, type Recovered } from '../compiler/index.js';
import { counted } from '../data/wording.js';
import type { Model } from '../dsl/index.js';
import type { SparseVector } from '../problem/problem.js';
import { definitenessNotes } from './definiteness.js';
import { withInputErrors } from './faults.js';
import { InputError } from './input-error.js';
import { loadTable } from './load-data.js';
import { loadShippedModel } from './model-files.js';
import { checkChoice, checkCount, checkKeys, checkSwitch, SCALES, SOLVER_KEYS, solverOf } from './options.js';
import { runJob } from './pipeline.js';
import { looksLikeMatrix, sigmaOfMatrix, sigmaOfObservations, type Sigma } from './sigma.js';
import type { Component, Data, FitOptions, FitResult } from './types.js';

/** A share may pass 1 by this much through rounding alone. */
const SHARE_ROUNDING = 1e-6;

let sparsePca: Model | undefined;

/**
 * The unit vector with at most `k` non-zeros that explains the most variance, and a bound that proves it.
 *
 * @throws InputError for bad data or options.
 */
export function fit(data: Data, options: FitOptions): Promise<FitResult> {
  return withInputErrors(async () => {
    checkFitOptions(options);
    const { k, matrix = false, scale = 'correlation', header } = options;
    const solver = solverOf(options);
    const table = await loadTable(data, 'the data', { header, observations: !matrix });
    const model = (sparsePca ??= loadShippedModel('sparse-pca'));

    const started = performance.now();
    const given = matrix ? sigmaOfMatrix(table) : undefined;
    const sigma = given ?? sigmaOfObservations(table, scale);
    const notes = [...table.notes, ...sigma.notes];
    if (!matrix && looksLikeMatrix(table)) {
      notes.push(
        `${table.origin} is square and symmetric, but is read as observations. If it is a covariance or correlation matrix, pass --matrix.`,
      );
    }
    const { size } = sigma.matrix;
    if (k > size)
      notes.push(`k = ${k} is above the ${counted(size, 'feature')}, so there is no limit on the support.`);
    const bindings = new Map<string, Binding>([
      ['Sigma', { origin: sigma.origin, kind: 'symmetric', matrix: sigma.matrix, names: sigma.names }],
      ['k', { origin: `-k ${k}`, kind: 'scalar', value: Math.min(k, size) }],
    ]);

    const { route, notes: more } = compile(model, bindings, solver);
    const { result, solution, recovered } = await runJob({
      route,
      notes: [...notes, ...more],
      solver,
      started,
    });
    if (given) result.notes.push(...(await definitenessNotes(given)));
    const components = recovered
      ? [componentOf(sigma, solution ?? nonZerosOf(recovered), result.objective!)]
      : [];
    if (result.rounded) result.rounded.features = components[0].features;
    return { ...result, components, totalVariance: sigma.trace };
  });
}

function checkFitOptions(options: FitOptions): void {
  checkKeys(options ?? {}, ['k', 'matrix', 'scale', 'header', ...SOLVER_KEYS]);
  checkCount('k, the most features to use,', options?.k);
  checkSwitch('matrix', options.matrix);
  checkSwitch('header', options.header);
  checkChoice('the scale', options.scale, SCALES);
  if (options.matrix && options.scale !== undefined) {
    throw new InputError(
      '--scale applies to observations, and --matrix uses the matrix as it is. Leave out one of them.',
    );
  }
}

/** The model's x, where the general route solved it. */
function nonZerosOf({ variables }: Recovered): SparseVector {
  const x = variables.x as number[];
  const support = x.flatMap((loading, feature) => (loading === 0 ? [] : [feature]));
  return { support, loadings: support.map((feature) => x[feature]) };
}

function componentOf({ names, numbers, trace }: Sigma, solution: SparseVector, variance: number): Component {
  const { support, loadings } = solution;
  const share = variance / trace;
  return {
    features: names ? support.map((at) => names[at]) : support.map((at) => numbers[at]),
    loadings: [...loadings],
    variance,
    share: trace > 0 && share >= 0 && share <= 1 + SHARE_ROUNDING ? Math.min(share, 1) : null,
  };
}
