import { ModelError } from '../dsl/diagnostic.js';
import type { Model } from '../dsl/syntax.js';
import { bindData } from './bind/bind-data.js';
import type { Binding, Compilation, PassReport, Route } from './contract.js';
import { type Instance, instantiate } from './flatten/instance.js';
import { lift } from './lift/lift.js';
import { type Pass, type Recognition, Verdict } from './pass.js';
import { recognise } from './recognise/recognise.js';
import { recover } from './recover.js';
import type { Point } from './scalar/table.js';
import { rejectEmptyBudgets } from './structure/budget.js';

/** In order, after the data is bound. The last one always ends with a route. */
const PASSES: readonly Pass[] = [lift, recognise];

/** Throws a `ModelError` where the data does not fit the model. */
export function compile(model: Model, bindings: ReadonlyMap<string, Binding>): Compilation {
  const source = bind(model, bindings);
  const passes: PassReport[] = [{ name: 'bind', effect: 'exact', summary: describeData(source) }];
  const waysBack: ((point: Point) => Point)[] = [];
  let instance = source;
  for (const { name, effect, apply } of PASSES) {
    try {
      const step = apply(instance);
      passes.push({ name, effect: step.kind === 'skipped' ? 'skipped' : effect, summary: step.summary });
      if (step.kind === 'recognised')
        return { passes, notes: step.notes, route: routeOf(source, step, waysBack) };
      if (step.kind === 'rewritten') {
        instance = sound(step.instance);
        waysBack.push(step.back);
      }
    } catch (error) {
      if (!(error instanceof Verdict)) throw error;
      passes.push({
        name,
        effect: error.route.kind === 'infeasible' ? effect : 'skipped',
        summary: error.message,
      });
      return { passes, notes: [], route: error.route };
    }
  }
  throw new Error('no pass chose a route');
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

function routeOf(
  source: Instance,
  recognition: Recognition,
  waysBack: readonly ((point: Point) => Point)[],
): Route {
  const { summary, problem, featureNames } = recognition;
  const back = (point: Point): Point => waysBack.reduceRight((later, wayBack) => wayBack(later), point);
  return {
    kind: 'sparse-eigenvalue',
    reason: `${summary}; every other constraint is provably redundant`,
    problem,
    sense: source.model.objective?.sense ?? 'maximize',
    featureNames,
    recover: (solution) => recover(source, recognition, back, solution),
  };
}
