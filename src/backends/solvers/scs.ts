/** SCS, a first-order method for continuous second-order cone problems. Its build has no semidefinite cone. */
import type { Cones, Data, Runtime } from 'scs-solver';
import { valueAt, type ConicConstraint } from '../../problem/conic.js';
import { secondsUntil, type Backend } from '../backend.js';
import { continuousSolver, type Attempt, type Program } from '../layers/continuous.js';
import { confirmingInfeasibility } from '../layers/infeasibility.js';
import { Packing, type StandardForm } from '../sdp/standard-form.js';
import { outOfMemory } from './solver-fault.js';

/** Time and iteration limits both end as 2, however far from the optimum. Any other status is a failure. */
const STATUSES: Record<number, Attempt['status'] | undefined> = {
  1: 'converged',
  2: 'stopped',
  [-1]: 'unbounded',
  [-2]: 'infeasible',
};

/** Every solve leaks a copy of its problem, so the module is loaded afresh after this many numbers. */
const NUMBERS_PER_MODULE = 1e6;

/** An inequality this far from the origin is probably a loose bound. */
const FAR = 1e4;

let runtime: Promise<Runtime> | undefined;
let leaked = 0;

/** SCS gives one status for every failure, and prints which it was, whatever the verbosity. */
let lacksMemory = false;

export const scs: Backend = {
  name: 'scs',
  capabilities: { cones: ['zero', 'nonnegative', 'second-order', 'rotated'], integers: false },
  open: (master) =>
    Promise.resolve(confirmingInfeasibility(master, (each) => continuousSolver(each, solveNear))),
};

function load(numbers: number): Promise<Runtime> {
  if (leaked > NUMBERS_PER_MODULE) [runtime, leaked] = [undefined, 0];
  leaked += numbers;
  const print = (line: string): void => void (lacksMemory ||= line.includes('allocat'));
  return (runtime ??= import('scs-solver').then((module) => module.default({ print, printErr: print })));
}

/** SCS measures its residuals against the largest constant, so far inequalities are left out unless they matter. */
async function solveNear(program: Program): Promise<Attempt> {
  const isFar = ({ cone, rows: [row] }: ConicConstraint): boolean =>
    cone === 'nonnegative' && row.values.every((value) => row.constant > FAR * Math.abs(value));
  const far = program.constraints.filter(isFar);
  if (far.length === 0 || far.length === program.constraints.length) return solve(program);
  const attempt = await solve({
    ...program,
    constraints: program.constraints.filter((each) => !isFar(each)),
  });
  if (attempt.status === 'infeasible') return attempt;
  const { iterate } = attempt;
  if (!iterate || far.some(({ rows }) => valueAt(rows[0], iterate.point) < 0)) return solve(program);
  const duals = new Map(iterate.duals);
  for (const constraint of far) duals.set(constraint, Float64Array.of(0));
  return { ...attempt, iterate: { ...iterate, duals } };
}

async function solve(program: Program): Promise<Attempt> {
  const { accuracy, deadline, start } = program;
  const packing = new Packing(program);
  const { form } = packing;
  const { zero, nonnegative, secondOrder } = form.cones;
  const cones: Cones = { z: zero, l: nonnegative, q: [...secondOrder], qsize: secondOrder.length };
  const data = dataOf(form);

  const library = await load(2 * data.A_x.length + 4 * (data.n + data.m) + 200);
  const settings = new library.ScsSettings();
  library.setDefaultSettings(settings);
  Object.assign(settings, {
    epsAbs: accuracy,
    epsRel: accuracy,
    epsInfeas: 1e-9,
    // Branching gains more than iterating where a rough answer is slow to come.
    maxIters: accuracy > 1e-6 ? 5_000 : 100_000,
    timeLimitSecs: secondsUntil(deadline),
    verbose: 0,
    warmStart: start !== undefined,
  });
  const warm = start ? { ...packing.pack(start), s: slacksAt(form, start.point) } : null;
  lacksMemory = false;
  const { statusVal, x, y } = library.solve(data, cones, settings, warm);
  if (lacksMemory) throw outOfMemory('scs');
  settings.delete?.();
  const status = STATUSES[statusVal] ?? 'failed';
  return { status, iterate: x && y && packing.unpack({ x: Float64Array.from(x), y: Float64Array.from(y) }) };
}

/** SCS minimises, has slacks s = b − Ax, and takes A by columns. */
function dataOf({ c, b, starts, columns, values }: StandardForm): Data {
  const firsts = new Int32Array(c.length + 1);
  for (const column of columns) firsts[column + 1]++;
  for (let column = 0; column < c.length; column++) firsts[column + 1] += firsts[column];
  const next = firsts.slice();
  const rows = new Int32Array(columns.length);
  const entries = new Float64Array(columns.length);
  for (let row = 0; row < b.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      rows[next[columns[at]]] = row;
      entries[next[columns[at]]++] = -values[at];
    }
  }
  return { m: b.length, n: c.length, A_x: entries, A_i: rows, A_p: firsts, b, c: c.map((cost) => -cost) };
}

function slacksAt({ b, starts, columns, values }: StandardForm, x: Float64Array): Float64Array {
  return b.map((slack, row) => {
    for (let at = starts[row]; at < starts[row + 1]; at++) slack += values[at] * x[columns[at]];
    return slack;
  });
}
