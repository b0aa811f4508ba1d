import { type Diagnostic, ModelError, placeOf } from '../dsl/diagnostic.js';
import type { Model } from '../dsl/syntax.js';
import type { SparseVector } from '../problem/problem.js';
import { bindData } from './bind/bind-data.js';
import type {
  Binding,
  Compilation,
  CompileOptions,
  PassReport,
  Recovered,
  Route,
  Sides,
} from './contract.js';
import { type Instance, instantiate, namesOf } from './flatten/instance.js';
import { lift } from './lift/lift.js';
import { lower } from './lower/lower.js';
import { type Pass, type Recognition, type Rewrite, type Step, Verdict } from './pass.js';
import { recognise } from './recognise/recognise.js';
import { recoverPoint } from './recover/conic-point.js';
import { recoverRelaxed } from './recover/relaxed-point.js';
import { recoverComponents } from './recover/sparse-vector.js';
import { partsOf } from './relaxation/parts.js';
import { recogniseRows } from './relaxation/recognise-rows.js';
import { relaxedAt, roundingOf } from './rounding.js';
import { rejectEmptyBudgets } from './structure/budget.js';

const RECOGNITION_OFF = 'recognition is turned off';

/**
 * Binds, lifts and recognises; where the structure is not found, lowers. A pass that refuses leaves the model to
 * the next one, and a pass that finds it infeasible ends the compilation.
 *
 * @throws ModelError where the data does not fit the model.
 */
export function compile(
  model: Model,
  bindings: ReadonlyMap<string, Binding>,
  { recognition = true, rounding = true }: CompileOptions = {},
): Compilation {
  const source = bind(rounding ? model : { ...model, rounding: undefined }, bindings);
  const passes: PassReport[] = [{ name: 'bind', effect: 'exact', summary: describeData(source) }];
  try {
    return { passes, ...findRoute(source, recognition, passes) };
  } catch (error) {
    if (!(error instanceof Verdict)) throw error;
    return { passes, notes: [], route: error.route };
  }
}

function findRoute(
  source: Instance,
  recognition: boolean,
  passes: PassReport[],
): Omit<Compilation, 'passes'> {
  const sense = source.model.objective?.sense ?? 'maximize';
  const unchanged: Rewrite = { instance: source, back: (point) => point };
  const lifting = attempt(lift, source, passes);
  const lifted = lifting.kind === 'rewritten' ? lifting : undefined;
  let obstacles = lifting.kind === 'refused' ? lifting.diagnostics : [];

  const parts = partsOf(source);
  if (recognition && obstacles.length === 0 && parts) {
    const found = attempt(recogniseRows(parts), source, passes);
    if (found.kind === 'recognised') {
      const { summary, problem } = found;
      const route: Route = {
        kind: 'row-relaxation',
        reason: `${summary}; every other constraint is provably redundant`,
        problem,
        sense,
        featureNames: featureNamesOf(source),
        rounding: roundingOf(source, problem),
        recover: (point) => recoverRelaxed(source, parts, point),
      };
      return { notes: [], route };
    }
    obstacles = found.diagnostics;
  } else if (recognition && obstacles.length === 0) {
    const { instance, back } = lifted ?? unchanged;
    const found = attempt(recognise(lifted?.nonnegative), sound(instance), passes);
    if (found.kind === 'recognised') {
      return { notes: found.notes, route: recognisedRoute(source, found, back, lifted?.sides) };
    }
    obstacles = found.diagnostics;
  } else {
    const summary = recognition ? 'it needs the lifted model' : RECOGNITION_OFF;
    passes.push({ name: 'recognise', effect: 'skipped', summary });
  }

  const general = lifted?.forSolver();
  const { instance, back } = general ?? unchanged;
  if (general?.relaxation) passes.push(general.relaxation);
  const rounding = roundingOf(source, sound(instance));
  const lowered = attempt(lower, instance, passes);
  if (lowered.kind === 'refused') {
    const diagnostics = blame(lowered.diagnostics, obstacles, lifting.kind === 'refused');
    return { notes: [], route: { kind: 'unsupported', reason: diagnostics[0].message, diagnostics } };
  }
  const route: Route = {
    kind: 'conic',
    reason: recognition ? `${obstacles[0].message} (${placeOf(obstacles[0].span)})` : RECOGNITION_OFF,
    problem: lowered.problem,
    sense,
    featureNames: featureNamesOf(source),
    sides: lifted?.sides,
    recover: (point) => recoverPoint(source, back(lowered.back(point))),
    rounding,
    relaxedAt: (point) => relaxedAt(instance, lowered.read(point)),
  };
  const warnings = general?.relaxation?.effect === 'relaxing' ? [general.relaxation.summary] : [];
  return { notes: [...warnings, ...lowered.notes], route };
}

function recognisedRoute(source: Instance, found: Recognition, back: Rewrite['back'], sides?: Sides): Route {
  const { summary, problem } = found;
  const { rowNames, columnNames } = sides ?? {};
  const shared = {
    reason: `${summary}; every other constraint is provably redundant`,
    sense: source.model.objective?.sense ?? 'maximize',
    featureNames: rowNames && columnNames ? [...rowNames, ...columnNames] : found.featureNames,
  };
  const checked = sides ? { ...found, mayImprove: true } : found;
  const recover = (components: readonly SparseVector[]): Recovered =>
    recoverComponents(source, checked, back, components);
  if (problem.kind === 'joint') return { ...shared, kind: 'joint', problem, recover };
  return { ...shared, kind: 'sparse-eigenvalue', problem, sides, recover: (solution) => recover([solution]) };
}

interface Refusal {
  readonly kind: 'refused';
  readonly diagnostics: readonly Diagnostic[];
}

/** Runs a pass and reports it. Only a verdict of infeasibility is thrown on. */
function attempt<Result extends Step>(
  { name, effect, apply }: Pass<Result>,
  instance: Instance,
  passes: PassReport[],
): Result | Refusal {
  try {
    const step = apply(instance);
    passes.push({ name, effect: step.kind === 'skipped' ? 'skipped' : effect, summary: step.summary });
    return step;
  } catch (error) {
    if (!(error instanceof Verdict)) throw error;
    const { route, message } = error;
    passes.push({ name, effect: route.kind === 'infeasible' ? effect : 'skipped', summary: message });
    if (route.kind === 'infeasible') throw error;
    return { kind: 'refused', diagnostics: route.diagnostics };
  }
}

/**
 * The natural form is convex only once lifted, so what stopped the lift is what to change. A model that is too
 * large would not be written out if it were recognised, so a row that defeats recognition is shown as well.
 */
function blame(
  causes: readonly Diagnostic[],
  obstacles: readonly Diagnostic[],
  isUnlifted: boolean,
): readonly Diagnostic[] {
  const [{ code }] = causes;
  if (isUnlifted && code === 'not-convex-quadratic') return obstacles;
  if (code !== 'too-large') return causes;
  if (isUnlifted) return [...obstacles, ...causes];
  return [...causes, ...obstacles.filter((obstacle) => obstacle.code === 'extra-row')];
}

/** The model with its data, every statement of which has a meaning. */
export function bind(model: Model, bindings: ReadonlyMap<string, Binding>): Instance {
  return sound(instantiate(model, bindData(model, bindings)));
}

function sound(instance: Instance): Instance {
  if (instance.faults.length === 0) return instance;
  rejectEmptyBudgets(instance);
  throw new ModelError(instance.faults);
}

function describeData({ data }: Instance): string {
  const parts = [...data.values].map(([name, value]) => {
    if (typeof value === 'number') return `${name} = ${value}`;
    const storage = value.symmetric?.kind === 'gram' ? ', computed from observations as needed' : '';
    return `${name} is ${value.rows} x ${value.columns}${storage}`;
  });
  return parts.join('; ') || 'the model takes no data';
}

/** The names of the positions of the first variable whose positions have any. */
function featureNamesOf(instance: Instance): readonly string[] | undefined {
  return [...instance.unknowns.values()].map((unknown) => namesOf(unknown, instance)).find(Boolean);
}
