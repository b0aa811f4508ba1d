import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Table } from '../../data/table.js';
import { counted } from '../../data/wording.js';
import { checkWritable } from '../../data/write-file.js';
import type { SymmetricMatrix } from '../../linalg/symmetric.js';
import type { SparseVector } from '../../problem/problem.js';
import type { FitCertifier } from '../certificates/of-fit.js';
import { definitenessNotes } from '../definiteness.js';
import { withInputErrors } from '../faults.js';
import { loadObservations, loadTable } from '../load-data.js';
import { solverOf, type Solver } from '../options.js';
import { withOutputs } from '../outputs.js';
import { runModel } from '../pipeline.js';
import { saveFit } from '../scores/saved-fit.js';
import { scalingOf } from '../scores/scaling.js';
import { looksLikeMatrix, sigmaFor, sigmaOfMatrix, type Sigma } from '../sigma.js';
import type { Data, FitOptions, FitResult, Progress, Result, Scaling } from '../types.js';
import { describeComponents } from './components.js';
import { deflate } from './deflation.js';
import { questionOf } from './question.js';
import { fitRectangular } from './rectangular.js';
import { checkedSizes, OUTPUTS } from './request.js';
import { selectionOf, type Selection } from './selection.js';
import { afterShrinking, withShrinkageApplied } from './shrinking.js';
import { vectorsOf, withFeatures } from './vectors.js';

/**
 * The unit vector with at most `k` non-zeros that explains the most variance, and a bound that proves it; or several.
 *
 * @throws InputError for bad data or options.
 */
export function fit(data: Data, options: FitOptions): Promise<FitResult> {
  return withInputErrors(async () => {
    const sizes = checkedSizes(options);
    const { matrix = false, rectangular = false, scale = 'correlation' } = options;
    const solver = solverOf(options);
    const certifier = options.certificate === undefined ? undefined : await certifierFor(options);
    for (const name of OUTPUTS) if (options[name] !== undefined) await checkWritable(options[name], data);
    const table = await (matrix || rectangular
      ? loadTable(data, 'the data', { ...options, observations: false })
      : loadObservations(data, 'the data', options));
    const finish = async (fitted: Fitted, kind: Scaling['scale'], fitting?: Fitting): Promise<FitResult> => {
      await nextTurn();
      const result = { ...fitted, scaling: scalingOf(table, kind) };
      const { save, report } = options;
      const selection = fitting?.selection ?? selectionOf(table, table.columnNumbers, options);
      return withOutputs(result, [
        async () => {
          if (save === undefined) return;
          if (result.components.length > 0) await saveFit(save, result);
          else result.notes.push(`there is no component, so ${save} is not written.`);
        },
        async () =>
          certifier && result.notes.push(...(await certifier.writeForFit(table, sizes, selection, result))),
        async () => {
          if (report === undefined) return;
          const { writeReport } = await import('../report/report.js');
          await writeReport(report, { result, options, table, sizes, fitting });
        },
      ]);
    };
    const proving = { ...solver, onProof: certifier?.onProof };
    if (rectangular) return finish(await fitRectangular(table, sizes, options, proving), 'matrix');

    // Each pass over the data is one step, and the event loop gets a turn between steps.
    await nextTurn();
    const started = performance.now();
    const given = matrix ? sigmaOfMatrix(table) : undefined;
    const sigma = given ?? sigmaFor(table, scale, options);
    const selection = selectionOf(table, sigma.numbers, options);
    const fitting = { ...options, sigma, sizes, selection, solver, started };
    let fitted = await fitSigma({ ...fitting, solver: proving });
    if (options.top !== undefined || options.bootstrap !== undefined)
      fitted = await (await import('../path/stability.js')).withStability(fitted, fitting, table, options);
    const doubts = given ? await definitenessNotes(given) : [];
    const notes = [...notesOnInput(table, sigma, sizes, matrix), ...fitted.notes, ...doubts];
    const shrinkage = sigma.shrinkage && { shrinkage: sigma.shrinkage.intensity };
    return finish({ ...fitted, ...shrinkage, notes }, matrix ? 'matrix' : scale, fitting);
  });
}

async function certifierFor(options: FitOptions): Promise<FitCertifier> {
  return new (await import('../certificates/of-fit.js')).FitCertifier(options);
}

export function notesOnInput(
  table: Table,
  { matrix, notes }: Sigma,
  sizes: readonly number[],
  isMatrix: boolean,
): string[] {
  const all = [...table.notes, ...notes];
  if (!isMatrix && looksLikeMatrix(table)) {
    all.push(
      `${table.origin} is square and symmetric, but is read as observations. If it is a covariance or correlation matrix, pass --matrix.`,
    );
  }
  const largest = Math.max(...sizes);
  if (largest > matrix.size) {
    all.push(
      `k = ${largest} is above the ${counted(matrix.size, 'feature')}, so there is no limit on the support.`,
    );
  }
  return all;
}

/** A result, but for what only the table knows. */
export type Fitted = Omit<FitResult, 'scaling'>;

export interface Fitting extends Pick<FitOptions, 'joint' | 'nonnegative'> {
  readonly sigma: Sigma;
  /** The most features of each component. */
  readonly sizes: readonly number[];
  readonly selection: Selection;
  readonly solver: Solver;
  /** On the clock of `performance.now()`. The time limit runs from here. */
  readonly started: number;
}

/** The part of `fit` that follows the data. */
export async function fitSigma(fitting: Fitting): Promise<Fitted> {
  const { sizes, joint, solver, started } = fitting;
  const isDeflated = !joint && sizes.length > 1;
  const sigma = isDeflated ? withShrinkageApplied(fitting.sigma) : fitting.sigma;
  const totalVariance = sigma.trace;
  if (!isDeflated) {
    const { result, vectors } = await solveOn(fitting, sigma.matrix);
    const components = describeComponents(
      sigma,
      vectors,
      joint ? undefined : (result.objective ?? undefined),
    );
    if (result.rounded) result.rounded.features = components[0].features;
    return { ...result, components, totalVariance };
  }

  const { result, steps } = await deflate(sigma.matrix, sizes.length, async (matrix, step) => {
    // Each step gets an equal part of the time that is left.
    const spent = Math.min(solver.timeLimit, (performance.now() - started) / 1000);
    const timeLimit = spent + (solver.timeLimit - spent) / (sizes.length - step);
    const found = await solveOn(
      { ...fitting, sigma, sizes: [sizes[step]], solver: { ...solver, timeLimit } },
      matrix,
    );
    return { result: found.result, vector: found.vectors[0] };
  });
  const components = describeComponents(
    sigma,
    steps.map(({ vector }) => vector),
  ).map((component, at) => {
    const { status, bound, gap } = steps[at].result;
    return { ...component, status, bound, gap };
  });
  return { ...result, components, totalVariance };
}

async function solveOn(
  fitting: Fitting,
  matrix: SymmetricMatrix,
): Promise<{ result: Result; vectors: readonly SparseVector[] }> {
  const { sigma, selection, joint, nonnegative, solver, started } = fitting;
  const sizes = fitting.sizes.map((size) => Math.min(size, matrix.size));
  const question = questionOf({
    matrix: { origin: sigma.origin, kind: 'symmetric', matrix, names: sigma.names },
    width: matrix.size,
    sizes,
    selection,
    joint,
    nonnegative,
  });
  const shrink = <Figures extends Progress>(figures: Figures): Figures =>
    sigma.shrinkage ? afterShrinking(figures, sigma.shrinkage, sizes.length) : figures;
  const onProgress = solver.onProgress && ((progress: Progress) => solver.onProgress!(shrink(progress)));
  await nextTurn();
  const answer = await runModel(question, { notes: [], solver: { ...solver, onProgress }, started });
  const result = shrink(answer.result);
  if (result.rounded) result.rounded = { ...result.rounded, objective: result.objective!, gap: result.gap };
  const vectors = await vectorsOf(answer, matrix, joint, sizes.length);
  const required = joint === 'disjoint' ? [] : selection.required;
  return { result, vectors: vectors.map((vector) => withFeatures(vector, required)) };
}
