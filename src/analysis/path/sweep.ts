/** One component for each k, on one matrix. The supports need not be nested, so each k has its own proof. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Groundwork } from '../../backends/groundwork.js';
import { fitSigma, type Fitted, type Fitting } from '../fit/fit.js';

/** A search starts again from its root, so a second try needs this many times the seconds of the first. */
const RETRY_FACTOR = 2;

export function secondsSince(started: number): number {
  return (performance.now() - started) / 1000;
}

/** Whether the time is up or the signal has come. It gives the event loop a turn, which short searches never do. */
export async function isStopped({ solver, started }: Pick<Fitting, 'solver' | 'started'>): Promise<boolean> {
  await nextTurn();
  return solver.signal?.aborted === true || secondsSince(started) >= solver.timeLimit;
}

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
  const solve = (k: number, seconds: number): Promise<Fitted> => {
    const solver = { ...fitting.solver, timeLimit: secondsSince(started) + seconds, groundwork };
    return fitSigma({ ...fitting, joint: undefined, sizes: [k], solver });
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
