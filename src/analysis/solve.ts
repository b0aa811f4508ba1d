import { withInputErrors } from './faults.js';
import { loadModel } from './model-files.js';
import { checkKeys, PARAMETER_KEYS, SOLVER_KEYS, solverOf } from './options.js';
import { bindParameters, loadParameters } from './parameters.js';
import { runJob } from './pipeline.js';
import type { ModelSource, SolveOptions, SolveResult } from './types.js';

/**
 * Solves a model on the given data.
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
    const model = loadModel(source);
    const loaded = await loadParameters(options);

    const started = performance.now();
    const { result, point } = await runJob({ model, ...bindParameters(model, loaded), solver, started });
    if (!point) return { result: { ...result, variables: {} } };
    const { solution, recovered, featureNames } = point;
    const named = featureNames && { features: solution.support.map((at) => featureNames[at]) };
    return { result: { ...result, ...named, variables: recovered.variables }, featureNames };
  });
}
