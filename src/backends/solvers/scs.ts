/** SCS, a first-order method for continuous second-order cone problems. Its build has no semidefinite cone. */
import type { Cones, Data, Runtime } from 'scs-solver';
import {
  secondOrderRows,
  valueAt,
  type Affine,
  type Cone,
  type ConicConstraint,
} from '../../problem/conic.js';
import { secondsUntil, type Backend } from '../backend.js';
import { continuousSolver, type Attempt, type Iterate, type Program } from '../layers/continuous.js';
import { confirmingInfeasibility } from '../layers/infeasibility.js';

/** Time and iteration limits both end as 2, however far from the optimum. Any other status is a failure. */
const STATUSES: Record<number, Attempt['status'] | undefined> = {
  1: 'converged',
  2: 'stopped',
  [-1]: 'unbounded',
  [-2]: 'infeasible',
};

/** Every solve leaks a copy of its problem, so the module is loaded afresh after this many numbers. */
const NUMBERS_PER_MODULE = 4e6;

/** An inequality this far from the origin is probably a loose bound. */
const FAR = 1e4;

let runtime: Promise<Runtime> | undefined;
let leaked = 0;

export const scs: Backend = {
  name: 'scs',
  capabilities: { cones: ['zero', 'nonnegative', 'second-order', 'rotated'], integers: false },
  open: (master) =>
    Promise.resolve(confirmingInfeasibility(master, (each) => continuousSolver(each, solveNear))),
};

function load(numbers: number): Promise<Runtime> {
  if (leaked > NUMBERS_PER_MODULE) [runtime, leaked] = [undefined, 0];
  leaked += numbers;
  // Errors are printed whatever the verbosity.
  const print = (): void => {};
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

async function solve({ size, objective, constraints, accuracy, deadline, start }: Program): Promise<Attempt> {
  // SCS wants its cones in this order.
  const among = (...cones: Cone[]): ConicConstraint[] =>
    constraints.filter(({ cone }) => cones.includes(cone));
  const [equalities, inequalities, curved] = [
    among('zero'),
    among('nonnegative'),
    among('second-order', 'rotated'),
  ];
  const ordered = equalities.concat(inequalities, curved);
  const rows = ordered.flatMap(secondOrderRows);
  const q = curved.map((constraint) => constraint.rows.length);
  const cones: Cones = { z: equalities.length, l: inequalities.length, q, qsize: q.length };
  const data = pack(rows, objective, size);

  const library = await load(2 * data.A_x.length + 4 * (size + rows.length) + 200);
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
  const warm = start && {
    x: start.point,
    y: ordered.flatMap((constraint) => [...turned(constraint, start.duals.get(constraint)!)]),
    s: rows.map((row) => valueAt(row, start.point)),
  };
  const { statusVal, x, y } = library.solve(data, cones, settings, warm ?? null);
  settings.delete?.();
  const status = STATUSES[statusVal] ?? 'failed';
  return { status, iterate: x && y && unpack(ordered, x, Float64Array.from(y)) };
}

/** Each row is its own slack: s = b − Ax, with A the negated coefficients. */
function pack(rows: readonly Affine[], objective: Affine, size: number): Data {
  const starts = new Int32Array(size + 1);
  for (const { columns } of rows) for (const column of columns) starts[column + 1]++;
  for (let column = 0; column < size; column++) starts[column + 1] += starts[column];
  const next = starts.slice();
  const positions = new Int32Array(starts[size]);
  const entries = new Float64Array(starts[size]);
  rows.forEach(({ columns, values }, row) =>
    columns.forEach((column, t) => {
      positions[next[column]] = row;
      entries[next[column]++] = -values[t];
    }),
  );
  const c = new Float64Array(size);
  objective.columns.forEach((column, t) => (c[column] = -objective.values[t]));
  const b = Float64Array.from(rows, ({ constant }) => constant);
  return { m: rows.length, n: size, A_x: entries, A_i: positions, A_p: starts, b, c };
}

function unpack(ordered: readonly ConicConstraint[], x: ArrayLike<number>, y: Float64Array): Iterate {
  const duals = new Map<ConicConstraint, Float64Array>();
  let from = 0;
  for (const constraint of ordered) {
    duals.set(constraint, turned(constraint, y.subarray(from, (from += constraint.rows.length))));
  }
  return { point: Float64Array.from(x), duals };
}

/** The reflection between the rotated and the second-order cone, which is its own inverse. */
function turned({ cone }: ConicConstraint, weights: Float64Array): Float64Array {
  if (cone !== 'rotated') return weights;
  const result = weights.slice();
  result[0] = Math.SQRT1_2 * (weights[0] + weights[1]);
  result[1] = Math.SQRT1_2 * (weights[0] - weights[1]);
  return result;
}
