/** HiGHS, for linear and mixed-integer linear masters. One model lives through all the requests, so they are warm. */
import type { Highs, HighsCallbackMap, InitOptions, Model, ModelStatusCode, RowData } from 'highs';
import { powerOfTwoBelow } from '../../linalg/rounding.js';
import type { ConicConstraint } from '../../problem/conic.js';
import { FAILED, INFEASIBLE, secondsUntil, UNBOUNDED } from '../backend.js';
import type { Backend, Master, Reply, Request, Solver } from '../backend.js';
import { faintGain } from './faint-costs.js';

const OPTIONS = {
  dual_feasibility_tolerance: 1e-9,
  mip_feasibility_tolerance: 1e-7,
  mip_abs_gap: 0,
  // By default a bound of 1e20 is none.
  infinite_bound: 1e300,
  // Smaller coefficients are dropped without an error. This is the least that HiGHS allows.
  small_matrix_value: 1e-12,
  // Most of the cost of a small master.
  mip_heuristic_run_feasibility_jump: false,
};

/** The tolerance on rows stays at 1e-7, since users' equations often agree no better. Cuts are magnified instead. */
const CUT_MAGNIFICATION = 2 ** 12;

/** HiGHS may take a smaller cost for 0. */
const FAINT_COST = 1e-8;

/** The objective is magnified to lift its costs above that, but by no more than this. */
const LARGEST_MAGNIFICATION = 2 ** 16;

/** Any other status is a failure. */
const STATUSES: Partial<Record<ModelStatusCode, Reply['status']>> = {
  7: 'solved',
  8: 'infeasible',
  9: 'unbounded',
  10: 'unbounded',
  13: 'limit',
};

let runtime: Promise<Highs> | undefined;

export const highs: Backend = {
  name: 'highs',
  capabilities: { cones: ['zero', 'nonnegative'], integers: true },
  async open(master) {
    // Under `nodenext` the package's types hide that its default export is the loader.
    runtime ??= import('highs').then((module) =>
      (module.default as unknown as (options?: InitOptions) => Promise<Highs>)(),
    );
    return new HighsSolver(await runtime, master);
  },
};

class HighsSolver implements Solver {
  private readonly model: Model;
  private readonly magnification: number;
  private cuts: ConicConstraint[] = [];

  constructor(
    private readonly runtime: Highs,
    private readonly master: Master,
  ) {
    const { objective, constraints, integers, lower, upper } = master;
    const costs = new Float64Array(lower.length);
    const smallest = objective.values.reduce((least, cost) => Math.min(least, Math.abs(cost) || least), 1);
    this.magnification = Math.min(
      LARGEST_MAGNIFICATION,
      powerOfTwoBelow(Math.max(1, (4 * FAINT_COST) / smallest)),
    );
    objective.columns.forEach((column, t) => (costs[column] = this.magnification * objective.values[t]));
    const integrality = new Int32Array(lower.length);
    for (const column of integers) integrality[column] = runtime.constants.variableType.integer;
    const rows = packRows(constraints, lower.length, 1);
    this.model = runtime.createModel();
    this.model.options.set(OPTIONS);
    this.model.passModel({
      numCols: lower.length,
      numRows: constraints.length,
      sense: runtime.constants.objectiveSense.maximize,
      offset: this.magnification * objective.constant,
      colCost: costs,
      colLower: lower,
      colUpper: upper,
      rowLower: rows.lower,
      rowUpper: rows.upper,
      matrix: rows.matrix,
      integrality,
    });
  }

  solve(request: Request): Reply {
    const { model } = this;
    const { lower, upper } = request.box;
    this.load(request.cuts);
    model.changeColsBounds({ kind: 'range', from: 0, to: lower.length - 1 }, lower, upper);
    let reply = this.run(request, 'choose');
    // A long chain of warm starts can end in an unknown status, which only a cold start cures. Presolve, for its
    // part, can call an unbounded model infeasible.
    for (const presolve of ['choose', 'off']) {
      const isDoubtful = reply === INFEASIBLE && presolve === 'off' && this.mayBeUnbounded(request);
      if (reply !== FAILED && !isDoubtful) continue;
      model.clearSolver();
      reply = this.run(request, presolve);
    }
    return reply;
  }

  conflict(): ConicConstraint[] {
    this.model.options.set('iis_strategy', this.runtime.constants.iis.strategyRowPriority);
    const { value } = this.model.raw.getIis();
    return Array.from(value?.rowIndex ?? [], (row) => this.master.constraints[row]);
  }

  dispose(): void {
    this.model.dispose();
  }

  private mayBeUnbounded({ box }: Request): boolean {
    const { columns, values } = this.master.objective;
    return columns.some((column, t) => !Number.isFinite((values[t] > 0 ? box.upper : box.lower)[column]));
  }

  private load(cuts: readonly ConicConstraint[]): void {
    const wanted = new Set(cuts);
    const first = this.master.constraints.length;
    const gone = this.cuts.flatMap((cut, at) => (wanted.has(cut) ? [] : [first + at]));
    if (gone.length > 0) this.model.deleteRows({ kind: 'set', indices: gone });
    const kept = this.cuts.filter((cut) => wanted.delete(cut));
    const added = [...wanted];
    if (added.length > 0) this.model.addRows(packRows(added, this.master.lower.length, CUT_MAGNIFICATION));
    this.cuts = kept.concat(added);
  }

  private run(request: Request, presolve: string): Reply {
    const { model, runtime } = this;
    const branches = request.integral && this.master.integers.length > 0;
    // For a linear program the time limit counts all the runs since this call.
    model.zeroAllClocks();
    model.options.set({
      presolve,
      solve_relaxation: !branches,
      mip_rel_gap: request.gap,
      time_limit: secondsUntil(request.deadline),
    });
    if (branches && request.start) model.setSolution({ colValue: request.start });
    let status: Reply['status'] | undefined;
    try {
      status = STATUSES[model.run(branches ? this.callbacks(request) : undefined).modelStatus];
    } catch (error) {
      if (!(error instanceof runtime.errors.HighsError)) throw error;
    }
    if (status === undefined) return FAILED;
    if (status === 'infeasible') return INFEASIBLE;
    if (status === 'unbounded') return UNBOUNDED;

    const hasPoint =
      status === 'solved' ||
      model.info.get('primal_solution_status') === runtime.constants.solutionStatus.feasible;
    const point = hasPoint ? model.getSolution().colValue : undefined;
    const gain = this.gainAt(request, point);
    if (!branches)
      return {
        status,
        point,
        bound: status === 'solved' ? model.getObjectiveValue() / this.magnification + gain : Infinity,
      };
    const nodes = Number(model.info.get('mip_node_count'));
    // Stopped before its search began, HiGHS has a placeholder for a bound.
    const bound = nodes < 0 ? Infinity : Number(model.info.get('mip_dual_bound'));
    return {
      status,
      point,
      bound: bound > -Infinity ? bound / this.magnification + gain : Infinity,
      nodes: Math.max(nodes, 1),
    };
  }

  /** Without a point, each column is taken at its worst. */
  private gainAt(request: Request, point?: Float64Array): number {
    const { columns, values } = this.master.objective;
    const { lower, upper } = request.box;
    const worst = lower.slice();
    columns.forEach((column, t) => (worst[column] = (values[t] > 0 ? lower : upper)[column]));
    return faintGain(this.master, request, point ?? worst, FAINT_COST / this.magnification);
  }

  private callbacks(request: Request): HighsCallbackMap {
    const { onPoint, onBound } = request;
    const gain = this.gainAt(request);
    const { mipImprovingSolution, mipInterrupt } = this.runtime.constants.callbackType;
    return {
      [mipImprovingSolution]: ({ data }) => {
        if (data.mip_solution?.length === this.master.lower.length) onPoint?.(data.mip_solution.slice());
      },
      [mipInterrupt]: ({ data }) => {
        if (Number.isFinite(data.mip_dual_bound))
          onBound?.(data.mip_dual_bound! / this.magnification + gain, false);
      },
    };
  }
}

function packRows(
  constraints: readonly ConicConstraint[],
  numCols: number,
  factor: number,
): Omit<RowData, 'count'> {
  const starts = new Int32Array(constraints.length + 1);
  constraints.forEach(({ rows }, at) => (starts[at + 1] = starts[at] + rows[0].columns.length));
  const indices = new Int32Array(starts[constraints.length]);
  const values = new Float64Array(indices.length);
  constraints.forEach(({ rows: [row] }, at) => {
    indices.set(row.columns, starts[at]);
    row.values.forEach((value, t) => (values[starts[at] + t] = factor * value));
  });
  const lower = Float64Array.from(constraints, ({ rows }) => -factor * rows[0].constant);
  const upper = lower.map((side, at) => (constraints[at].cone === 'zero' ? side : Infinity));
  return { lower, upper, matrix: { format: 'csr', numRows: lower.length, numCols, starts, indices, values } };
}
