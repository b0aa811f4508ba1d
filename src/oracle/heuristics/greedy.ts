import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { componentOn, improves, type Component } from '../component.js';
import { largerEigenvalue, largestPositions } from './ranking.js';
import { sorting } from './sorting.js';

/**
 * Forward selection, after Moghaddam, Weiss and Avidan: from the feature of largest variance, add the one that
 * raises λmax the most. With c = Σ[S, j], adding j gives at most λmax of [[λ, |c|], [|c|, Σ_jj]], so
 * candidates are solved in that order until none can win. `report` hears of each step.
 */
export function* greedy(operator: Operator, cardinality: number, report: (step: Component) => void): Task {
  const { diagonal, size } = operator;
  const squares = new Float64Array(size);
  const column = new Float64Array(size);
  let current = sorting(operator, 1);
  let added = current.support[0];
  while (current.support.length < cardinality) {
    operator.column(added, column);
    for (let j = 0; j < size; j++) squares[j] += column[j] * column[j];
    const ceilings = squares.map((square, j) =>
      largerEigenvalue(current.value, diagonal[j], Math.sqrt(square)),
    );
    for (const feature of current.support) ceilings[feature] = -Infinity;

    let best: Component | undefined;
    for (const feature of largestPositions(ceilings, size - current.support.length)) {
      if (best && ceilings[feature] <= best.value) break;
      const candidate = componentOn(operator, [...current.support, feature], current);
      if (!best || improves(candidate, best)) [best, added] = [candidate, feature];
      yield;
    }
    report((current = best!));
  }
}
