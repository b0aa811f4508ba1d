/** The options and results of `path`, and what `top` and `bootstrap` add to a fit. */
import type { Component, FitOptions, InputOptions, Result, SolverOptions, Status } from '../types.js';

type AsForFit = 'matrix' | 'scale' | 'shrink' | 'nonnegative' | 'include' | 'exclude' | 'top' | 'bootstrap';

export interface PathOptions extends InputOptions, SolverOptions, Pick<FitOptions, AsForFit> {
  /** A list; a number K for 1..K; or text as the flag takes it, such as `2..10,20`. */
  readonly k: number | readonly number[] | string;
  /** The share of the dense component's variance that the suggested k must reach, in (0, 1]. The default is 0.9. */
  readonly share?: number;
  /** Adds held-out variance, by cross-validation with this many folds. */
  readonly folds?: number;
}

/** One of the best distinct supports. Its bound covers every support that contains no earlier one. */
export interface Alternative
  extends Pick<Component, 'features' | 'loadings' | 'variance'>, Pick<Result, 'status' | 'bound' | 'gap'> {
  /** The winner's variance less this one's. */
  behind: number;
  /** The features that the winner lacks. */
  added: Component['features'];
  /** The winner's features that this one lacks. */
  dropped: Component['features'];
}

export interface Frequency {
  feature: string | number;
  /** The share of the resamples whose component has the feature. */
  frequency: number;
}

export interface HeldOut {
  /** The mean square of the scores of rows that the fit did not see, averaged over the folds. */
  variance: number;
  /** Of that average; null where only one fold was finished. */
  standardError: number | null;
}

export interface PathEntry
  extends
    Pick<Result, 'status' | 'objective' | 'bound' | 'gap' | 'boundKind'>,
    Pick<Component, 'features' | 'loadings' | 'share'> {
  k: number;
  /** The objective. Null, with no features, where there is no component. */
  variance: number | null;
  /** variance / denseVariance; null where that is not positive. */
  denseShare: number | null;
  heldOut?: HeldOut;
  /** The most frequent first. Features that no resample selected are left out. */
  frequencies?: Frequency[];
  top?: Alternative[];
}

export interface Suggestion {
  /** The share of the dense component that was asked for. */
  share: number;
  /** The smallest k of the path whose component reaches it; null if none does. */
  k: number | null;
  /** Whether bounds rule out each smaller k of the range; if `k` is null, each k of the range. */
  proved: boolean;
}

export interface PathResult {
  /** `limit` if any work was cut short, `infeasible` if every k is, `feasible` if any gap is open. */
  status: Status;
  /** By ascending k. After a stop, the values of k that were not reached are missing. */
  path: PathEntry[];
  suggestion: Suggestion;
  /** Of the ordinary first component, on all the features that are not excluded. */
  denseVariance: number;
  totalVariance: number;
  shrinkage?: number;
  /** How many folds were finished. Only they count in `heldOut`. */
  folds?: number;
  /** How many resamples were finished. Only they count in `frequencies`. */
  resamples?: number;
  /** Since the data was in memory. */
  seconds: number;
  notes: string[];
}
