import type { Operator } from '../linalg/operator.js';
import type { Task } from '../linalg/task.js';
import { improves, type Component } from './component.js';
import { sorting } from './heuristics/sorting.js';
import { swapSearch } from './heuristics/swap.js';
import { truncatedPower } from './heuristics/truncated-power.js';
import { anyMarking, narrowConflict } from './side/feasibility.js';
import type { Side } from './side/rows.js';
import type { Variant } from './variant.js';

const NO_COMPONENT: Component = { support: new Int32Array(), loadings: new Float64Array(), value: -Infinity };

const POWER_STARTS = 8;

/** The best allowed component that a search knows, and the ways to look for a better one without a tree. */
export class Best {
  /** Under side constraints it is empty, and worth −Infinity, until an allowed support is known. */
  component: Component;
  /** Under side constraints: the ones of a z that allows the component. */
  marked: readonly number[] | undefined;
  /** Set once no support is known to be allowed: the names of rows to blame. */
  conflict: readonly string[] | undefined;

  constructor(
    private readonly operator: Operator,
    private readonly cardinality: number,
    private readonly variant: Variant,
    firstFeature: number,
  ) {
    this.component = variant.completion ? NO_COMPONENT : variant.componentOn(operator, [firstFeature]);
  }

  /** Gives side constraints their first component, or their conflict. Returns whether there is a component. */
  *findAllowed(side: Side | undefined): Task<boolean> {
    const { operator, variant } = this;
    if (!side) return true;
    this.marked = yield* anyMarking(side, operator.size);
    if (!this.marked) {
      yield* narrowConflict(side, operator.size, (names) => (this.conflict = names));
      return false;
    }
    this.component = variant.componentOn(operator, [this.marked[0]]);
    yield* this.offer(yield* sorting(operator, 1, variant));
    return true;
  }

  /** Nothing is taken without a z that allows it. */
  *offer(candidate: Component): Task {
    const { completion } = this.variant;
    if (!improves(candidate, this.component)) return;
    const marked = completion && (yield* completion.of(candidate.support));
    if (marked || !completion) [this.component, this.marked] = [candidate, marked];
  }

  *polish(start = this.component): Task {
    const powered = yield* truncatedPower(this.operator, this.cardinality, start, this.variant);
    yield* this.offer(powered);
    yield* this.offer(yield* swapSearch(this.operator, powered, this.variant));
  }

  /** The truncated power method from the rows with the largest Gershgorin discs, one start in each cluster. */
  *powerFromRows(discs: Float64Array): Task {
    const { operator, cardinality, variant } = this;
    for (let count = 0; count < POWER_STARTS; count++) {
      const [row] = yield* variant.choose(discs, 1);
      if (row === undefined || discs[row] <= this.component.value) break;
      const start = variant.componentOn(operator, [row]);
      const found = yield* truncatedPower(operator, cardinality, start, variant);
      yield* this.offer(found);
      for (const feature of [row, ...found.support]) discs[feature] = -Infinity;
    }
  }
}
