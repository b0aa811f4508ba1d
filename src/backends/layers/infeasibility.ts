/** For a solver whose `infeasible` comes without a certificate, and can be false where the bounds are large. */
import { columnOf, combination, isLinear, scaled, valueAt } from '../../problem/conic.js';
import type { Affine, ConicConstraint } from '../../problem/conic.js';
import { FAILED, type Master, type Reply, type Request, type Solver } from '../backend.js';
import { lengthOf } from '../cuts/violation.js';

/** The same solver, which says `infeasible` only where the bound of a second solve confirms it. */
export function confirmingInfeasibility(master: Master, open: (master: Master) => Solver): Solver {
  const solver = open(master);
  return {
    async solve(request): Promise<Reply> {
      const reply = await solver.solve(request);
      if (reply.status !== 'infeasible') return reply;
      const elastic = elasticOf(master, request);
      const second = open(elastic);
      for (const accuracy of [1e-5, 1e-9]) {
        const { bound, proved } = await second.solve({ ...request, box: elastic, cuts: [], accuracy });
        // The elastic master has a point, so −Infinity is the same mistake again.
        if (bound > -Infinity && bound < (proved ? 0 : -10 * accuracy)) return reply;
      }
      return performance.now() < request.deadline ? FAILED : { status: 'limit', bound: Infinity };
    },
  };
}

/**
 * Each constraint is eased by s times what one point of the box lacks, so s = 1 is feasible. The largest −s is below
 * 0 only if the request has no point. The cones are linear, second-order or rotated.
 */
function elasticOf({ constraints }: Master, { box, cuts }: Request): Master {
  const origin = box.lower.map((low, column) => Math.min(box.upper[column], Math.max(low, 0)));
  const share = columnOf(origin.length);
  const eased = (constraint: ConicConstraint): ConicConstraint => {
    const { cone, rows } = constraint;
    const values = rows.map((row) => valueAt(row, origin));
    const heads = cone === 'rotated' ? 2 : 1;
    const wanted = isLinear(constraint) ? 0 : lengthOf(values, heads);
    const ease = (row: Affine, at: number): Affine => {
      const lack = wanted - values[at];
      return at < heads && (lack > 0 || cone === 'zero') ? combination([row, share], [1, lack]) : row;
    };
    return { ...constraint, rows: rows.map(ease) };
  };
  return {
    objective: scaled(share, -1),
    constraints: constraints.concat(cuts).map(eased),
    integers: [],
    lower: Float64Array.from([...box.lower, 0]),
    upper: Float64Array.from([...box.upper, 1]),
  };
}
