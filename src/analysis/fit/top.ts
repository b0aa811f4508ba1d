/**
 * The best distinct supports. Each is the optimum among the supports that contain no earlier one, which a row
 * Σ_{i in T} z_i <= |T| − 1 states for the non-zeros T of each. That loses nothing: T was best among all that were
 * allowed, so an allowed support that contains T has T's variance, and is T again with zero loadings added.
 */
import { Groundwork } from '../../backends/groundwork.js';
import { counted } from '../../data/wording.js';
import { isStopped, staged } from '../path/supervision.js';
import type { Alternative } from '../path/types.js';
import type { Component } from '../types.js';
import { fitSigma, type Fitted, type Fitting } from './fit.js';

export interface Ranking {
  readonly top: Alternative[];
  readonly wasStopped: boolean;
  readonly notes: readonly string[];
}

/** `winner` is the fitting's own answer, with one component. A support that was not proved ends the list. */
export async function rankSupports(fitting: Fitting, winner: Fitted, count: number): Promise<Ranking> {
  const { sigma, selection, sizes } = fitting;
  const positions = new Map<string | number, number>(
    (sigma.names ?? sigma.numbers).map((name, at) => [name, at]),
  );
  const groundwork = new Groundwork(sizes[0]);
  const top: Alternative[] = [];
  const barred: number[][] = [];
  const stopped = (): Ranking => ({
    top,
    wasStopped: true,
    notes: [
      `stopped with ${counted(top.length, 'support')} found at k = ${sizes[0]}, of the ${count} asked for.`,
    ],
  });

  try {
    for (let last = winner; last.status !== 'infeasible';) {
      const [component] = last.components;
      if (component) top.push(alternativeOf(last, winner.components[0]));
      if (last.status === 'limit') return stopped();
      if (top.length === count) return { top, wasStopped: false, notes: [] };

      // Every support has the required features, so they tell none from another.
      const chosen = component.features
        .map((feature) => positions.get(feature)!)
        .filter((position) => !selection.required.includes(position));
      if (chosen.length === 0) break;
      barred.push(chosen);
      if (await isStopped(fitting)) return stopped();
      const solver = { ...staged(fitting.solver, `support ${top.length + 1} of ${count}`), groundwork };
      last = await fitSigma({ ...fitting, selection: { ...selection, barred }, solver });
    }
  } finally {
    groundwork.release();
  }
  const note = `k = ${sizes[0]} allows only ${counted(top.length, 'distinct support')}.`;
  return { top, wasStopped: false, notes: top.length > 0 ? [note] : [] };
}

function alternativeOf(
  { components: [component], status, bound, gap }: Fitted,
  best: Component,
): Alternative {
  const { features, loadings, variance } = component;
  const behind = best.variance - variance;
  const [added, dropped] = [without(features, best.features), without(best.features, features)];
  return { features, loadings, variance, status, bound, gap, behind, added, dropped };
}

function without(features: Component['features'], others: Component['features']): Component['features'] {
  const unwanted = new Set<string | number>(others);
  return features.filter((feature) => !unwanted.has(feature)) as Component['features'];
}
