/**
 * Who does each item of a series: the sizes of a path, folds or resamples. An item's answer is the same wherever it is
 * found, so the clock may decide. This thread starts. A crew gets the rest once that looks long, and this thread takes
 * over the last few if they leave most of the crew idle, since it can spread their subtrees.
 */
import { totalmem } from 'node:os';
import type { Crew } from '../../linalg/crew.js';
import { supervise, type Task } from '../../linalg/task.js';
import type { Fitting } from '../fit/fit.js';
import { JOBS_AHEAD } from '../jobs/threads.js';
import type { Workforce } from '../jobs/trades.js';
import type { Solver } from '../options.js';
import { secondsSince, stoppable } from './supervision.js';

/** A crew is hired after this much work here, if what is left would take long enough to repay its start. */
const TRIAL_SECONDS = 0.25;
const WORTHWHILE_SECONDS = 2;
/** About how long a search stays on one thread before it spreads its subtrees. */
const SERIAL_SECONDS = 0.5;
/** A hand's modules and trees. */
const BYTES_PER_HAND = 2 ** 27;

export interface Series<Job, Item> {
  readonly count: number;
  /** The items in one job. Jobs start at its multiples, so that they are the same in every run. */
  readonly batch: number;
  /** The searches in one item. */
  readonly searches: number;
  /** The memory for the data of one item. */
  readonly bytes: number;
  /** False while a crew must not have the items from this one on. */
  canShare(index: number): boolean;
  /** A report ends early at an item that the hand could not finish. This thread then does it, and meets any fault. */
  hire(workforce: Workforce): Crew<Job, readonly Item[]>;
  jobOf(first: number, end: number): Job;
}

/** How many items can be in progress at once, in half of the memory. */
export function roomFor(
  bytes: number,
  memory = Math.min(totalmem(), process.constrainedMemory() || Infinity),
): number {
  return Math.floor(memory / 2 / (bytes + BYTES_PER_HAND));
}

export class Delegation<Job, Item> {
  /** What the crew has finished and `take` has not yet given out, by index. */
  readonly reported = new Map<number, Item>();
  private crew: Crew<Job, readonly Item[]> | undefined;
  private mayHire: boolean;
  private readonly room: number;
  private trial = { started: performance.now(), index: 0 };
  /** The first item that is not taken, and the first that is not sent. */
  private current = 0;
  private unsent = 0;
  private inHand = 0;
  private lastHeard = 0;
  private failure: { readonly error: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly series: Series<Job, Item>,
    private readonly fitting: Pick<Fitting, 'solver' | 'started'>,
  ) {
    this.room = roomFor(series.bytes);
    const { workforce, backend } = fitting.solver;
    // A thread that is dismissed could not end the csdp process that it had started.
    this.mayHire = workforce !== undefined && this.room > 1 && backend !== 'csdp';
  }

  /** How many items have no answer yet. */
  get open(): number {
    return this.series.count - this.current - this.reported.size;
  }

  /**
   * The next item, from the crew or else from `doHere`, which gets a variant of `solver`. The crew is dismissed at a
   * stop, or if it keeps the item waiting for more than `patience` seconds.
   */
  async take(solver: Solver, doHere: (solver: Solver) => Promise<Item>, patience = Infinity): Promise<Item> {
    const item = await this.find(solver, doHere, patience);
    this.reported.delete(this.current++);
    return item;
  }

  dismiss(): void {
    this.crew?.dismiss();
    this.crew = undefined;
    this.mayHire = false;
  }

  private async find(
    solver: Solver,
    doHere: (solver: Solver) => Promise<Item>,
    patience: number,
  ): Promise<Item> {
    if (this.mayHire) {
      if (!this.isWorthHiring()) {
        let hasCrewOfItsOwn = false;
        let isHandedOver = false;
        const watched = onHiring(solver, () => (hasCrewOfItsOwn = true));
        const handOver = (): boolean => (isHandedOver ||= !hasCrewOfItsOwn && this.isWorthHiring());
        const item = await stoppable(watched, handOver, doHere);
        if (!isHandedOver) return item;
      }
      this.hire();
    }
    if (this.crew && !this.isReported()) await this.waitForCrew(solver, patience);
    if (this.isReported()) return this.reported.get(this.current)!;
    if (this.failure) throw this.failure.error;
    if (!this.crew) return doHere(solver);

    // The crew goes on, until this search shows that it can use the threads better.
    const racing = onHiring(solver, () => this.dismiss());
    const item = await stoppable(racing, () => this.isReported(), doHere);
    return this.reported.get(this.current) ?? item;
  }

  private isReported(): boolean {
    return this.reported.has(this.current);
  }

  private isWorthHiring(): boolean {
    const { series, current, open } = this;
    if (!series.canShare(current)) this.trial = { started: performance.now(), index: current };
    const spent = secondsSince(this.trial.started);
    const forecast = (open * spent) / (current - this.trial.index + 1);
    const { solver, started } = this.fitting;
    return (
      open > series.batch &&
      spent >= TRIAL_SECONDS &&
      Math.min(forecast, solver.timeLimit - secondsSince(started)) >= WORTHWHILE_SECONDS &&
      !solver.signal?.aborted
    );
  }

  private hire(): void {
    this.mayHire = false;
    this.crew = this.series.hire(this.fitting.solver.workforce!);
    this.unsent = this.current - (this.current % this.series.batch);
    this.lastHeard = performance.now();
  }

  private async waitForCrew({ signal, onProgress }: Solver, patience: number): Promise<void> {
    const { solver, started } = this.fitting;
    const deadline = Math.min(started + 1000 * solver.timeLimit, performance.now() + 1000 * patience);
    const unknown = { objective: null, bound: null, gap: null, sense: 'maximize', nodes: 0 } as const;
    const onTurn = (): void => onProgress?.({ ...unknown, seconds: secondsSince(started) });
    if (!(await supervise(this.waiting(), { deadline, signal, onTurn }))) this.dismiss();
  }

  private *waiting(): Task {
    while (this.crew && !this.isReported() && !this.isMostlyIdle(this.crew)) {
      this.send();
      yield new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  /** Whether half of the hands have had nothing to do for as long as it would cost to take over from the others. */
  private isMostlyIdle({ appetite }: Crew<Job, readonly Item[]>): boolean {
    const { open } = this;
    const isFew = 2 * open <= appetite / JOBS_AHEAD;
    return isFew && secondsSince(this.lastHeard) > SERIAL_SECONDS * open * this.series.searches;
  }

  private send(): void {
    const { crew, series, room } = this;
    if (!crew) return;
    const most = room < this.fitting.solver.threads ? Math.min(room, crew.appetite) : crew.appetite;
    for (; this.inHand < most && this.unsent < series.count; this.inHand++) {
      const first = this.unsent;
      const end = (this.unsent = Math.min(first + series.batch, series.count));
      void crew
        .run(series.jobOf(first, end))
        .then((items) => this.receive(first, end, items))
        .catch((error: unknown) => {
          if (this.crew) this.failure = { error };
          this.dismiss();
        })
        .then(() => this.wake?.());
    }
  }

  private receive(first: number, end: number, items: readonly Item[]): void {
    if (!this.crew) return;
    items.forEach((item, at) => {
      if (first + at >= this.current) this.reported.set(first + at, item);
    });
    this.inHand--;
    this.lastHeard = performance.now();
    if (first + items.length < end) this.dismiss();
    this.send();
  }
}

/** The solver, which calls `notify` before it hires anyone. */
function onHiring(solver: Solver, notify: () => void): Solver {
  const { workforce } = solver;
  if (!workforce) return solver;
  const hire: Workforce['hire'] = (kind, brief) => {
    notify();
    return workforce.hire(kind, brief);
  };
  return { ...solver, workforce: { hire } };
}
