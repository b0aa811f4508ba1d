/**
 * Prices π >= 0 on features that make Σ π_i + Σ_t max_S (λmax(Σ_S) − π(S)) small. All prices give a bound, so this is
 * a heuristic: it knows only the supports that it has met, and meets more by local search.
 */
import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { gradientOf, type Component } from '../component.js';
import { largerEigenvalue, largestPositions } from '../heuristics/ranking.js';
import type { Variant } from '../variant.js';

const ROUNDS = 24;
const UPDATES_PER_ROUND = 40;
const STARTS_PER_ROUND = 4;
const MEMBERS_TRIED = 10;

/** Temperatures, relative to what one feature adds. */
const HOTTEST = 0.2;
const COLDEST = 0.005;

export class Market {
  readonly prices: Float64Array;
  private readonly known = new Map<string, Component>();

  constructor(
    private readonly operator: Operator,
    private readonly variant: Variant,
    private readonly cardinalities: readonly number[],
  ) {
    this.prices = new Float64Array(operator.size);
  }

  profitOf({ support, value }: Component): number {
    for (let i = 0; i < support.length; i++) value -= this.prices[support[i]];
    return value;
  }

  meet(component: Component): void {
    this.known.set(component.support.join(), component);
  }

  /** The known supports of at most this size, the most profitable first. */
  leaders(cardinality: number, count: number): Component[] {
    const fitting = this.fitting(cardinality);
    const profits = Float64Array.from(fitting, (component) => this.profitOf(component));
    return largestPositions(profits, count).map((position) => fitting[position]);
  }

  /** `packing` has a component for each cardinality. */
  *settle(packing: readonly Component[]): Task {
    for (const component of packing) this.meet(component);
    const gain = Math.max(...packing.map(({ value, support }) => Math.abs(value) / support.length));
    for (let round = 0; round < ROUNDS; round++) {
      for (const cardinality of new Set(this.cardinalities)) {
        const own = packing.filter((_, t) => this.cardinalities[t] === cardinality);
        const starts = [own[round % own.length], ...this.leaders(cardinality, STARTS_PER_ROUND)];
        for (const start of starts) yield* this.climb(start);
      }
      const temperature = gain * HOTTEST * (COLDEST / HOTTEST) ** Math.min(1, (2 * round) / ROUNDS);
      for (let update = 0; update < UPDATES_PER_ROUND; update++) this.reprice(temperature);
      yield;
    }
  }

  private fitting(cardinality: number): Component[] {
    return [...this.known.values()].filter(({ support }) => support.length <= cardinality);
  }

  /** Each component draws a support with odds exp(profit / temperature). A feature drawn more than once gets dearer. */
  private reprice(temperature: number): void {
    const { prices, cardinalities } = this;
    const demands = new Float64Array(prices.length);
    for (const cardinality of new Set(cardinalities)) {
      const fitting = this.fitting(cardinality);
      const profits = fitting.map((component) => this.profitOf(component));
      const best = profits.reduce((most, profit) => Math.max(most, profit));
      const odds = profits.map((profit) => Math.exp((profit - best) / temperature));
      const draws = cardinalities.filter((other) => other === cardinality).length;
      const scale = draws / odds.reduce((sum, chance) => sum + chance);
      fitting.forEach(({ support }, at) => {
        for (let i = 0; i < support.length; i++) demands[support[i]] += scale * odds[at];
      });
    }
    const step = (2 * temperature) / Math.max(...cardinalities);
    for (let j = 0; j < prices.length; j++) prices[j] = Math.max(0, prices[j] + step * (demands[j] - 1));
  }

  /** Exchanges one feature for another while that raises the profit. */
  private *climb(start: Component): Task {
    const { operator, prices, variant } = this;
    for (let current: Component | undefined = start; current;) {
      const from: Component = current;
      const { support, loadings, value } = from;
      const burdens = loadings.map((loading, i) => prices[support[i]] - value * loading * loading);
      current = undefined;
      for (const member of support.length > 1 ? largestPositions(burdens, MEMBERS_TRIED) : []) {
        const rest = variant.componentOn(
          operator,
          support.filter((_, i) => i !== member),
          from,
        );
        // Where features are scarce, a smaller support can be the better buy.
        if (this.profitOf(rest) > this.profitOf(from)) this.meet(rest);
        const isOpen = variant.openBeside(rest.support);
        const profits = gradientOf(operator, rest).map((slope, j) =>
          isOpen(j) ? largerEigenvalue(rest.value, operator.diagonal[j], slope) - prices[j] : -Infinity,
        );
        for (const feature of support) profits[feature] = -Infinity;
        const [newcomer] = largestPositions(profits, 1);
        const features = [...rest.support, newcomer];
        if (profits[newcomer] === -Infinity || !(yield* variant.allows(features))) continue;
        const next = variant.componentOn(operator, features, rest);
        this.meet(next);
        if (this.profitOf(next) <= this.profitOf(from) + 1e-9 * operator.largest) continue;
        current = next;
        break;
      }
      yield;
    }
  }
}
