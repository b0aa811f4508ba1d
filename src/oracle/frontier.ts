import type { OpenNodes } from './stack.js';
import type { SubtreeJob, SubtreeReport } from './subtree.js';
import { lengthOf, type Step } from './transcript.js';

/** Jobs stop being split once there are this many, or once they hold this many features together. */
const MOST_JOBS = 4096;
const MOST_FEATURES = 2 ** 24;

/** A job's budget is at least this share of the work so far, so that a long search has long jobs. */
const LEAST_SHARE = 2 ** -13;

/** A job starts by computing its matrices again. Its budget is at least so many passes over the largest. */
const LEAST_PASSES = 48;

export interface FrontierLimits {
  readonly turn: number;
  readonly largestDense: number;
  readonly longestProof: number;
}

/** A job's steps, and after them those of the jobs that took over what it left open. */
interface Chapter {
  steps: readonly Step[];
  readonly sequels: Chapter[];
}

export interface Pending {
  readonly job: SubtreeJob;
  readonly chapter: Chapter;
}

/**
 * The open part of one tree, as a queue of jobs. Reports are taken in the order of the queue, and a job is fixed when
 * it joins. So the tree is the same whoever does the jobs, and in whatever order they finish.
 */
export class Frontier {
  readonly queue: Pending[] = [];
  work = 0;
  /** The least threshold at which a job has relied on signs. */
  private signedAt = Infinity;
  private features = 0;
  /** How many more numbers the proof may take; below zero it is not kept. */
  private room: number;
  private readonly first: Chapter = { steps: [], sequels: [] };

  /** `start` is what has been done at this threshold, and what that left open. */
  constructor(
    start: Omit<SubtreeReport, 'nodes'>,
    /** For the jobs to come. It may rise, and the tree proves its last value. */
    public threshold: number,
    private readonly limits: FrontierLimits,
  ) {
    this.room = limits.longestProof;
    this.record(this.first, start, threshold);
  }

  get isClosed(): boolean {
    return this.queue.length === 0;
  }

  /** Whether the threshold has risen since a job relied on signs. Then the tree proves nothing. */
  get isVoid(): boolean {
    return this.signedAt < this.threshold;
  }

  /** The steps of a closed tree, depth first; nothing if they were not kept. */
  get steps(): Step[] | undefined {
    if (this.room < 0) return undefined;
    const steps: Step[] = [];
    for (const stack = [this.first]; stack.length > 0;) {
      const chapter = stack.pop()!;
      for (const step of chapter.steps) steps.push(step);
      stack.push(...chapter.sequels.toReversed());
    }
    return steps;
  }

  /** Takes the report of the first job. */
  accept(report: SubtreeReport): void {
    const { job, chapter } = this.queue.shift()!;
    this.features -= featureCount(job.open);
    this.record(chapter, report, job.threshold);
  }

  private record(chapter: Chapter, report: Omit<SubtreeReport, 'nodes'>, threshold: number): void {
    const { open, steps, work, reliesOnSigns } = report;
    this.work += work;
    if (reliesOnSigns) this.signedAt = Math.min(this.signedAt, threshold);
    this.room -= steps ? steps.reduce((sum, step) => sum + lengthOf(step), 0) : Infinity;
    const recording = this.room >= 0;
    if (recording) chapter.steps = steps!;
    else this.first.sequels.length = 0;
    if (!open) return;

    const isCrowded = this.queue.length >= MOST_JOBS || this.features >= MOST_FEATURES;
    for (const part of isCrowded ? [open] : halves(open)) {
      const sequel = { steps: [], sequels: [] };
      chapter.sequels.push(sequel);
      this.features += featureCount(part);
      this.queue.push({
        job: { open: part, threshold: this.threshold, budget: this.budgetFor(part), recording },
        chapter: sequel,
      });
    }
  }

  private budgetFor({ nodes }: OpenNodes): number {
    const { turn, largestDense } = this.limits;
    const size = Math.min(largestDense, Math.max(...nodes.map(({ features }) => features.length)));
    // Tests shorten the turn, to split small trees.
    return Math.ceil(Math.max(turn, LEAST_SHARE * this.work, Math.min(4 * turn, LEAST_PASSES * size * size)));
  }
}

function featureCount({ nodes }: OpenNodes): number {
  return nodes.reduce((sum, { features }) => sum + features.length, 0);
}

/** The deeper nodes, and then the shallowest, which tends to hold as much work as all of those. */
function halves({ included, nodes }: OpenNodes): OpenNodes[] {
  const next = nodes.findIndex(({ picks }, at) => at > 0 && picks > 0);
  if (next < 0) return [{ included, nodes }];
  return [
    { included, nodes: nodes.slice(next) },
    { included: included.slice(0, included.length + 1 - nodes.length), nodes: nodes.slice(0, 1) },
  ];
}
