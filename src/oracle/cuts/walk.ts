import type { Task } from '../../linalg/task.js';
import { Tree } from '../tree.js';

/** No allowed support that has all of `included` and none of `excluded` passes the threshold. */
export interface Leaf {
  readonly included: number[];
  readonly excluded: number[];
  /** A support that does pass it, allowed or not, where the walk met one. */
  readonly better?: number[];
}

/** One path down the tree: the one that a given support takes. */
export class Walk extends Tree {
  /** Nothing comes back where the support itself reaches the threshold, if only by rounding. */
  *follow(support: ReadonlySet<number>, threshold: number): Task<Leaf | undefined> {
    const { stack } = this;
    const excluded: number[] = [];
    let better: number[] | undefined;
    const exclude = (position: number): void => {
      excluded.push(stack.top.features[position]);
      stack.exclude(position);
      if (stack.top.form === 'listed') stack.top.form = 'stale';
    };

    this.start(threshold);
    for (;;) {
      const node = stack.top;
      this.restrict(node);
      if (node.form === 'stale' && !stack.refreshPivots()) return undefined;
      const included = stack.supportWith([]);
      const failed = node.failedPivot();
      if (failed >= 0) better ??= [...included, node.features[failed]];
      for (let position = node.size - 1; position >= 0; position--) {
        if (node.pivots[position] > 0) continue;
        if (support.has(node.features[position])) return undefined;
        exclude(position);
      }

      if (failed >= 0) continue;

      if (node.picks === 1 || node.size <= 1) return { included, excluded, better };
      if (node.form === 'stale') yield* this.materialize(node);
      else if (node.form === 'dense' && node.size <= node.picks) {
        const all = yield* this.factorize(node);
        if (!all) return { included, excluded, better };
        better ??= all;
        const outsider = node.heaviest((feature) => !support.has(feature));
        if (outsider < 0) return undefined;
        exclude(outsider);
      } else if (this.tighten(node)) {
        const position = node.heaviest();
        if (support.has(node.features[position])) stack.branch(position);
        else exclude(position);
        this.sweeps = 0;
      } else if (stack.depth < included.length) return { included, excluded, better };
    }
  }
}
