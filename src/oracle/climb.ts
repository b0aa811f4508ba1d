/** The long part of a proof: the tree at the target and the rungs of a ladder take turns, one job at a time. */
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
  /** Lowers the ceiling where that is cheap, before the first rung. */
  prepareLadder(): Task;
}

export function* climb(ground: Ground, begun: Frontier, dispatcher: Dispatcher): Task {
  const { limits, headStart, ladderShare } = ground;
  const plant = (threshold: number): Frontier => new Frontier(ground.root, threshold, limits);
  let main = begun;
  let spent = begun.work;
  let ladder: Ladder | undefined;
  let rung: Frontier | undefined;

  while (ground.ceiling() > ground.target()) {
    if (!ladder && spent >= headStart) {
      ladder = new Ladder();
      yield* ground.prepareLadder();
      continue;
    }
    if (rung && (rung.isVoid || rung.threshold <= ground.target())) rung = undefined;
    const threshold = rung ? undefined : ladder?.next(ground.target(), ground.ceiling(), spent);
    if (threshold !== undefined && threshold > main.threshold && threshold < ground.ceiling())
      rung = plant(threshold);

    const isRungDue = rung && ladder!.work * (1 - ladderShare) <= (spent - headStart) * ladderShare;
    const frontier = isRungDue ? rung! : main;
    const report = yield* dispatcher.next(frontier, isRungDue ? main : rung);
    ground.countNodes(report.nodes);
    if (isRungDue) ladder!.work += report.work;
    else spent += report.work;
    if (report.reached) {
      const raised = yield* ground.improve(report.reached, frontier.queue[0].job.threshold);
      frontier.threshold = Math.max(frontier.threshold, raised);
      main.threshold = Math.max(main.threshold, ground.target());
    }
    frontier.accept(report);

    if (main.isVoid) main = plant(main.threshold);
    else if (main.isClosed) return ground.closed(main.threshold, main.steps);
    if (rung?.isClosed && !rung.isVoid) {
      ground.closed(rung.threshold, rung.steps);
      ladder!.climbed(rung.threshold, rung.work, limits.turn / 4);
      rung = undefined;
    }
    yield;
  }
}
