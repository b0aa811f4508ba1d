/** Which back end takes a route, and why. */
import type { ConicRoute, SparseEigenvalueRoute } from '../compiler/index.js';
import { InputError } from './input-error.js';
import type { Solver } from './options.js';
import type { BackendName } from './types.js';

export interface Plan {
  readonly backend: BackendName;
  readonly reason: string;
}

/** Throws an InputError where the options ask for something that the route cannot do. */
export async function planOf(route: SparseEigenvalueRoute | ConicRoute, solver: Solver): Promise<Plan> {
  const { backend, method, cuts } = solver;
  const general = backend === 'auto' || backend === 'native' ? undefined : backend;
  if (route.kind === 'conic' && (backend === 'native' || method !== 'exact')) {
    const flag = backend === 'native' ? '--backend native' : `--method ${method}`;
    throw new InputError(
      `${flag} needs a model that is recognised as sparse PCA, but ${route.reason}. Leave the flag out.`,
    );
  }
  if (method !== 'exact' && (general || cuts)) {
    const flag = general ? `--backend ${general}` : '--cuts';
    throw new InputError(
      `--method ${method} is a heuristic of the native engine, so ${flag} cannot apply. Leave out one of them.`,
    );
  }
  if (cuts && backend === 'native') {
    throw new InputError(
      '--cuts is for Algorithm 1, and the native engine makes no cuts. Use --backend highs, or leave --cuts out.',
    );
  }

  if (route.kind === 'sparse-eigenvalue') {
    if (!general && !cuts)
      return { backend: 'native', reason: 'its tree is the fastest proof of a sparse eigenvalue' };
    const kind = cuts === 'theorem5' ? 'the cuts of Theorem 5' : 'cuts from the tree';
    return {
      backend: general ?? 'highs',
      reason: `as asked, it solves the master problem of Algorithm 1, with ${kind}`,
    };
  }
  const { problem } = route;
  if (cuts && problem.blocks.length === 0) {
    throw new InputError(
      '--cuts chooses the cuts for sparse_eig, which this problem does not use. Leave it out.',
    );
  }
  const { chooseBackend, layersFor } = await import('../backends/registry.js');
  const { name, reason } = general ? { name: general, reason: 'as asked' } : chooseBackend(problem);
  const layers = layersFor(problem, name);
  return { backend: name, reason: layers.length > 0 ? `${reason}; spca adds ${layers.join(', ')}` : reason };
}
