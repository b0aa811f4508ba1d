/**
 * The kinds of job that other threads or machines can do. A brief is the data that all the jobs of a crew share.
 * Briefs, jobs and reports are plain data, with typed arrays: a job names its kind, and carries no code.
 */
import type { SubtreeBrief } from '../../backends/subtrees.js';
import type { Crew } from '../../linalg/crew.js';
import type { SubtreeJob, SubtreeReport } from '../../oracle/subtree.js';
import type { Fitted } from '../fit/fit.js';
import type { Finding, Job as Sampling } from '../path/jobs.js';
import type { ResamplingBrief } from '../path/resampling.js';
import type { SizeBrief, SizeJob } from '../path/sweep.js';

export interface Trades {
  subtree: { brief: SubtreeBrief; job: SubtreeJob; report: SubtreeReport };
  size: { brief: SizeBrief; job: SizeJob; report: Fitted[] };
  resampling: { brief: ResamplingBrief; job: Sampling[]; report: Finding[][] };
}

export type Trade = keyof Trades;
export type BriefOf<Kind extends Trade> = Trades[Kind]['brief'];
export type CrewOf<Kind extends Trade> = Crew<Trades[Kind]['job'], Trades[Kind]['report']>;

export interface Workforce {
  hire<Kind extends Trade>(kind: Kind, brief: BriefOf<Kind>): CrewOf<Kind>;
}

/** One who has read a brief. It does one job at a time, and lets the event loop run every few milliseconds. */
export interface Hand<Kind extends Trade> {
  run(job: Trades[Kind]['job']): Promise<Trades[Kind]['report']>;
  close(): void;
}

const TRAINING: { [Kind in Trade]: (brief: BriefOf<Kind>) => Promise<Hand<Kind>> } = {
  subtree: async (brief) => new (await import('../../backends/subtrees.js')).SubtreeWorker(brief),
  size: async (brief) => (await import('../path/hands.js')).sizeHand(brief),
  resampling: async (brief) => (await import('../path/hands.js')).resamplingHand(brief),
};

export function isTrade(kind: unknown): kind is Trade {
  return typeof kind === 'string' && Object.hasOwn(TRAINING, kind);
}

export function train<Kind extends Trade>(kind: Kind, brief: BriefOf<Kind>): Promise<Hand<Kind>> {
  return TRAINING[kind](brief);
}
