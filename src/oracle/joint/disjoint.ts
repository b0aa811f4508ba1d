import { Heap } from 'heap-js';
import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { Tolerance } from '../tolerance.js';
import { boundOf, childrenOf, type Tuple } from './branching.js';
import type { Answer, Oracle } from './oracle.js';
import { Packer, valueOf, type Packing } from './packing.js';
import { PricedBound } from './priced-bound.js';
import { Region } from './region.js';
import { spectralRange } from './whole-spectrum.js';

export interface DisjointOptions {
  readonly cardinalities: readonly number[];
  readonly gap: number;
  /** The gap is measured on the sum + shift, in the operator's unit. */
  readonly shift: number;
  /** Beyond this many open tuples the search goes depth first. */
  readonly mostOpen?: number;
  /** In place of the usual steps for which branching runs alone. */
  readonly headStart?: number;
}

interface Open {
  readonly tuple: Tuple;
  /** As it was when the tuple was stored. Its regions' bounds can only have fallen since. */
  readonly bound: number;
}

const TUPLES_PER_SLICE = 256;

/** The steps for which branching runs alone: some hundred questions to the engine. */
const HEAD_START = 1000;

/**
 * The best disjoint supports, (29), for r <= p: best-first branch and bound on the features that the components' own
 * optima dispute. `bound` is valid from construction on, and wherever `prove` yields.
 */
export class DisjointSearch {
  incumbent: Packing | undefined;
  nodes = 1;
  private readonly tolerance: Tolerance;
  private readonly packer: Packer;
  private readonly priced: PricedBound;
  private readonly heap = new Heap<Open>((left, right) => right.bound - left.bound);
  /** The tuple in hand is on top. */
  private readonly stack: Tuple[];
  /** The largest bound of a tuple that was closed. */
  private closed = -Infinity;
  private ceiling = Infinity;
  private target = -Infinity;

  constructor(
    private readonly operator: Operator,
    private readonly oracle: Oracle,
    private readonly options: DisjointOptions,
  ) {
    const { cardinalities, gap, shift } = options;
    const total = cardinalities.reduce((sum, cardinality) => sum + cardinality);
    this.tolerance = new Tolerance(operator, total, gap, shift);
    this.packer = new Packer(oracle, operator, cardinalities);
    this.priced = new PricedBound(operator, oracle, cardinalities);
    const roots = new Map(cardinalities.map((count) => [count, new Region(count, count * operator.largest)]));
    this.stack = [cardinalities.map((cardinality) => roots.get(cardinality)!)];
  }

  get value(): number {
    return this.incumbent ? valueOf(this.incumbent) : -Infinity;
  }

  /** −Infinity once the problem is known to be infeasible. */
  get bound(): number {
    const open = Math.max(this.heap.peek()?.bound ?? -Infinity, ...this.stack.map(boundOf));
    const least = Math.min(this.leastCeiling, Math.max(this.closed, open));
    return least === -Infinity ? least : this.tolerance.provedBy(least);
  }

  /** In the order of the cardinalities; among equal ones, the largest variance first. */
  components(): Answer[] {
    const { cardinalities } = this.options;
    const ranked = (this.incumbent ?? [])
      .map((answer, position) => ({ answer, cardinality: cardinalities[position] }))
      .sort((left, right) => right.answer.value - left.answer.value);
    return cardinalities.slice(0, ranked.length).map((wanted) => {
      const first = ranked.findIndex(({ cardinality }) => cardinality === wanted);
      return ranked.splice(first, 1)[0].answer;
    });
  }

  *prove(): Task {
    this.offer(yield* this.packer.singletons());
    if (!this.incumbent) this.ceiling = -Infinity;
    const branching = this.branch();
    const assistance = this.assist();
    try {
      for (let step = 0; this.leastCeiling > this.target && !branching.next().done; step++) {
        if (step >= (this.options.headStart ?? HEAD_START)) assistance.next();
        yield;
      }
    } finally {
      branching.return();
      assistance.return();
    }
  }

  /** What a long search is worth: local search, and bounds that do not branch. They take turns with the branching. */
  private *assist(): Task {
    const { operator, options, packer } = this;
    this.ceiling = (yield* spectralRange(operator, operator.everything, options.cardinalities.length)).sum;
    for (let packing = this.incumbent; packing; this.offer(packing))
      packing = yield* packer.improve(this.incumbent!, this.target);
    yield* this.priced.descend(this.incumbent!, () => this.bound);
  }

  private get leastCeiling(): number {
    return Math.min(this.ceiling, this.priced.ceiling);
  }

  private *branch(): Task {
    const { heap, stack, options } = this;
    const [roots] = stack;
    const guesses = [];
    for (const root of new Set(roots))
      guesses[roots.indexOf(root)] = yield* this.oracle.ask(root, 'estimate', (bound) => root.lower(bound));
    this.offer(yield* this.packer.repair(guesses));

    for (let nextRepair = 4; ; this.nodes++) {
      if (stack.length === 0 && heap.length > 0) stack.push(heap.pop()!.tuple);
      const tuple = stack.at(-1);
      if (!tuple) return;
      if (this.nodes % TUPLES_PER_SLICE === 0) yield;
      if (this.nodes === nextRepair) {
        nextRepair = Math.ceil(1.25 * nextRepair);
        this.offer(yield* this.packer.repair(tuple.map(({ answer }) => answer)));
      }

      const children = yield* this.expand(tuple);
      stack.pop();
      for (const child of children) {
        if (heap.length < (options.mostOpen ?? 1e6)) heap.push({ tuple: child, bound: boundOf(child) });
        else stack.push(child);
      }
    }
  }

  /** Solves one of the tuple's regions, or else branches. Returns what is left to search. */
  private *expand(tuple: Tuple): Task<Tuple[]> {
    const bound = boundOf(tuple);
    if (bound > this.target) {
      const unsolved = tuple.find(({ isSolved }) => !isSolved);
      if (unsolved) {
        yield* unsolved.solve(this.oracle);
        yield;
        return [tuple];
      }
      const children = childrenOf(tuple);
      if (children) return children;
      this.offer(tuple.map(({ answer }) => answer!));
    }
    this.closed = Math.max(this.closed, bound);
    return [];
  }

  private offer(packing: Packing | undefined): void {
    if (!packing || valueOf(packing) <= this.value) return;
    this.incumbent = packing;
    this.target = this.tolerance.thresholdFor(this.value);
  }
}
