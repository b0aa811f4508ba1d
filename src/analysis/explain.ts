import { compile, standInBindings } from '../compiler/index.js';
import { plainDiagnostic, withInputErrors } from './faults.js';
import { loadModel } from './model-files.js';
import { checkKeys, PARAMETER_KEYS, SOLVER_KEYS } from './options.js';
import { bindParameters, loadParameters } from './parameters.js';
import type { ExplainOptions, Explanation, ModelSource } from './types.js';

/**
 * How a model would be solved, or why it cannot be. Parameters without a value get stand-ins.
 *
 * @throws InputError for a bad model, bad data or options.
 */
export function explain(model: ModelSource, options: ExplainOptions = {}): Promise<Explanation> {
  return withInputErrors(async () => {
    // The options of a call to `solve` are accepted whole.
    checkKeys(options, [...PARAMETER_KEYS, ...SOLVER_KEYS]);
    const parsed = loadModel(model);
    const given = bindParameters(parsed, await loadParameters(options));
    const bindings = standInBindings(parsed, given.bindings);
    const { passes, notes, route } = compile(parsed, bindings);
    return {
      passes: passes.map(({ name, effect, summary }) => ({ name, effect, summary })),
      route: route.kind,
      reason: route.reason,
      diagnostics: route.kind === 'unsupported' ? route.diagnostics.map(plainDiagnostic) : [],
      standIns: [...bindings.keys()].filter((name) => !given.bindings.has(name)),
      notes: [...given.notes, ...notes],
    };
  });
}
