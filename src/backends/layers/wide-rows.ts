/**
 * A row such as y + 1e9 x <= 1e9 keeps its large coefficient, so that a solver's tolerance does not swallow y. But its
 * slack is then in such small units that the simplex method takes the gain from leaving the row for 0, and stops early.
 * So a master with such rows is solved again with them scaled down. That answer counts if it is better and truly feasible.
 */
import { powerOfTwoBelow } from '../../linalg/rounding.js';
import { isLinear, scaled, valueAt, type ConicConstraint } from '../../problem/conic.js';
import type { Backend, Master, Reply, Solver } from '../backend.js';

/** A continuous column's coefficient above this makes a row wide. Those of integers are the business of `LargeM`. */
const WIDE = 2 ** 14;

/** How far a point may break a wide row in the row's own units: the solvers' tolerance, and the row's rounding. */
const TOLERANCE = { absolute: 1e-7, ofCoefficient: 1e-15 };

export async function openCheckingWideRows(backend: Backend, master: Master): Promise<Solver> {
  const integers = new Set(master.integers);
  const widthOf = (constraint: ConicConstraint): number => {
    const [{ columns, values }] = constraint.rows;
    if (!isLinear(constraint)) return 0;
    return values.reduce(
      (most, value, t) => (integers.has(columns[t]) ? most : Math.max(most, Math.abs(value))),
      0,
    );
  };
  const isWide = (constraint: ConicConstraint): boolean => widthOf(constraint) > WIDE;
  const narrowed = (each: ConicConstraint): ConicConstraint =>
    isWide(each) ? { ...each, rows: [scaled(each.rows[0], 1 / powerOfTwoBelow(widthOf(each)))] } : each;
  const holds = (each: ConicConstraint, point: Float64Array): boolean => {
    const value = valueAt(each.rows[0], point);
    const miss = each.cone === 'zero' ? Math.abs(value) : -value;
    return miss <= TOLERANCE.absolute + TOLERANCE.ofCoefficient * widthOf(each);
  };

  const own = master.constraints.filter(isWide);
  const first = await backend.open(master);
  let second: Solver | undefined;
  return {
    async solve(request): Promise<Reply> {
      const reply = await first.solve(request);
      const wide = own.concat(request.cuts.filter(isWide));
      if (wide.length === 0 || reply.status !== 'solved') return reply;
      second ??= await backend.open({ ...master, constraints: master.constraints.map(narrowed) });
      const cuts = request.cuts.map(narrowed);
      const other = await second.solve({ ...request, cuts, onPoint: undefined, onBound: undefined });
      const { point } = other;
      const isBetter = point !== undefined && valueAt(master.objective, point) > reply.bound;
      return isBetter && wide.every((each) => holds(each, point)) ? other : reply;
    },
    dispose() {
      first.dispose?.();
      second?.dispose?.();
    },
  };
}
