/** A part of a tree as plain data. At a fixed threshold it needs nothing from the other parts. */
import type { Task } from '../linalg/task.js';
import type { OpenNodes } from './stack.js';
import type { Step } from './transcript.js';
import type { Tree } from './tree.js';

export interface SubtreeJob {
  readonly open: OpenNodes;
  readonly threshold: number;
  /** The work after which to hand back what is still open. */
  readonly budget: number;
  readonly recording: boolean;
}

export interface SubtreeReport {
  /** Nothing, if all is closed. */
  readonly open?: OpenNodes;
  /** A support that reaches the threshold. The job ends where it meets one. */
  readonly reached?: readonly number[];
  /** Whether what it closed is closed only at this very threshold. */
  readonly reliesOnSigns: boolean;
  readonly nodes: number;
  readonly work: number;
  readonly steps?: readonly Step[];
}

/** The tree only lends its memory: the report is the same whatever that has done before. */
export function* explore(tree: Tree, job: SubtreeJob): Task<SubtreeReport> {
  const { nodes, work } = tree;
  tree.resume(job.open, job.threshold, job.recording);
  let halt = yield* tree.advance(work + job.budget);
  // Sweeps are not handed back, so a job that ended before it branched could come back for ever.
  while (halt.kind === 'paused' && tree.nodes === nodes) halt = yield* tree.advance(tree.work + job.budget);
  return {
    ...tree.suspend(),
    reached: halt.kind === 'reached' ? halt.support : undefined,
    nodes: tree.nodes - nodes,
    work: tree.work - work,
  };
}
