import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { improves, type Component } from '../component.js';
import { PLAIN, type Variant } from '../variant.js';
import { largerEigenvalue, largestPositions } from './ranking.js';
import { sorting } from './sorting.js';

/**
 * Forward selection, after Moghaddam, Weiss and Avidan: from the feature of largest variance, add the one that
 * raises λmax the most. With c = Σ[S, j], adding j gives at most λmax of [[λ, |c|], [|c|, Σ_jj]], so
 * candidates are solved in that order until none can win. `report` hears of each step.
 */
export function* greedy(
  operator: Operator,
  cardinality: number,
  report: (step: Component) => Task,
  variant: Variant = PLAIN,
): Task {
  const { diagonal, size } = operator;
  const squares = new Float64Array(size);
  const column = new Float64Array(size);
  let current = yield* sorting(operator, 1, variant);
  let added = current.support[0];
  for (const chosen = [added]; chosen.length < cardinality; chosen.push(added)) {
    operator.column(added, column);
    for (let j = 0; j < size; j++) squares[j] += column[j] * column[j];
    const ceilings = squares.map((square, j) =>
      largerEigenvalue(current.value, diagonal[j], Math.sqrt(square)),
    );
    for (const feature of chosen) ceilings[feature] = -Infinity;

    const isOpen = variant.openBeside(chosen);
    let best: Component | undefined;
    for (const feature of largestPositions(ceilings, size - chosen.length)) {
      if (best && ceilings[feature] <= best.value) break;
      if (!isOpen(feature) || !(yield* variant.allows([...chosen, feature]))) continue;
      const candidate = variant.componentOn(operator, [...chosen, feature], current);
      if (!best || improves(candidate, best)) [best, added] = [candidate, feature];
      yield;
    }
    if (!best) return;
    yield* report((current = best));
  }
}
