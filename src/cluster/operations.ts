/** The operations that take the option `cluster`. Without it they load nothing more. */
import { fit as fitHere } from '../analysis/fit/fit.js';
import { path as pathHere } from '../analysis/path/path.js';
import type { PathOptions, PathResult } from '../analysis/path/types.js';
import { solve as solveHere } from '../analysis/solve.js';
import type {
  Data,
  FitOptions,
  FitResult,
  ModelSource,
  SolveOptions,
  SolveResult,
} from '../analysis/types.js';
import { withCluster } from './with-cluster.js';

/**
 * The unit vector with at most `k` non-zeros that explains the most variance, and a bound that proves it; or several.
 *
 * @throws InputError for bad data or options.
 */
export function fit(data: Data, options: FitOptions): Promise<FitResult> {
  return withCluster(options, (own) => fitHere(data, own));
}

/**
 * Solves a model on the given data, or an LP, MPS, CBF or SDPA file.
 *
 * @throws InputError for a bad model, bad data or options, or a model that no route can solve.
 */
export function solve(model: ModelSource, options: SolveOptions = {}): Promise<SolveResult> {
  return withCluster(options, (own) => solveHere(model, own));
}

/**
 * The best component for each k of a range, each with its bound, and the smallest k that explains enough.
 *
 * @throws InputError for bad data or options.
 */
export function path(data: Data, options: PathOptions): Promise<PathResult> {
  return withCluster(options, (own) => pathHere(data, own));
}
