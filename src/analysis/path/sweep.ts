/** One component for each k, on one matrix. The supports need not be nested, so each k has its own proof. */
import { Groundwork } from '../../backends/groundwork.js';
import type { PackedLists } from '../../linalg/packed-lists.js';
import { relativeGap } from '../../problem/result.js';
import { fitSigma, type Fitted, type Fitting } from '../fit/fit.js';
import type { Solver } from '../options.js';
import type { Sigma } from '../sigma.js';
import { Delegation, type Series } from './delegation.js';
import { isStopped, recipeOf, secondsSince, staged, type Recipe } from './supervision.js';

/** A search starts again from its root, so a second try needs this many times the seconds of the first. */
const RETRY_FACTOR = 2;
/** A crew must start, so it gets this long to report. It is hired only while ten times as much is left. */
const LEAST_PATIENCE_SECONDS = 1;
/** The longest row list, and a search's other arrays. */
export const BYTES_PER_FEATURE = 5000;

type Sweeping = Omit<Fitting, 'sizes' | 'joint'>;

/** What all the sizes of a path share. */
export interface SizeBrief extends Pick<Fitting, 'sigma' | 'selection' | 'nonnegative'> {
  readonly ks: readonly number[];
  readonly lists?: PackedLists;
  readonly solver: Recipe;
  /** Whether there is a time limit, under which a search takes its steps in another order. */
  readonly isHurried: boolean;
}

export interface SizeJob {
  readonly k: number;
}

export function groundworkFor({ matrix }: Sigma, ks: readonly number[]): Groundwork {
  return new Groundwork(ks.reduce((largest, k) => (k < matrix.size ? Math.max(largest, k) : largest), 1));
}

/** No search starts from another's support, so the sizes can be solved in any order, and anywhere. */
export function fitSize(fitting: Sweeping, k: number, groundwork: Groundwork): Promise<Fitted> {
  groundwork.start = undefined;
  return fitSigma({ ...fitting, joint: undefined, sizes: [k], solver: { ...fitting.solver, groundwork } });
}

/**
 * The results are in the order of `ks`, which ascend. After a stop the list ends early, but it always has the first k.
 * Each result's `seconds` runs from `started` to the end of the sweep.
 */
export async function sweep(fitting: Sweeping, ks: readonly number[]): Promise<Fitted[]> {
  const { started } = fitting;
  const groundwork = groundworkFor(fitting.sigma, ks);
  const delegation = new Delegation(seriesOf(fitting, ks, groundwork), fitting);
  const partOfTimeLeft = (parts: number): number =>
    Math.max(0, fitting.solver.timeLimit - secondsSince(started)) / parts;
  const solve = (k: number, solver: Solver, seconds: number): Promise<Fitted> => {
    const timeLimit = secondsSince(started) + seconds;
    return fitSize({ ...fitting, solver: { ...solver, timeLimit } }, k, groundwork);
  };
  const solverAt = (k: number): Solver => staged(fitting.solver, `k = ${k}`);
  const tell = (k: number, { objective, bound, gap, sense, nodes }: Fitted): void =>
    solverAt(k).onProgress?.({ objective, bound, gap, sense, nodes, seconds: secondsSince(started) });

  try {
    const results: Fitted[] = [];
    const unfinished: { at: number; seconds: number }[] = [];
    // Equal parts of the time keep one hard k from leaving the others with no answer.
    for (const [at, k] of ks.entries()) {
      if (at > 0 && (await isStopped(fitting)) && delegation.reported.size === 0) break;
      let seconds = partOfTimeLeft(delegation.open);
      const solveHere = (solver: Solver): Promise<Fitted> =>
        solve(k, solver, (seconds = partOfTimeLeft(delegation.open)));
      const patience = Math.max(seconds / 2, LEAST_PATIENCE_SECONDS);
      results.push(await delegation.take(solverAt(k), solveHere, patience));
      tell(k, results[at]);
      if (results[at].status === 'limit') unfinished.push({ at, seconds });
    }
    delegation.dismiss();
    for (const [done, { at, seconds }] of unfinished.entries()) {
      if (await isStopped(fitting)) break;
      const left = partOfTimeLeft(1);
      const more = Math.max(left / (unfinished.length - done), RETRY_FACTOR * seconds);
      if (more > left) continue;
      const again = await solve(ks[at], solverAt(ks[at]), more);
      tell(ks[at], again);
      if (again.status !== 'limit' || (again.gap ?? Infinity) < (results[at].gap ?? Infinity))
        results[at] = again;
    }
    const seconds = secondsSince(started);
    const best = fitting.solver.method === 'exact' ? neverFalling(results) : results;
    return best.map((result) => ({ ...result, seconds }));
  } finally {
    delegation.dismiss();
    groundwork.release();
  }
}

/** A component is allowed at any larger k, whose own search may have ended with less: within the gap, or at a stop. */
export function neverFalling(results: readonly Fitted[]): Fitted[] {
  let best: Fitted | undefined;
  return results.map((result) => {
    const objective = best?.objective ?? -Infinity;
    if (!best || (result.objective ?? -Infinity) >= objective) return (best = result);
    const gap = result.bound === null ? null : relativeGap(objective, result.bound);
    return { ...result, objective, gap, components: best.components };
  });
}

function seriesOf(fitting: Sweeping, ks: readonly number[], groundwork: Groundwork): Series<SizeJob, Fitted> {
  const { sigma, selection, nonnegative, solver, started } = fitting;
  const { matrix } = sigma;
  const { method, backend, cuts } = solver;
  const isHurried = Number.isFinite(solver.timeLimit);
  const usesLists = method !== 'relax' && !cuts && (backend === 'auto' || backend === 'native');
  // The seconds that are left choose the relaxation, and a hand does not know them.
  const needsClock = method === 'relax' && isHurried;
  return {
    count: ks.length,
    batch: 1,
    searches: 1,
    bytes: (matrix.kind === 'gram' ? matrix.factor.byteLength : 0) + BYTES_PER_FEATURE * matrix.size,
    canShare: (at) =>
      solver.timeLimit - secondsSince(started) >= 10 * LEAST_PATIENCE_SECONDS &&
      !needsClock &&
      !(usesLists && groundwork.owesPass(matrix.size, ks[at])),
    hire: (workforce) => {
      const lists = groundwork.packedLists(matrix);
      const brief = { sigma, selection, nonnegative, ks, lists, isHurried, solver: recipeOf(solver) };
      return workforce.hire('size', brief);
    },
    jobOf: (at) => ({ k: ks[at] }),
  };
}
