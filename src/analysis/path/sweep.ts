/** One component for each k, on one matrix. The supports need not be nested, so each k has its own proof. */
import { Groundwork } from '../../backends/groundwork.js';
import { fitSigma, type Fitted, type Fitting } from '../fit/fit.js';
import { isStopped, secondsSince, staged } from './supervision.js';

/** A search starts again from its root, so a second try needs this many times the seconds of the first. */
const RETRY_FACTOR = 2;

/**
 * The results are in the order of `ks`, which is fastest ascending; the fitting's own `sizes` and `joint` are ignored.
 * After a stop the list ends early, but it always has the first k. Each result's `seconds` runs from `started`.
 */
export async function sweep(fitting: Fitting, ks: readonly number[]): Promise<Fitted[]> {
  const { started, sigma } = fitting;
  const groundwork = new Groundwork(
    ks.reduce((largest, k) => (k < sigma.matrix.size ? Math.max(largest, k) : largest), 1),
  );
  const partOfTimeLeft = (parts: number): number =>
    Math.max(0, fitting.solver.timeLimit - secondsSince(started)) / parts;
  const solve = async (k: number, seconds: number): Promise<Fitted> => {
    const solver = {
      ...staged(fitting.solver, `k = ${k}`),
      timeLimit: secondsSince(started) + seconds,
      groundwork,
    };
    const result = await fitSigma({ ...fitting, joint: undefined, sizes: [k], solver });
    const { objective, bound, gap, sense, nodes } = result;
    solver.onProgress?.({ objective, bound, gap, sense, nodes, seconds: result.seconds });
    return result;
  };

  try {
    const results: Fitted[] = [];
    const unfinished: { at: number; seconds: number }[] = [];
    // Equal parts of the time keep one hard k from leaving the others with no answer.
    for (const [at, k] of ks.entries()) {
      if (at > 0 && (await isStopped(fitting))) break;
      const seconds = partOfTimeLeft(ks.length - at);
      results.push(await solve(k, seconds));
      if (results[at].status === 'limit') unfinished.push({ at, seconds });
    }
    for (const [done, { at, seconds }] of unfinished.entries()) {
      if (await isStopped(fitting)) break;
      const left = partOfTimeLeft(1);
      const more = Math.max(left / (unfinished.length - done), RETRY_FACTOR * seconds);
      if (more > left) continue;
      const again = await solve(ks[at], more);
      if (again.status !== 'limit' || (again.gap ?? Infinity) < (results[at].gap ?? Infinity))
        results[at] = again;
    }
    return results;
  } finally {
    groundwork.release();
  }
}
