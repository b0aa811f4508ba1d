/** The subproblem of Algorithm 1: λmax on a support, and linear bounds on it that hold for every support. */
import type { Operator } from '../../linalg/operator.js';
import { buildRowLists } from '../../linalg/row-lists.js';
import { complete } from '../../linalg/task.js';
import { componentOn, finalize } from '../component.js';
import { swapSearch } from '../heuristics/swap.js';
import { truncatedPower } from '../heuristics/truncated-power.js';
import { Path } from '../path.js';
import type { Side } from '../side/rows.js';
import { Tolerance } from '../tolerance.js';
import { defaultTuning, type Tuning } from '../tuning.js';
import { Variant } from '../variant.js';
import { theorem5Slopes } from './theorem5.js';
import { Walk } from './walk.js';

export type CutKind = 'tree' | 'theorem5';

/** min(λmax(Σ_S), the cap) <= constant + the sum of the slopes of S, for every allowed S of at most k features. */
export interface SupportCut {
  readonly constant: number;
  readonly slopes: ReadonlyMap<number, number>;
  /** Set where the cut says only this: it is `level` on some supports, and the cap or more on the rest. */
  readonly level?: number;
  /** A support that is worth trying. */
  readonly better?: readonly number[];
}

/** Every figure is in the operator's unit. */
export class CutOracle {
  /** At least λmax of every allowed support: the largest Gershgorin disc, (14). */
  readonly ceiling: number;
  private readonly variant: Variant;
  private readonly walk: Walk;
  private readonly path: Path;
  private readonly tolerance: Tolerance;

  constructor(
    private readonly operator: Operator,
    private readonly cardinality: number,
    changes: Partial<Tuning> = {},
    side?: Side,
  ) {
    // A walk never returns to a parent, so each child may overwrite it.
    const tuning = { ...defaultTuning(operator.size, cardinality), matrixMemory: 0, ...changes };
    const length = Math.min(tuning.listLength, operator.size);
    const lists =
      operator.size > tuning.alwaysDense ? complete(buildRowLists(operator, length, 1)) : undefined;
    this.variant = new Variant(side);
    this.walk = new Walk(operator, cardinality, lists, tuning, this.variant);
    this.path = new Path(operator, cardinality);
    // Theorem 5 speaks of two supports at once.
    this.tolerance = new Tolerance(operator, 2 * cardinality, 0, 0);
    this.walk.start(0);
    const discs = complete(this.walk.discs());
    this.ceiling = this.tolerance.provedBy(
      discs.reduce((largest, disc) => Math.max(largest, disc), -operator.largest),
    );
  }

  valueOn(support: readonly number[]): number {
    return finalize(this.operator, componentOn(this.operator, support)).value;
  }

  /** A support at least as good, unless the rows refuse this one. */
  polish(support: readonly number[]): number[] {
    const { operator, cardinality, variant } = this;
    if (!complete(variant.allows(support))) return [...support];
    const powered = complete(truncatedPower(operator, cardinality, componentOn(operator, support), variant));
    return [...complete(swapSearch(operator, powered, variant)).support];
  }

  /** A cut whose value on this support is `goal`, or as little above the support's λmax as rounding allows. */
  cut(kind: CutKind, support: readonly number[], goal: number, cap: number): SupportCut | undefined {
    const { tolerance } = this;
    const value = this.valueOn(support);
    for (let margin = tolerance.allowance(value) || Number.MIN_VALUE; ; margin *= 16) {
      const threshold = Math.max(value + margin, goal - 2 * tolerance.allowance(goal));
      if (!(tolerance.provedBy(threshold) < cap)) return undefined;
      const cut =
        kind === 'tree' ? this.treeCut(support, threshold, cap) : this.theorem5Cut(support, threshold, cap);
      if (cut) return cut;
    }
  }

  /** θ <= τ + (M − τ) × the number of the leaf's decisions that z goes against. */
  private treeCut(support: readonly number[], threshold: number, cap: number): SupportCut | undefined {
    const leaf = complete(this.walk.follow(new Set(support), threshold));
    if (!leaf) return undefined;
    const level = this.tolerance.provedBy(threshold);
    const step = cap - level;
    const slopes = new Map(leaf.excluded.map((feature) => [feature, step]));
    for (const feature of leaf.included) slopes.set(feature, -step);
    return { constant: level + step * leaf.included.length, slopes, level, better: leaf.better };
  }

  private theorem5Cut(support: readonly number[], level: number, cap: number): SupportCut | undefined {
    const { operator, path, cardinality } = this;
    const constant = this.tolerance.provedBy(level);
    const slopes = theorem5Slopes(operator, path, support, { level, cardinality, cap: cap - constant });
    return slopes && { constant, slopes: new Map([...slopes.entries()].filter(([, slope]) => slope > 0)) };
  }
}
