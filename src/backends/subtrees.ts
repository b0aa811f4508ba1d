/** The worker's side of a long native proof. */
import { createOperator } from '../linalg/operator.js';
import { unpackLists, type PackedLists } from '../linalg/packed-lists.js';
import { supervise, type Task } from '../linalg/task.js';
import { Workspace } from '../linalg/workspace.js';
import { explore, type SubtreeJob, type SubtreeReport } from '../oracle/subtree.js';
import { Transcript } from '../oracle/transcript.js';
import { Tree } from '../oracle/tree.js';
import type { Tuning } from '../oracle/tuning.js';
import { Variant } from '../oracle/variant.js';
import type { SparseEigenvalueProblem } from '../problem/problem.js';

/** What all the subtrees of one search share. */
export interface SubtreeBrief extends Pick<
  SparseEigenvalueProblem,
  'matrix' | 'cardinality' | 'side' | 'nonnegative'
> {
  readonly tuning: Tuning;
  readonly lists?: PackedLists;
}

/** Does one job at a time, and holds a workspace until `close`. */
export class SubtreeWorker {
  private readonly workspace = Workspace.acquire();
  private readonly tree: Tree;

  constructor({ matrix, cardinality, side, nonnegative, tuning, lists }: SubtreeBrief) {
    const operator = createOperator(this.workspace, matrix);
    const transcript = new Transcript(operator.size, tuning.longestProof);
    const variant = new Variant(side, nonnegative);
    this.tree = new Tree(
      operator,
      cardinality,
      lists && unpackLists(operator, lists),
      tuning,
      variant,
      transcript,
    );
  }

  async run(job: SubtreeJob): Promise<SubtreeReport> {
    let report: SubtreeReport | undefined;
    const task = function* (tree: Tree): Task {
      report = yield* explore(tree, job);
    };
    await supervise(task(this.tree), { deadline: Infinity });
    return report!;
  }

  close(): void {
    this.workspace.release();
  }
}
