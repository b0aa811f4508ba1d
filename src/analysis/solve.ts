import { withInputErrors } from './faults.js';
import { checkKeys, PARAMETER_KEYS, SOLVER_KEYS, solverOf } from './options.js';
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
    checkKeys(options, [...PARAMETER_KEYS, ...SOLVER_KEYS]);
    const solver = solverOf(options);
    const prepared = await prepare(source, options, solver);
    const { result, vectors, recovered } = await runJob({ ...prepared, solver });
    const featureNames = 'featureNames' in prepared.route ? prepared.route.featureNames : undefined;
    const support = [...new Set(vectors?.flatMap((vector) => vector.support))].sort(
      (left, right) => left - right,
    );
    const named = featureNames && vectors && { features: support.map((at) => featureNames[at]) };
    return { result: { ...result, ...named, variables: recovered?.variables ?? {} }, featureNames };
  });
}
