/** Which back end takes a route, and why. */
import type { ConicRoute } from '../compiler/index.js';
import type { GeneralName } from './general/registry.js';
import { InputError } from './input-error.js';
import type { Solver } from './options.js';
import type { SolvableRoute } from './routes.js';
import type { BackendName } from './types.js';

export interface Plan {
  readonly backend: BackendName;
  readonly reason: string;
}

/** Throws an InputError where the options ask for something that the route cannot do. */
export async function planOf(route: SolvableRoute, solver: Solver): Promise<Plan> {
  const { backend, method, cuts, rounds } = solver;
  const general = backend === 'auto' || backend === 'native' ? undefined : backend;
  if (route.kind !== 'sparse-eigenvalue' && method !== 'exact') {
    throw refused(
      `--method ${method}`,
      `a model that is recognised as sparse PCA with one component, but ${route.reason}`,
    );
  }
  if (route.kind === 'sparse-eigenvalue') {
    const { side, nonnegative } = route.problem;
    if (method === 'relax' && (side || nonnegative))
      throw refused('--method relax', 'plain sparse PCA, not a variant');
    if (cuts && nonnegative) throw refused('--cuts', 'Algorithm 1, which cannot keep loadings non-negative');
  }
  if (
    cuts &&
    (route.kind === 'conic' ? route.problem.blocks.length === 0 : route.kind !== 'sparse-eigenvalue')
  ) {
    throw refused('--cuts', 'sparse_eig, which this problem does not use');
  }
  if (route.kind === 'conic') {
    if (backend === 'native')
      throw refused('--backend native', `a model that is recognised, but ${route.reason}`);
    return planGeneral(route, general, rounds);
  }

  if (cuts && (method !== 'exact' || backend === 'native')) {
    throw refused(
      '--cuts',
      `Algorithm 1, and ${method === 'exact' ? 'the native engine' : `--method ${method}`} makes no cuts`,
    );
  }
  if (method === 'relax')
    return { backend: general ?? 'native', reason: 'it solves the strongest relaxation that fits' };
  if (rounds !== undefined) throw refused('--rounds', 'a semidefinite constraint on the general route');
  if (route.kind === 'row-relaxation')
    return { backend: 'native', reason: 'its dual needs no matrix variable' };
  if (route.kind === 'joint') return { backend: 'native', reason: 'it bounds the components together' };
  if (method !== 'exact' && general) {
    throw new InputError(
      `--method ${method} is a heuristic of the native engine, so --backend ${general} cannot apply. Leave out one of them.`,
    );
  }
  if (!general && !cuts)
    return { backend: 'native', reason: 'its tree is the fastest proof of a sparse eigenvalue' };
  const kind = cuts === 'theorem5' ? 'the cuts of Theorem 5' : 'cuts from the tree';
  return {
    backend: general ?? 'highs',
    reason: `as asked, it solves the master problem of Algorithm 1, with ${kind}`,
  };
}

async function planGeneral({ problem }: ConicRoute, asked?: GeneralName, rounds?: number): Promise<Plan> {
  const { chooseBackend, layersFor, GENERAL_BACKENDS } = await import('./general/registry.js');
  const { name, reason } = asked ? { name: asked, reason: 'as asked' } : chooseBackend(problem);
  if (rounds !== undefined) {
    if (problem.integers.length > 0 || !problem.constraints.some(({ cone }) => cone === 'semidefinite')) {
      throw refused('--rounds', 'a continuous problem with a semidefinite constraint');
    }
    if (GENERAL_BACKENDS[name].capabilities.cones.includes('semidefinite')) {
      throw new InputError(
        `--rounds counts eigenvector cuts, which ${name} does not need. Add --backend scs, or leave --rounds out.`,
      );
    }
  }
  const layers = layersFor(problem, name);
  return { backend: name, reason: layers.length > 0 ? `${reason}; spca adds ${layers.join(', ')}` : reason };
}

function refused(flag: string, need: string): InputError {
  return new InputError(`${flag} needs ${need}. Leave the flag out.`);
}
