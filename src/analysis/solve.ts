import { withInputErrors } from './faults.js';
import { checkKeys, checkPath, PARAMETER_KEYS, SOLVER_KEYS, solverOf } from './options.js';
import { withOutputs } from './outputs.js';
import { runJob } from './pipeline.js';
import { prepare } from './prepare.js';
import type { ModelSource, SolveOptions, SolveResult } from './types.js';

/**
 * Solves a model on the given data, or an LP, MPS, CBF or SDPA file.
 *
 * @throws InputError for a bad model, bad data or options, or a model that no route can solve.
 */
export async function solve(model: ModelSource, options: SolveOptions = {}): Promise<SolveResult> {
  return (await solveWithNames(model, options)).result;
}

/** Also gives the name of every feature, with which a display can label positions. */
export function solveWithNames(
  source: ModelSource,
  options: SolveOptions,
): Promise<{ result: SolveResult; featureNames?: readonly string[] }> {
  return withInputErrors(async () => {
    checkKeys(options, [...PARAMETER_KEYS, ...SOLVER_KEYS, 'certificate']);
    checkPath('certificate', options.certificate);
    const solver = solverOf(options);
    const prepared = await prepare(source, options, solver);
    const certifier =
      options.certificate === undefined
        ? undefined
        : await (await import('./certificates/of-model.js')).certifierOfModel(source, prepared, options);
    const { result, vectors, recovered } = await runJob({
      ...prepared,
      solver: { ...solver, onProof: certifier?.onProof },
    });
    const featureNames = 'featureNames' in prepared.route ? prepared.route.featureNames : undefined;
    const support = [...new Set(vectors?.flatMap((vector) => vector.support))].sort(
      (left, right) => left - right,
    );
    const named = featureNames && vectors && { features: support.map((at) => featureNames[at]) };
    const answer = { ...result, ...named, variables: recovered?.variables ?? {} };
    if (certifier) await withOutputs(answer, [async () => answer.notes.push(...(await certifier.write()))]);
    return { result: answer, featureNames };
  });
}
