/** Each route on its back end. Every figure here is in the maximised sense. */
import type { Valued } from '../backends/component.js';
import { solveNatively, type NativeSettings } from '../backends/native.js';
import type {
  ConicRoute,
  JointRoute,
  Recovered,
  Rounding,
  Route,
  RowRelaxationRoute,
  SparseEigenvalueRoute,
} from '../compiler/index.js';
import type { Fractional } from '../oracle/rounding.js';
import type { SparseVector } from '../problem/problem.js';
import { revalued, type Ending, type Settings } from '../problem/result.js';
import type { GeneralName } from './general/registry.js';
import { InputError } from './input-error.js';
import type { BackendName } from './types.js';

export type SolvableRoute = Extract<Route, { problem: unknown }>;

export interface RouteSettings extends NativeSettings {
  readonly seed: number;
}

export interface Solved {
  readonly ending: Ending;
  /** Absent where no point was found. */
  readonly recovered?: Recovered;
  /** The components, where the route is recognised as one or several. */
  readonly vectors?: readonly SparseVector[];
  /** From a `round` statement. */
  readonly rounded?: Valued;
  readonly conflict?: readonly string[];
  readonly notes?: readonly string[];
}

export function solveRoute(
  route: SolvableRoute,
  backend: BackendName,
  settings: RouteSettings,
): Promise<Solved> {
  if (route.kind === 'sparse-eigenvalue') return solveRecognised(route, backend, settings);
  if (route.kind === 'joint') return solveJoint(route, settings);
  if (route.kind === 'row-relaxation') return solveRows(route, settings);
  if (backend === 'native') throw new Error('the native engine was planned for a conic problem');
  return solveGeneral(route, backend, settings);
}

async function solveRecognised(
  route: SparseEigenvalueRoute,
  backend: BackendName,
  settings: Settings,
): Promise<Solved> {
  const { problem } = route;
  const byCuts = async (name: GeneralName): ReturnType<typeof solveNatively> => {
    const { solveByCuts } = await import('../backends/algorithm-one.js');
    const { solveOnThread } = await import('./general/thread.js');
    return solveByCuts(problem, settings, (master, start) => solveOnThread(master, name, settings, start));
  };
  const { solution, conflict, ...ending } = await (backend === 'native'
    ? solveNatively(problem, settings)
    : byCuts(backend));
  return solution
    ? { ending, vectors: [solution], recovered: route.recover(solution) }
    : { ending, conflict };
}

async function solveJoint(route: JointRoute, settings: Settings): Promise<Solved> {
  const { solveJointly } = await import('../backends/joint.js');
  const { components, conflict, ...ending } = await solveJointly(route.problem, settings);
  if (components.length === 0) return { ending, conflict };
  return { ending, vectors: components, recovered: route.recover(components) };
}

async function solveRows(route: RowRelaxationRoute, settings: RouteSettings): Promise<Solved> {
  const { solveMatrixFree } = await import('../backends/matrix-free.js');
  const { point, scores, ...ending } = await solveMatrixFree(route.problem, settings);
  const rounding = route.rounding && (await round(route.rounding, { scores }, settings));
  return { ending, recovered: route.recover(point), ...rounding };
}

async function solveGeneral(
  route: ConicRoute,
  backend: GeneralName,
  settings: RouteSettings,
): Promise<Solved> {
  const { solveOnThread } = await import('./general/thread.js');
  const outcome = await solveOnThread(route.problem, backend, settings);
  const { point, guess = point, conflict } = outcome;
  const rounding =
    route.rounding && guess && (await round(route.rounding, route.relaxedAt!(guess), settings));
  if (!point) return { ending: outcome, conflict, ...rounding };
  let recovered: Recovered;
  try {
    recovered = route.recover(point);
  } catch (cause) {
    throw new InputError(
      `the answer from ${backend} is not accurate enough: ${(cause as Error).message}. Try another --backend, tighter bounds, or units that bring the data nearer to 1.`,
      { cause },
    );
  }
  const objective = route.sense === 'maximize' ? recovered.objective : 0 - recovered.objective;
  return { ending: revalued(outcome, objective, settings.gap), recovered, ...rounding };
}

async function round(
  rounding: Rounding,
  fractional: Fractional,
  { seed }: RouteSettings,
): Promise<Pick<Solved, 'rounded' | 'notes'>> {
  const { valuedComponent } = await import('../backends/component.js');
  const { bestRounding } = await import('../oracle/rounding.js');
  let broken: string | undefined;
  const admits = (support: readonly number[]): boolean => (broken = rounding.violated(support)) === undefined;
  const rounded = valuedComponent(rounding, (operator) =>
    bestRounding(operator, fractional, { count: rounding.count, seed, admits }),
  );
  return rounded
    ? { rounded }
    : { notes: [`the rounding violates ${broken}, so no rounded component is given.`] };
}
