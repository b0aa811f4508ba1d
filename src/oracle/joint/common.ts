import type { Operator } from '../../linalg/operator.js';
import { roundUp } from '../../linalg/rounding.js';
import type { Task } from '../../linalg/task.js';
import { leadingEntry } from '../../linalg/vectors.js';
import type { Component } from '../component.js';
import { largestPositions } from '../heuristics/ranking.js';
import { Search } from '../search.js';
import { Contest, type CommonOptions, type CommonSupport } from './contest.js';
import { Exchange } from './exchange.js';
import { InclusionTree } from './inclusion-tree.js';
import { Ladder } from './ladder.js';
import { spectralRange } from './whole-spectrum.js';

export interface CommonSearchOptions extends CommonOptions {
  readonly threads?: number;
  /** One prover with no heuristics, which must find the optimum by itself. */
  readonly only?: 'tree' | 'chains';
}

/** Loadings closer than this are equal but for rounding. */
const NEGLIGIBLE = 1e-12;

/** The best common support, (28), for r <= k <= p. `bound` is valid from construction on, and wherever `prove` yields. */
export class CommonSearch {
  private readonly contest: Contest;
  private readonly exchange: Exchange;
  private readonly tree: InclusionTree;
  private readonly ladder: Ladder;
  private ceiling: number;

  constructor(
    private readonly operator: Operator,
    private readonly options: CommonSearchOptions,
  ) {
    this.contest = new Contest(operator, options);
    this.exchange = new Exchange(this.contest);
    this.tree = new InclusionTree(this.contest);
    this.ladder = new Ladder(this.contest);
    this.ceiling = (operator.semidefinite ? 1 : options.rank) * options.cardinality * operator.largest;
  }

  get value(): number {
    return this.contest.best;
  }

  /** −Infinity once the problem is known to be infeasible. */
  get bound(): number {
    return this.contest.tolerance.provedBy(this.leastThreshold);
  }

  get nodes(): number {
    return Math.max(1, this.contest.nodes);
  }

  /** The largest variance first. */
  components(): (Component & Pick<CommonSupport, 'marked'>)[] {
    const { incumbent, judge } = this.contest;
    if (!incumbent) return [];
    judge.load(incumbent.features);
    return judge.components().map((component) => ({ ...tidied(component), marked: incumbent.marked }));
  }

  *prove(): Task {
    const { contest, options } = this;
    yield* this.choosePool();
    if (contest.pool.length < contest.rank) this.ceiling = -Infinity;
    else yield* this.boundRoot();

    const tree = this.tree.prove();
    const chains = this.ladder.descend(() => this.leastThreshold);
    const tasks = options.only
      ? [{ tree, chains }[options.only]]
      : [this.exchange.explore(), tree, chains, chains, chains];
    // Every slice is about the same work, so the tasks share the time and a run can be repeated.
    for (let turn = 0; tasks.length > 0 && !this.settled; turn++) {
      if (tasks[turn % tasks.length].next().done) tasks.splice(turn % tasks.length, 1);
      yield;
    }
  }

  private get leastThreshold(): number {
    return Math.min(this.ceiling, this.tree.ceiling, this.ladder.ceiling);
  }

  private get settled(): boolean {
    return this.leastThreshold <= this.contest.target;
  }

  private *choosePool(): Task {
    const { contest, operator } = this;
    const pool: number[] = [];
    for (const feature of largestPositions(operator.diagonal, operator.size)) {
      if (yield* contest.variant.allows([feature])) pool.push(feature);
    }
    contest.pool = pool;
    yield* contest.offer(pool.slice(0, contest.rank));
  }

  /** Bounds without branching, and a first good support. */
  private *boundRoot(): Task {
    const { contest, operator, options } = this;
    const { cardinality, rank, pool } = contest;
    const { sum, least } = yield* spectralRange(operator, Int32Array.from(pool), rank);
    const gershgorin = operator.diagonal[pool[pool.length - 1]] - (cardinality - 1) * operator.largest;
    contest.floor = Math.max(least, operator.semidefinite ? 0 : -roundUp(-gershgorin));
    this.ceiling = Math.min(this.ceiling, sum);
    if (options.only || this.settled) return;

    const single = new Search(operator, {
      cardinality,
      side: options.side,
      gap: 0,
      threads: options.threads,
    });
    yield* single.estimate('swap');
    this.ceiling = Math.min(this.ceiling, rank * single.bound);
    yield* this.exchange.improve([...single.incumbent.support]);
  }
}

/** Without zeros, and with the first largest loading positive. Its eigenvalue may be repeated, so it must not move. */
function tidied({ support, loadings, value }: Component): Component {
  const kept = loadings.filter((loading) => Math.abs(loading) > NEGLIGIBLE);
  const lead = leadingEntry(kept, NEGLIGIBLE);
  return {
    support: support.filter((_, i) => Math.abs(loadings[i]) > NEGLIGIBLE),
    loadings: kept.map((loading) => Math.sign(lead) * loading),
    value,
  };
}
