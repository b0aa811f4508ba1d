import { plainDiagnostic, withInputErrors } from './faults.js';
import { checkKeys, PARAMETER_KEYS, SOLVER_KEYS, solverOf } from './options.js';
import { planOf } from './plan.js';
import { prepare } from './prepare.js';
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
    const solver = solverOf(options);
    const { passes, notes, route, standIns } = await prepare(model, options, {
      ...solver,
      allowStandIns: true,
    });
    const plan = 'problem' in route ? await planOf(route, solver) : undefined;
    return {
      passes: passes.map(({ name, effect, summary }) => ({ name, effect, summary })),
      route: route.kind,
      reason: route.reason,
      backend: plan?.backend ?? null,
      backendReason: plan?.reason ?? null,
      diagnostics: route.kind === 'unsupported' ? route.diagnostics.map(plainDiagnostic) : [],
      standIns,
      notes: [...notes],
    };
  });
}
