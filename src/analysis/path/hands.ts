/** The worker's side of a path, a cross-validation and a bootstrap. */
import { withInputErrors } from '../faults.js';
import type { Fitted } from '../fit/fit.js';
import { InputError } from '../input-error.js';
import type { Hand } from '../jobs/trades.js';
import type { Solver } from '../options.js';
import { runResamplingJob } from './jobs.js';
import type { ResamplingBrief } from './resampling.js';
import type { Recipe } from './supervision.js';
import { fitSize, groundworkFor, type SizeBrief } from './sweep.js';

/** A time limit that is not meant to be reached, and that every solver can count in milliseconds. */
const DISTANT_SECONDS = 1e6;

export function sizeHand({ ks, lists, isHurried, solver: recipe, ...problem }: SizeBrief): Hand<'size'> {
  const groundwork = groundworkFor(problem.sigma, ks);
  const shift = new Shift(recipe, () => groundwork.release());
  const timeLimit = isHurried ? DISTANT_SECONDS : Infinity;
  const solve = async (k: number): Promise<Fitted | undefined> => {
    if (lists) groundwork.adopt(problem.sigma.matrix, lists);
    const solver = { ...shift.solver, timeLimit };
    const result = await fitSize({ ...problem, solver, started: performance.now() }, k, groundwork);
    return result.status === 'limit' ? undefined : result;
  };
  return { run: ({ k }) => shift.report([k], solve), close: () => shift.close() };
}

export function resamplingHand({ solver: recipe, ...study }: ResamplingBrief): Hand<'resampling'> {
  const shift = new Shift(recipe);
  return {
    run: (jobs) =>
      shift.report(jobs, (job) =>
        runResamplingJob({ ...study, solver: shift.solver, started: performance.now() }, job),
      ),
    close: () => shift.close(),
  };
}

/** A hand's time at work: on one thread, with no clock and no workforce, until `close`. */
class Shift {
  readonly solver: Solver;
  private readonly controller = new AbortController();
  private isBusy = false;

  constructor(
    recipe: Recipe,
    private readonly release?: () => void,
  ) {
    this.solver = { ...recipe, timeLimit: Infinity, threads: 1, signal: this.controller.signal };
  }

  /** The answers up to the first that is missing or meets an InputError. What `close` cuts short is never reported. */
  async report<Item, Answer>(
    items: readonly Item[],
    answerOf: (item: Item) => Promise<Answer | undefined>,
  ): Promise<Answer[]> {
    const { signal } = this.controller;
    const answers: Answer[] = [];
    this.isBusy = true;
    try {
      for (const item of items) {
        const answer = signal.aborted ? undefined : await withInputErrors(() => answerOf(item));
        if (answer === undefined) break;
        answers.push(answer);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    } finally {
      this.isBusy = false;
      if (signal.aborted) this.release?.();
    }
    signal.throwIfAborted();
    return answers;
  }

  close(): void {
    this.controller.abort();
    if (!this.isBusy) this.release?.();
  }
}
