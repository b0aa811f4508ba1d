/** The long part of a proof: the tree at the target and the rungs of a ladder take turns, one job at a time. */
import { WORK_PER_SLICE } from '../linalg/operator.js';
import type { Task } from '../linalg/task.js';
import type { Dispatcher } from './dispatcher.js';
import { Frontier, type FrontierLimits } from './frontier.js';
import { Ladder } from './ladder.js';
import type { SubtreeReport } from './subtree.js';
import type { Step } from './transcript.js';

/** What the climb needs of its search. Turns are counted in work, not time, so that a run can be repeated. */
export interface Ground {
  readonly limits: FrontierLimits;
  /** The work that the tree at the target does alone. */
  readonly headStart: number;
  /** The ladder's share of the work after that. */
  readonly ladderShare: number;
  /** A tree that has not begun. */
  readonly root: Omit<SubtreeReport, 'nodes'>;
  target(): number;
  /** The least threshold that is proved. */
  ceiling(): number;
  countNodes(nodes: number): void;
  /** Takes a support that reached a threshold, and returns a higher one to go on with. */
  improve(support: readonly number[], threshold: number): Task<number>;
  closed(threshold: number, steps: readonly Step[] | undefined): void;
  /** Lowers the ceiling by other means. It takes the ladder's turns, before the first rung. */
  readonly otherBounds: Task;
}

export function* climb(ground: Ground, begun: Frontier, dispatcher: Dispatcher): Task {
  const { limits, headStart, ladderShare } = ground;
  const plant = (threshold: number): Frontier => new Frontier(ground.root, threshold, limits);
  const ladder = new Ladder(limits.turn / 4);
  let main = begun;
  let spent = begun.work;
  let isPrepared = false;
  let rung: Frontier | undefined;

  for (; ground.ceiling() > ground.target(); yield) {
    const isLadderDue = ladder.work * (1 - ladderShare) <= (spent - headStart) * ladderShare;
    if (isLadderDue && !isPrepared) {
      isPrepared = ground.otherBounds.next().done === true;
      ladder.work += Math.min(WORK_PER_SLICE, limits.turn);
      continue;
    }
    if (rung && rung.threshold <= ground.target()) rung = undefined;
    if (!rung && isLadderDue) {
      const threshold = ladder.next(ground.target(), ground.ceiling(), spent);
      if (threshold > main.threshold && threshold < ground.ceiling()) rung = plant(threshold);
    }

    const frontier = (isLadderDue && rung) || main;
    const report = yield* dispatcher.next(frontier, frontier === main ? rung : main);
    ground.countNodes(report.nodes);
    if (report.reached) {
      const raised = yield* ground.improve(report.reached, frontier.queue[0].job.threshold);
      frontier.threshold = Math.max(frontier.threshold, raised);
      main.threshold = Math.max(main.threshold, ground.target());
    }
    if (frontier === main) spent += report.work;
    else ladder.work += report.work;
    frontier.accept(report);
    if (frontier === rung && !rung.isClosed)
      rung.threshold = ladder.eased(rung.threshold, rung.work, ground.ceiling());

    if (main.isVoid) main = plant(main.threshold);
    else if (main.isClosed) return ground.closed(main.threshold, main.steps);
    if (rung?.isVoid) rung = plant(rung.threshold);
    else if (rung?.isClosed) {
      ground.closed(rung.threshold, rung.steps);
      ladder.climbed(rung.threshold, rung.work);
      rung = undefined;
    }
  }
}
