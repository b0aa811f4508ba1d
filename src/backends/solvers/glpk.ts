/** GLPK, for linear and mixed-integer linear masters. It is GPL, so the user installs it and we load it on demand. */
import type { GLPK, LP, Result } from 'glpk.js/node';
import { valueAt, type Affine } from '../../problem/conic.js';
import { BackendError, FAILED, INFEASIBLE, secondsUntil, UNBOUNDED } from '../backend.js';
import type { Backend, Master, Reply, Request } from '../backend.js';
import { faintGain } from './faint-costs.js';

/**
 * GLPK's tolerances are fixed at 1e-7, absolute. Magnifying the objective, and every column of a continuous
 * problem, tightens them by these factors.
 */
const COST_MAGNIFICATION = 2 ** 8;
const COLUMN_MAGNIFICATION = 2 ** 8;

/** GLPK takes a cost below about this share of the largest for 0. */
const FAINT_COST = 1e-9;

let runtime: Promise<GLPK> | undefined;

export const glpk: Backend = {
  name: 'glpk',
  capabilities: { cones: ['zero', 'nonnegative'], integers: true },
  async open(master) {
    const library = await (runtime ??= load());
    return {
      solve(request) {
        if (request.integral && master.integers.length > 0) return solve(library, master, request, true, 1);
        const reply = solve(library, master, request, false, COLUMN_MAGNIFICATION);
        // Users' equations often agree no better than the plain tolerance.
        return reply === INFEASIBLE || reply === FAILED ? solve(library, master, request, false, 1) : reply;
      },
    };
  },
};

async function load(): Promise<GLPK> {
  try {
    return await (await import('glpk.js/node')).default();
  } catch (cause) {
    runtime = undefined;
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    throw new BackendError(
      'the glpk back end needs the package glpk.js, which is under the GPL and so does not come with spca. Run "npm install glpk.js" where spca is installed, or use --backend highs.',
      { cause },
    );
  }
}

function solve(
  library: GLPK,
  master: Master,
  request: Request,
  branches: boolean,
  magnification: number,
): Reply {
  const program = programOf(library, master, request, magnification);
  const run = (generals: readonly number[], presol: boolean): Result['result'] =>
    library.solve(
      // `binaries` would override the bounds, so every integer is a general one.
      { ...program, generals: generals.map(nameOf) },
      { msglev: library.GLP_MSG_OFF, presol, tmlim: secondsUntil(request.deadline) },
    ).result;
  // The limit is rounded down to a whole millisecond.
  const isLate = (): boolean => performance.now() >= request.deadline - 2;

  // Branching needs the presolver. Otherwise it is the second choice, since it gives an infeasible and an unbounded
  // relaxation the same status, and its points can stray outside their bounds.
  let result = run(branches ? master.integers : [], branches);
  if (result.status === library.GLP_UNDEF && !isLate()) {
    result = run([], !branches);
    if (branches && result.status === library.GLP_OPT) return FAILED;
  }
  if (result.status === library.GLP_NOFEAS) return INFEASIBLE;
  if (result.status === library.GLP_UNBND) return UNBOUNDED;

  const point = master.lower.map((_, column) => result.vars[nameOf(column)] / magnification);
  const nodes = branches ? 1 : 0;
  if (result.status === library.GLP_OPT) {
    const largest = master.objective.values.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0);
    const bound = valueAt(master.objective, point) + faintGain(master, request, point, FAINT_COST * largest);
    return { status: 'solved', point, bound, nodes };
  }
  if (!isLate()) return FAILED;
  // A search that is stopped gives its incumbent and no bound. For that reason it is never asked to stop at a gap.
  return { status: 'limit', point: result.status === library.GLP_FEAS ? point : undefined, bound: Infinity };
}

function nameOf(column: number): string {
  return `x${column}`;
}

function programOf(library: GLPK, master: Master, { box, cuts }: Request, magnification: number): LP {
  const { GLP_FR, GLP_LO, GLP_UP, GLP_DB, GLP_FX, GLP_MAX } = library;
  const between = (lower: number, upper: number): { type: number; lb: number; ub: number } => {
    const [lb, ub] = [lower, upper].map((side) => (Number.isFinite(side) ? magnification * side : 0));
    if (lower === -Infinity) return { type: upper === Infinity ? GLP_FR : GLP_UP, lb, ub };
    return { type: upper === Infinity ? GLP_LO : lb === ub ? GLP_FX : GLP_DB, lb, ub };
  };
  const termsOf = ({ columns, values }: Affine): LP['objective']['vars'] =>
    columns.map((column, t) => ({ name: nameOf(column), coef: values[t] }));

  // Listing every column in the objective declares those that no row uses.
  const costs = Array.from(box.lower, (_, column) => ({ name: nameOf(column), coef: 0 }));
  const { columns, values } = master.objective;
  columns.forEach((column, t) => (costs[column].coef = COST_MAGNIFICATION * values[t]));
  const subjectTo = master.constraints.concat(cuts).map(({ cone, rows: [row] }, at) => ({
    name: `r${at}`,
    vars: termsOf(row),
    bnds: between(-row.constant, cone === 'zero' ? -row.constant : Infinity),
  }));
  // GLPK aborts on a problem without rows.
  subjectTo.push({ name: 'free', vars: [{ name: nameOf(0), coef: 1 }], bnds: between(-Infinity, Infinity) });
  return {
    name: 'master',
    objective: { direction: GLP_MAX, name: 'objective', vars: costs },
    subjectTo,
    bounds: costs.map(({ name }, column) => ({ name, ...between(box.lower[column], box.upper[column]) })),
  };
}
