/** Branch and bound over the cut loop: best bound first, with a dive from each node that it takes. */
import { Heap } from 'heap-js';
import type { Box, ConicConstraint } from '../../problem/conic.js';
import { copyOf } from '../../problem/propagation.js';
import type { CutLoop } from './cut-loop.js';
import type { Ledger } from './ledger.js';

interface Decision {
  readonly earlier?: Decision;
  readonly column: number;
  readonly side: keyof Box;
  readonly value: number;
  /** How far the branch moves the column from its parent's point. */
  readonly distance: number;
}

interface Node {
  readonly decision?: Decision;
  readonly bound: number;
  readonly cuts: readonly ConicConstraint[];
}

/** How much the bound has fallen for each unit that a column was pushed, on average. */
class PseudoCosts {
  private readonly records = new Map<string, { sum: number; count: number }>();

  record({ column, side, distance }: Decision, fall: number): void {
    if (!(fall >= 0 && fall < Infinity && distance > 1e-3)) return;
    for (const key of [`${side}${column}`, side]) {
      const { sum, count } = this.records.get(key) ?? { sum: 0, count: 0 };
      this.records.set(key, { sum: sum + fall / distance, count: count + 1 });
    }
  }

  expectedFall({ column, side, distance }: Decision): number {
    const { sum, count } = this.records.get(`${side}${column}`) ??
      this.records.get(side) ?? { sum: 1, count: 1 };
    return distance * (sum / count + 1e-6);
  }
}

/** Lowers the ledger's bound as far as it can. A bound stays open where a solver fails with every integer fixed. */
export async function branchAndBound(
  loop: CutLoop,
  ledger: Ledger,
  integers: readonly number[],
  root: { box: Box; cuts: readonly ConicConstraint[] },
): Promise<void> {
  const open = new Heap<Node>((left, right) => right.bound - left.bound);
  const costs = new PseudoCosts();
  let unresolved = -Infinity;
  let node: Node | undefined = { bound: ledger.bound, cuts: root.cuts };
  while (node && !ledger.isClosed) {
    let dive: Node | undefined;
    const box: Box | false | undefined =
      node.bound > ledger.cutoff && loop.narrow(boxOf(root.box, node.decision), true);
    if (box) {
      ledger.nodes++;
      const { status, point, cuts, bound: own } = await loop.refine({ box, cuts: node.cuts });
      if (status === 'limit') return;
      const bound = Math.min(node.bound, own);
      if (node.decision) costs.record(node.decision, node.bound - bound);
      if (status !== 'closed') {
        const [near, far]: Node[] = bestBranch(integers, box, point, costs).map((decision) => ({
          decision: { ...decision, earlier: node!.decision },
          bound,
          cuts,
        }));
        if (far) open.push(far);
        else unresolved = Math.max(unresolved, bound);
        dive = near;
      }
    }
    const bounds = [unresolved, ledger.cutoff, dive?.bound ?? -Infinity, open.peek()?.bound ?? -Infinity];
    ledger.lower(Math.max(...bounds), false);
    node = dive ?? open.pop();
  }
}

function boxOf(root: Box, last: Decision | undefined): Box {
  const { lower, upper } = copyOf(root);
  for (let decision = last; decision; decision = decision.earlier) {
    const { column, side, value } = decision;
    if (side === 'lower') lower[column] = Math.max(lower[column], value);
    else upper[column] = Math.min(upper[column], value);
  }
  return { lower, upper };
}

/** The two sides of the most promising split, the nearer first; none if nothing is left to split. */
function bestBranch(
  integers: readonly number[],
  box: Box,
  point: Float64Array | undefined,
  costs: PseudoCosts,
): Decision[] {
  let best: Decision[] = [];
  let bestScore = -1;
  for (const column of integers) {
    const [low, high] = [box.lower[column], box.upper[column]];
    const value = point ? Math.min(high, Math.max(low, point[column])) : low;
    // Splitting an endless range at a whole value could go on for ever.
    const isEndless = high - low === Infinity && !(Math.abs(value - Math.round(value)) > 1e-9);
    if (low === high || isEndless) continue;
    const floor = Math.min(Math.floor(value), high - 1);
    const down: Decision = { column, side: 'upper', value: floor, distance: value - floor };
    const up: Decision = { column, side: 'lower', value: floor + 1, distance: floor + 1 - value };
    const score = costs.expectedFall(down) * costs.expectedFall(up);
    // A dive into an endless side need never come back.
    const isDownFirst =
      (low === -Infinity) === (high === Infinity) ? down.distance < up.distance : high === Infinity;
    if (score > bestScore) [best, bestScore] = [isDownFirst ? [down, up] : [up, down], score];
  }
  return best;
}
