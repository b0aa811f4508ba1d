/**
 * Disjoint supports pay each price π_i >= 0 at most once, so they are worth at most Σ π_i plus each component's
 * largest profit λmax(Σ_S) − π(S). That is tight where several components share a cluster of similar features, which
 * is where branching is weak.
 */
import type { Operator } from '../../linalg/operator.js';
import { UNIT_ROUNDOFF } from '../../linalg/rounding.js';
import type { Task } from '../../linalg/task.js';
import type { Component } from '../component.js';
import { Market } from './market.js';
import type { Oracle } from './oracle.js';

/** A rung leaves this much of the distance from what the prices promise to what has been proved. */
const RUNG_RATIO = 0.3;

/** Relative to the bound. The questions grow in number and in difficulty as the slack shrinks. */
const LEAST_SLACK = 2e-4;
const MOST_RUNGS = 16;

export class PricedBound {
  ceiling = Infinity;
  private readonly market: Market;

  constructor(
    private readonly operator: Operator,
    private readonly oracle: Oracle,
    private readonly cardinalities: readonly number[],
  ) {
    this.market = new Market(operator, oracle.variant, cardinalities);
  }

  /** Proves falling bounds. `proved` is the least that has been proved in any way. */
  *descend(packing: readonly Component[], proved: () => number): Task {
    const { market, cardinalities, operator } = this;
    const promised = (): number => this.boundFrom((cardinality) => this.bestKnown(cardinality));
    for (let rung = 0; rung < MOST_RUNGS; rung++) {
      // The last rung may have met supports that the prices overlooked.
      yield* market.settle(packing);
      const slack = RUNG_RATIO * (proved() - promised());
      if (!(slack > LEAST_SLACK * Math.max(Math.abs(proved()), operator.largest))) return;
      const profits = new Map<number, number>();
      for (const cardinality of new Set(cardinalities))
        profits.set(cardinality, yield* this.largestProfit(cardinality, slack / cardinalities.length));
      this.ceiling = Math.min(
        this.ceiling,
        this.boundFrom((cardinality) => profits.get(cardinality)!),
      );
    }
  }

  private boundFrom(profitAt: (cardinality: number) => number): number {
    const terms = [...this.market.prices, ...this.cardinalities.map(profitAt)];
    // Prices and negative profits can cancel, so the rounding is relative to the terms.
    const rounding = 2 * (terms.length + 2) * UNIT_ROUNDOFF;
    return terms.reduce((sum, term) => sum + (term + rounding * Math.abs(term)), 0);
  }

  private bestKnown(cardinality: number): number {
    return this.market.profitOf(this.market.leaders(cardinality, 1)[0]);
  }

  /**
   * A proved bound μ on the profit, within the slack of the best. If the supports within a budget are worth at most
   * h, those that cost more than h − μ have a profit below μ. So h − μ is the next budget, until it is negative.
   */
  private *largestProfit(cardinality: number, slack: number): Task<number> {
    const { market, oracle, operator } = this;
    let profit = this.bestKnown(cardinality) + slack;
    let worth = cardinality * operator.largest;
    for (let limit = Infinity; limit >= 0;) {
      const gap = slack / 2 / Math.max(Math.abs(worth), operator.largest);
      const question = {
        cardinality,
        required: [],
        forbidden: [],
        budget: { prices: market.prices, limit },
        gap,
      };
      const answer = yield* oracle.ask(question, 'prove', (bound) => (worth = Math.min(worth, bound)));
      if (!answer) break;
      market.meet(answer);
      profit = Math.max(profit, market.profitOf(answer) + slack, worth - limit + slack / 4);
      limit = worth - profit;
    }
    return profit;
  }
}
