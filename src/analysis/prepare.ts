/** From what the user names, a model or another solver's file, to its compilation. */
import {
  compile,
  standInBindings,
  type Binding,
  type Compilation,
  type ConicRoute,
  type Route,
} from '../compiler/index.js';
import { readTextSync } from '../data/text-file.js';
import { counted } from '../data/wording.js';
import { ModelError, type Model } from '../dsl/index.js';
import { formatOf, readProgram, type Program } from '../formats/index.js';
import { valueAt } from '../problem/conic.js';
import { InputError } from './input-error.js';
import { loadModel } from './model-files.js';
import { isRecord } from './options.js';
import { bindParameters, loadParameters, type Loaded } from './parameters.js';
import type { ModelSource, ParameterOptions, RouteOptions } from './types.js';

export interface Prepared extends Compilation {
  /** When the data was in memory, on the clock of `performance.now()`. */
  readonly started: number;
  /** The parameters that were given made-up values. */
  readonly standIns: string[];
  readonly loaded: readonly Loaded[];
  readonly bindings: ReadonlyMap<string, Binding>;
}

interface Preparation extends Pick<RouteOptions, 'backend' | 'recognition'> {
  /** False ignores a `round` statement. */
  readonly rounding?: boolean;
  readonly allowStandIns?: boolean;
}

export async function prepare(
  source: ModelSource,
  options: ParameterOptions,
  preparation: Preparation,
): Promise<Prepared> {
  const program = await loadProgram(source);
  if (program) {
    const [given] = await loadParameters(options);
    if (given) {
      throw new InputError(`only a .spca model has parameters. Leave out --${given.option} ${given.name}.`);
    }
    const { names, integers, constraints } = program.problem;
    const summary = `${counted(names.length, 'variable')} (${integers.length} integer) and ${counted(constraints.length, 'constraint')}`;
    const passes = [{ name: 'read', effect: 'exact', summary } as const];
    const nothing = { notes: [], standIns: [], loaded: [], bindings: new Map() };
    return { ...nothing, passes, route: routeOf(program), started: performance.now() };
  }

  const model = loadModel(source);
  const loaded = await loadParameters(options);
  const started = performance.now();
  const given = bindParameters(model, loaded);
  const bindings = preparation.allowStandIns ? standInBindings(model, given.bindings) : given.bindings;
  const { passes, notes, route } = compileFor(model, bindings, preparation);
  const standIns = [...bindings.keys()].filter((name) => !given.bindings.has(name));
  return { passes, notes: [...given.notes, ...notes], route, started, standIns, loaded, bindings };
}

/** A general back end takes a recognised problem only as Algorithm 1. Where that cannot serve, it gets the cones. */
export function compileFor(
  model: Model,
  bindings: ReadonlyMap<string, Binding>,
  { recognition, rounding, backend = 'auto' }: Preparation,
): Compilation {
  const compilation = compile(model, bindings, { recognition, rounding });
  const { route } = compilation;
  const isNativeOnly =
    route.kind === 'row-relaxation' ||
    route.kind === 'joint' ||
    (route.kind === 'sparse-eigenvalue' && route.problem.nonnegative);
  const isGeneral = backend !== 'auto' && backend !== 'native';
  if (!isNativeOnly || !isGeneral) return compilation;
  const general = compile(model, bindings, { recognition: false, rounding });
  const reason = `only the native engine can use the structure that was recognised, and the back end is ${backend}`;
  return general.route.kind === 'conic' ? { ...general, route: { ...general.route, reason } } : general;
}

/** Nothing, unless the name ends as an LP, MPS, CBF or SDPA file's does. */
export async function loadProgram(source: ModelSource): Promise<Program | undefined> {
  const { file, text } = isRecord(source) ? source : { file: source, text: undefined };
  const format = typeof file === 'string' && formatOf(file);
  if (!format) return undefined;
  return readProgram(typeof text === 'string' ? text : readTextSync(file), file, format);
}

/** The back ends have checked the point against this very problem. */
function routeOf({ problem, sense }: Program): ConicRoute {
  return {
    kind: 'conic',
    reason: 'the file states a conic problem',
    problem,
    sense,
    recover: (point) => ({
      objective: (sense === 'maximize' ? 1 : -1) * valueAt(problem.objective, point) + 0,
      variables: Object.fromEntries(problem.names.map((name, column) => [name, point[column] + 0])),
    }),
  };
}

export function refusalOf({ reason, diagnostics }: Extract<Route, { kind: 'unsupported' }>): Error {
  return diagnostics.length > 0
    ? new ModelError(diagnostics)
    : new InputError(`the model cannot be solved: ${reason}`);
}
