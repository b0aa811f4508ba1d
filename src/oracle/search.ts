import type { Operator } from '../linalg/operator.js';
import { buildRowLists, type RowLists } from '../linalg/row-lists.js';
import type { Task } from '../linalg/task.js';
import { Best } from './best.js';
import { climb, type Ground } from './climb.js';
import type { Component } from './component.js';
import { Dispatcher, type SubtreeCrew } from './dispatcher.js';
import { Frontier } from './frontier.js';
import { greedy } from './heuristics/greedy.js';
import { largestPositions } from './heuristics/ranking.js';
import { sorting } from './heuristics/sorting.js';
import type { Side } from './side/rows.js';
import { spectralBound } from './spectral.js';
import { boundBySplitting } from './splitting.js';
import { rootOf } from './stack.js';
import { Tolerance } from './tolerance.js';
import { Transcript, type Evidence, type Proved } from './transcript.js';
import { Tree } from './tree.js';
import { defaultTuning, type Tuning } from './tuning.js';
import { Variant } from './variant.js';

export type Heuristic = 'greedy' | 'tpm' | 'sort' | 'swap';

export interface SearchOptions {
  readonly cardinality: number;
  readonly side?: Side;
  readonly nonnegative?: boolean;
  readonly gap: number;
  /** The gap is measured on λ + shift, in the operator's unit. */
  readonly shift?: number;
  readonly threads?: number;
  /** Whether a stop is likely. Then the ladder starts early and gets most of the work, not a fifth. */
  readonly hurried?: boolean;
  /** Without heuristics the tree must find the optimum by itself. */
  readonly heuristics?: boolean;
  readonly tuning?: Partial<Tuning>;
  /** A support that was good for a similar problem, for `prove` to start from. */
  readonly start?: readonly number[];
  /** Whether to keep the evidence for the bound. It covers no constraint but fixed features and groups. */
  readonly recording?: boolean;
  /** Starts a crew for the subtrees of a long proof. The answer is the same with one or without. */
  readonly hire?: (cardinality: number, tuning: Tuning, lists?: RowLists) => SubtreeCrew;
  /** Whether it bounds the low-rank part of another search's matrix, and so must not split that again. */
  readonly isLowRank?: boolean;
  /** The operator's row lists, where they outlive this search. */
  readonly rowLists?: () => Task<RowLists>;
}

/** Gershgorin's discs at the root, with no weights. */
const DISCS: Evidence = { kind: 'tree', steps: [['close']] };

const ROOT_SWEEPS = 8;

const TURNS_IN_PLACE = 2;

/** The low-rank part of a split overrates Σ by far more than this. */
const LOW_RANK_GAP = 5e-4;

/** The engine. `incumbent` and `bound` are valid from construction on, and wherever its tasks yield. */
export class Search {
  private readonly variant: Variant;
  private readonly best: Best;
  /** The least threshold that is proved, and the least with its evidence, apart from what `tree` holds. */
  private ceiling: number;
  private proved: Proved;
  private counted = 0;
  private nudge = 0;
  private readonly cardinality: number;
  private readonly tolerance: Tolerance;
  private readonly tuning: Tuning;
  private tree: Tree | undefined;
  private lists: RowLists | undefined;

  constructor(
    private readonly operator: Operator,
    private readonly options: SearchOptions,
  ) {
    const { diagonal, largest, semidefinite, size } = operator;
    const cardinality = (this.cardinality = Math.min(options.cardinality, size));
    this.tolerance = new Tolerance(operator, cardinality, options.gap, options.shift ?? 0);
    this.tuning = { ...defaultTuning(size, cardinality), ...options.tuning };
    const heaviest = largestPositions(diagonal, cardinality);
    this.variant = new Variant(options.side, options.nonnegative);
    this.best = new Best(operator, cardinality, this.variant, heaviest[0]);
    const trace = heaviest.reduce((sum, feature) => sum + diagonal[feature], 0);
    this.proved = semidefinite
      ? { threshold: trace, evidence: { kind: 'trace' } }
      : { threshold: diagonal[heaviest[0]] + (cardinality - 1) * largest, evidence: DISCS };
    this.ceiling = this.proved.threshold;
  }

  get incumbent(): Component {
    return this.best.component;
  }

  get marked(): readonly number[] | undefined {
    return this.best.marked;
  }

  get conflict(): readonly string[] | undefined {
    return this.best.conflict;
  }

  /** No support has a larger λmax, rounding included. */
  get bound(): number {
    return this.tolerance.provedBy(this.leastThreshold);
  }

  /** When recording: `bound` with its evidence; or a looser bound, where that was too long to keep. */
  get proof(): { bound: number; evidence: Evidence } {
    const own = this.tree?.proved ?? this.proved;
    const { threshold, evidence } = own.threshold < this.proved.threshold ? own : this.proved;
    return { bound: this.tolerance.provedBy(threshold), evidence };
  }

  get nodes(): number {
    return Math.max(1, this.tree?.nodes ?? this.counted);
  }

  /** Finds the optimum, and proves it to the gap. */
  *prove(): Task {
    const { best } = this;
    const { heuristics = true, start } = this.options;
    if (!(yield* best.findAllowed(this.options.side))) return;
    if (start && start.length <= this.cardinality)
      yield* best.offer(this.variant.componentOn(this.operator, start));
    if (heuristics) yield* best.polish();
    if (this.cardinality === this.operator.size) yield* this.boundBySpectrum();
    if (this.settled) return;
    const tree = yield* this.plant();
    if (heuristics) {
      yield* best.powerFromRows(yield* this.boundByDiscs(tree));
      yield* best.polish();
    }
    yield* this.close(tree);
  }

  /** Runs one heuristic, and bounds its answer without branching. */
  *estimate(heuristic: Heuristic): Task {
    const { operator, cardinality, variant, best } = this;
    if (!(yield* best.findAllowed(this.options.side))) return;
    if (heuristic === 'sort') yield* best.offer(yield* sorting(operator, cardinality, variant));
    if (heuristic === 'greedy') yield* greedy(operator, cardinality, (step) => best.offer(step), variant);
    if (this.settled) return;
    const tree = yield* this.plant();
    const discs = yield* this.boundByDiscs(tree);
    if (heuristic === 'tpm' || heuristic === 'swap') yield* best.powerFromRows(discs);
    if (heuristic === 'swap') yield* best.polish();
    tree.raise(this.target);
    yield* tree.sweepRoot(ROOT_SWEEPS);
    yield* this.boundBySpectrum();
  }

  private get leastThreshold(): number {
    return Math.min(this.ceiling, this.tree?.ceiling ?? Infinity);
  }

  private get target(): number {
    return this.tolerance.thresholdFor(this.incumbent.value);
  }

  private get settled(): boolean {
    return this.leastThreshold <= this.target;
  }

  private *boundByDiscs(tree: Tree): Task<Float64Array> {
    const discs = yield* tree.discs();
    const widest = discs.reduce((largest, disc) => Math.max(largest, disc));
    this.lowerCeiling(widest, DISCS);
    return discs;
  }

  private *boundBySpectrum(): Task {
    if (!this.settled) this.lowerCeiling(yield* spectralBound(this.operator), { kind: 'spectrum' });
  }

  /** Where λmax(Σ) beats all that the discs have shown, it is the signs that they miss. */
  private *boundBySigns(): Task {
    const { options, ceiling } = this;
    yield* this.boundBySpectrum();
    if (this.ceiling === ceiling || options.isLowRank) return;
    const { cardinality, side, nonnegative, recording, tuning } = options;
    const inner = {
      cardinality,
      side,
      nonnegative,
      recording,
      tuning,
      gap: LOW_RANK_GAP,
      hurried: true,
      isLowRank: true,
    };
    yield* boundBySplitting(this.operator, {
      target: () => this.target,
      searchOn: (operator, shift) => new Search(operator, { ...inner, shift }),
      offer: (threshold, evidence) => {
        const isBest = threshold < this.ceiling;
        this.lowerCeiling(threshold, evidence);
        return isBest;
      },
    });
  }

  private lowerCeiling(threshold: number, evidence?: Evidence): void {
    this.ceiling = Math.min(this.ceiling, threshold);
    if (evidence && threshold < this.proved.threshold) this.proved = { threshold, evidence };
  }

  private *plant(): Task<Tree> {
    const { operator, tuning, options } = this;
    if (operator.size > tuning.alwaysDense) {
      const length = Math.min(tuning.listLength, operator.size);
      this.lists ??= yield* options.rowLists?.() ?? buildRowLists(operator, length, options.threads ?? 1);
    }
    const transcript = options.recording ? new Transcript(operator.size, tuning.longestProof) : undefined;
    const tree = new Tree(operator, this.cardinality, this.lists, tuning, this.variant, transcript);
    tree.start(this.target);
    return (this.tree = tree);
  }

  /** Most proofs are short, and one tree does them in place. A longer one goes on as jobs. */
  private *close(tree: Tree): Task {
    const { operator, options, tuning, cardinality } = this;
    const { turn } = tuning;
    if ((yield* this.advance(tree, tree.work + TURNS_IN_PLACE * turn)) || this.settled) return;
    const begun = new Frontier({ ...tree.suspend(), work: tree.work }, tree.threshold, tuning);
    this.retire(tree);

    const { hire } = options;
    const dispatcher = new Dispatcher(
      tree,
      tuning.patience,
      hire && (() => hire(cardinality, tuning, this.lists)),
    );
    const open = rootOf(operator, cardinality, this.variant.nonnegative);
    const ground: Ground = {
      limits: tuning,
      headStart: (options.hurried ? TURNS_IN_PLACE : 20) * turn,
      ladderShare: options.hurried ? 0.7 : 0.2,
      root: { open, reliesOnSigns: false, work: 0, steps: options.recording ? [] : undefined },
      target: () => this.target,
      ceiling: () => this.leastThreshold,
      countNodes: (nodes) => (this.counted += nodes),
      improve: (support, threshold) => this.improve(support, threshold),
      closed: (threshold, steps) => this.lowerCeiling(threshold, steps && { kind: 'tree', steps }),
      otherBounds: this.boundBySigns(),
    };
    try {
      yield* climb(ground, begun, dispatcher);
    } finally {
      dispatcher.dismiss();
      ground.otherBounds.return();
    }
  }

  /** Keeps what the tree has proved and counted, before its memory is lent to jobs. */
  private retire({ ceiling, proved, nodes }: Tree): void {
    this.lowerCeiling(ceiling);
    if (proved) this.lowerCeiling(proved.threshold, proved.evidence);
    this.counted = nodes;
    this.tree = undefined;
  }

  /** Advances a tree, raising its threshold past each better support. Returns whether it closed. */
  private *advance(tree: Tree, until: number): Task<boolean> {
    while (!this.settled) {
      tree.raise(this.target);
      const halt = yield* tree.advance(until);
      if (halt.kind !== 'reached') return halt.kind === 'closed';
      tree.raise(yield* this.improve(halt.support, tree.threshold));
      yield;
    }
    return false;
  }

  /** Offers a support that reached a threshold, and returns a higher threshold. */
  private *improve(support: readonly number[], threshold: number): Task<number> {
    const found = this.variant.componentOn(this.operator, support);
    yield* this.best.offer(found);
    if (this.options.heuristics ?? true) yield* this.best.polish(found);
    if (this.target > threshold) return this.target;
    // A pivot can fail by rounding alone, at a support no better than the incumbent. Then τ must still rise, by
    // twice as much each time that this happens again to the same threshold.
    const risen = Math.min(threshold - this.target, this.nudge);
    this.nudge = 2 * Math.max(risen, this.tolerance.allowance(threshold));
    return threshold + this.nudge;
  }
}
