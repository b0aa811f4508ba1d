import type { Operator } from '../linalg/operator.js';
import { buildRowLists, type RowLists } from '../linalg/row-lists.js';
import type { Task } from '../linalg/task.js';
import { improves, type Component } from './component.js';
import { greedy } from './heuristics/greedy.js';
import { largestPositions } from './heuristics/ranking.js';
import { sorting } from './heuristics/sorting.js';
import { swapSearch } from './heuristics/swap.js';
import { truncatedPower } from './heuristics/truncated-power.js';
import { anyMarking, narrowConflict } from './side/feasibility.js';
import type { Side } from './side/rows.js';
import { spectralBound } from './spectral.js';
import type { Limits } from './stack.js';
import { Tolerance } from './tolerance.js';
import { LONGEST_PROOF, Transcript, type Evidence, type Proved } from './transcript.js';
import { Tree } from './tree.js';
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
  /** Whether a stop is likely. Then the ladder starts early and gets half of the work, not a fifth. */
  readonly hurried?: boolean;
  /** Without heuristics the tree must find the optimum by itself. */
  readonly heuristics?: boolean;
  readonly tuning?: Partial<Tuning>;
  /** A support that was good for a similar problem, for `prove` to start from. */
  readonly start?: readonly number[];
  /** Whether to keep the evidence for the bound. It covers no constraint but fixed features and groups. */
  readonly recording?: boolean;
  /** The operator's row lists, where they outlive this search. */
  readonly rowLists?: () => Task<RowLists>;
}

/** Choices that affect speed and memory, never the optimum. */
export interface Tuning extends Limits {
  readonly listLength: number;
  /** The work that the target and the ladder share in one turn, in entries read. */
  readonly turn: number;
  /** The most numbers to keep as evidence. */
  readonly longestProof: number;
}

const NO_COMPONENT: Component = { support: new Int32Array(), loadings: new Float64Array(), value: -Infinity };

/** Gershgorin's discs at the root, with no weights. */
const DISCS: Evidence = { kind: 'tree', steps: [['close']] };

const POWER_STARTS = 8;
const ROOT_SWEEPS = 8;

/** Each rung of the ladder keeps this much of the distance from the target to the bound. */
const RUNG_RATIO = 0.8;

export function defaultTuning(size: number, cardinality: number): Tuning {
  // With no limit on the support the proof is a single factorisation, which lists cannot shorten.
  const whole = cardinality >= size ? Math.min(size, 16384) : 0;
  const listLength = Math.min(cardinality + 32, 256);
  const largestDense = Math.max(whole, 2048);
  return {
    // Lists pay where a row is some ten times longer than its list and stand-ins.
    alwaysDense: Math.max(whole, Math.min(10 * (listLength + cardinality), largestDense)),
    largestDense,
    matrixMemory: 2 ** 24,
    listLength,
    turn: 1e8,
    longestProof: LONGEST_PROOF,
  };
}

/** The engine. `incumbent` and `bound` are valid from construction on, and wherever its tasks yield. */
export class Search {
  /** Under side constraints it is empty, and worth −Infinity, until an allowed support is known. */
  incumbent: Component;
  /** Under side constraints: the ones of a z that allows the incumbent. */
  marked: readonly number[] | undefined;
  /** Set once no support is known to be allowed: the names of rows to blame. */
  conflict: readonly string[] | undefined;
  private readonly variant: Variant;
  /** The best bound that needs no tree. */
  private ceiling: Proved;
  private readonly cardinality: number;
  private readonly tolerance: Tolerance;
  private readonly tuning: Tuning;
  private readonly trees: Tree[] = [];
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
    this.incumbent = options.side ? NO_COMPONENT : this.variant.componentOn(operator, [heaviest[0]]);
    const trace = heaviest.reduce((sum, feature) => sum + diagonal[feature], 0);
    this.ceiling = semidefinite
      ? { threshold: trace, evidence: { kind: 'trace' } }
      : { threshold: diagonal[heaviest[0]] + (cardinality - 1) * largest, evidence: DISCS };
  }

  /** No support has a larger λmax, rounding included. */
  get bound(): number {
    return this.tolerance.provedBy(this.leastThreshold);
  }

  /** When recording: `bound` with its evidence; or a looser bound, where that was too long to keep. */
  get proof(): { bound: number; evidence: Evidence } {
    const { threshold, evidence } = this.trees.reduce(
      (best, { proved = best }) => (proved.threshold < best.threshold ? proved : best),
      this.ceiling,
    );
    return { bound: this.tolerance.provedBy(threshold), evidence };
  }

  get nodes(): number {
    return Math.max(
      1,
      this.trees.reduce((sum, tree) => sum + tree.nodes, 0),
    );
  }

  /** Finds the optimum, and proves it to the gap. */
  *prove(): Task {
    const { heuristics = true, start } = this.options;
    if (!(yield* this.findAllowed())) return;
    if (start && start.length <= this.cardinality)
      yield* this.offer(this.variant.componentOn(this.operator, start));
    if (heuristics) yield* this.polish(this.incumbent);
    if (this.cardinality === this.operator.size) yield* this.boundBySpectrum();
    if (this.settled) return;
    const tree = yield* this.plant();
    if (heuristics) yield* this.polish(yield* this.powerFromBestRows(tree));
    yield* this.climb(tree);
  }

  /** Runs one heuristic, and bounds its answer without branching. */
  *estimate(heuristic: Heuristic): Task {
    const { operator, cardinality, variant } = this;
    if (!(yield* this.findAllowed())) return;
    if (heuristic === 'sort') yield* this.offer(yield* sorting(operator, cardinality, variant));
    if (heuristic === 'greedy') yield* greedy(operator, cardinality, (step) => this.offer(step), variant);
    if (this.settled) return;
    const tree = yield* this.plant();
    if (heuristic === 'tpm') yield* this.powerFromBestRows(tree);
    else if (heuristic === 'swap') yield* this.polish(yield* this.powerFromBestRows(tree));
    else yield* this.boundByDiscs(tree);
    tree.raise(this.target);
    yield* tree.sweepRoot(ROOT_SWEEPS);
    yield* this.boundBySpectrum();
  }

  private get leastThreshold(): number {
    return this.trees.reduce((least, tree) => Math.min(least, tree.ceiling), this.ceiling.threshold);
  }

  private get target(): number {
    return this.tolerance.thresholdFor(this.incumbent.value);
  }

  private get settled(): boolean {
    return this.leastThreshold <= this.target;
  }

  /** Gives side constraints their first incumbent, or their conflict. Returns whether there is an incumbent. */
  private *findAllowed(): Task<boolean> {
    const { operator, variant } = this;
    const { side } = this.options;
    if (!side) return true;
    this.marked = yield* anyMarking(side, operator.size);
    if (!this.marked) {
      yield* narrowConflict(side, operator.size, (names) => (this.conflict = names));
      return false;
    }
    this.incumbent = variant.componentOn(operator, [this.marked[0]]);
    yield* this.offer(yield* sorting(operator, 1, variant));
    return true;
  }

  /** Nothing becomes the incumbent without a z that allows it. */
  private *offer(candidate: Component): Task {
    const { completion } = this.variant;
    if (!improves(candidate, this.incumbent)) return;
    const marked = completion && (yield* completion.of(candidate.support));
    if (marked || !completion) [this.incumbent, this.marked] = [candidate, marked];
  }

  private *polish(start: Component): Task {
    const powered = yield* truncatedPower(this.operator, this.cardinality, start, this.variant);
    yield* this.offer(powered);
    yield* this.offer(yield* swapSearch(this.operator, powered, this.variant));
  }

  /** The truncated power method from the rows with the largest Gershgorin discs, one start in each cluster. */
  private *powerFromBestRows(tree: Tree): Task<Component> {
    const { operator, cardinality, variant } = this;
    const discs = yield* this.boundByDiscs(tree);
    for (let start = 0; start < POWER_STARTS; start++) {
      const [row] = yield* variant.choose(discs, 1);
      if (row === undefined || discs[row] <= this.incumbent.value) break;
      const found = yield* truncatedPower(
        operator,
        cardinality,
        variant.componentOn(operator, [row]),
        variant,
      );
      yield* this.offer(found);
      for (const feature of [row, ...found.support]) discs[feature] = -Infinity;
    }
    return this.incumbent;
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

  private lowerCeiling(threshold: number, evidence: Evidence): void {
    if (threshold < this.ceiling.threshold) this.ceiling = { threshold, evidence };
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
    this.trees.push(tree);
    return tree;
  }

  /**
   * One tree works at the target. If that takes long, a second takes turns with it and walks down a ladder of
   * thresholds. Turns are counted in work, not time, so that a run can be repeated.
   */
  private *climb(tree: Tree): Task {
    const { turn } = this.tuning;
    const [headStart, ladderShare] = this.options.hurried ? [2, 0.5] : [20, 0.2];
    if ((yield* this.advance(tree, tree.work + headStart * turn)) || this.settled) return;
    yield* this.boundBySpectrum();

    const ladder = yield* this.plant();
    const nextRung = (): void => ladder.start(this.target + RUNG_RATIO * (this.leastThreshold - this.target));
    nextRung();
    while (!this.settled) {
      const until = ladder.work + ladderShare * turn;
      while (!this.settled && (yield* this.advance(ladder, until))) nextRung();
      if (ladder.threshold <= this.target) nextRung();
      if (yield* this.advance(tree, tree.work + (1 - ladderShare) * turn)) return;
    }
  }

  /** Advances a tree, raising its threshold past each better support. Returns whether it closed. */
  private *advance(tree: Tree, until: number): Task<boolean> {
    const { operator, tolerance } = this;
    // A pivot can fail by rounding alone, at a support no better than the incumbent. Then τ must still rise.
    for (let nudge = tolerance.allowance(tree.threshold); !this.settled;) {
      tree.raise(this.target);
      const halt = yield* tree.advance(until);
      if (halt.kind !== 'reached') return halt.kind === 'closed';
      const found = this.variant.componentOn(operator, halt.support);
      yield* this.offer(found);
      if (this.options.heuristics ?? true) yield* this.polish(found);
      if (this.target <= tree.threshold) tree.raise(tree.threshold + (nudge *= 2));
      yield;
    }
    return false;
  }
}
