import type { Crew } from '../linalg/crew.js';
import type { Task } from '../linalg/task.js';
import type { Frontier } from './frontier.js';
import { explore, type SubtreeJob, type SubtreeReport } from './subtree.js';
import type { Tree } from './tree.js';

export type SubtreeCrew = Crew<SubtreeJob, SubtreeReport>;

/** Gets jobs done: on this thread at first, and by a crew once the search has shown that it is worth starting one. */
export class Dispatcher {
  private crew: SubtreeCrew | undefined;
  private readonly sent = new WeakSet<SubtreeJob>();
  private readonly reports = new WeakMap<SubtreeJob, SubtreeReport>();
  private failure: { readonly error: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly tree: Tree,
    /** The work to do here first. */
    private readonly patience: number,
    private readonly hire?: () => SubtreeCrew,
  ) {}

  /** The report of the first job in `frontier`. Meanwhile a crew works ahead, also on the other frontier. */
  *next(frontier: Frontier, other?: Frontier): Task<SubtreeReport> {
    const [{ job }] = frontier.queue;
    if (this.tree.work >= this.patience) this.crew ??= this.hire?.();
    if (!this.crew) return yield* explore(this.tree, job);
    for (;;) {
      if (this.failure) throw this.failure.error;
      this.send(this.crew, frontier);
      if (other) this.send(this.crew, other);
      const report = this.reports.get(job);
      if (report) return report;
      yield new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  dismiss(): void {
    this.crew?.dismiss();
  }

  private send(crew: SubtreeCrew, { queue }: Frontier): void {
    // Jobs are sent in order, so those that are new are at the end.
    const end = Math.min(queue.length, crew.appetite);
    let start = end;
    while (start > 0 && !this.sent.has(queue[start - 1].job)) start--;
    for (const { job } of queue.slice(start, end)) {
      this.sent.add(job);
      void crew
        .run(job)
        .then(
          (report) => this.reports.set(job, report),
          (error: unknown) => (this.failure ??= { error }),
        )
        .then(() => this.wake?.());
    }
  }
}
