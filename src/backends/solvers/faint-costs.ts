import type { Master, Request } from '../backend.js';

/**
 * The simplex method takes a cost below its tolerance for 0, though over a wide range it adds up. This is the most that
 * such columns could add to the objective at a point.
 */
export function faintGain(master: Master, { box }: Request, point: Float64Array, faint: number): number {
  const { objective, implied = box } = master;
  return objective.columns.reduce((sum, column, t) => {
    const cost = objective.values[t];
    if (cost === 0 || Math.abs(cost) >= faint) return sum;
    const best =
      cost > 0
        ? Math.min(box.upper[column], implied.upper[column])
        : Math.max(box.lower[column], implied.lower[column]);
    return sum + Math.max(0, cost * (best - point[column]));
  }, 0);
}
