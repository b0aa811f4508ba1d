/** The smallest k that reaches a share of the variance of the ordinary first component. */
import { createOperator } from '../../linalg/operator.js';
import { Workspace } from '../../linalg/workspace.js';
import { componentOn, finalize } from '../../oracle/component.js';
import type { Fitting } from '../fit/fit.js';
import type { PathEntry, Suggestion } from './types.js';

/** A share that falls short by only this much is reached, or else rounding could keep every k from a share of 1. */
const SHARE_ROUNDING = 1e-10;

/** λmax of Σ on the features that are not excluded, by the Lanczos method; 0 if there are none. */
export function denseVarianceOf({ sigma, selection }: Pick<Fitting, 'sigma' | 'selection'>): number {
  const { intensity, ridge } = sigma.shrinkage ?? { intensity: 0, ridge: 0 };
  const forbidden = new Set(selection.forbidden);
  const workspace = Workspace.acquire();
  try {
    const operator = createOperator(workspace, sigma.matrix);
    const features = operator.everything.filter((feature) => !forbidden.has(feature));
    if (features.length === 0) return 0;
    const { value } = finalize(operator, componentOn(operator, features));
    return (1 - intensity) * value * operator.unit + ridge;
  } finally {
    workspace.release();
  }
}

/** `ks` is the whole range, of which `entries` may be only the beginning. */
export function suggestionOf(
  entries: readonly PathEntry[],
  ks: readonly number[],
  share: number,
  denseVariance: number,
): Suggestion {
  if (!(denseVariance > 0)) return { share, k: null, proved: false };
  const target = share * denseVariance * (1 - SHARE_ROUNDING);
  const k = entries.find(({ variance }) => variance !== null && variance >= target)?.k ?? null;
  // The optimum never falls as k rises, so ruling out one k rules out all below it.
  const rival = ks.findLast((other) => k === null || other < k);
  const proved =
    rival === undefined ||
    entries.some(
      ({ k: other, status, bound }) =>
        other >= rival && (status === 'infeasible' || (bound !== null && bound < target)),
    );
  return { share, k, proved };
}
