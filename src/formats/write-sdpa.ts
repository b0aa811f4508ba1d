/** Sparse SDPA: minimise c'x with Σ xᵢ Fᵢ − F₀ semidefinite. Each cone is a block, and the linear rows share the last. */
import {
  scaled,
  triangleSide,
  type Affine,
  type ConicConstraint,
  type ConicProblem,
} from '../problem/conic.js';
import { legend } from './names.js';
import { fileObjective } from './objective-comment.js';
import { atLeast, atMost, forEachEntry, numeral, textOf } from './output.js';
import { negated, type Program, type Written } from './program.js';

class Matrices {
  readonly sizes: number[] = [];
  /** The lines of F₀, F₁ and so on. */
  readonly lines: string[][];

  constructor(count: number) {
    this.lines = Array.from({ length: count + 1 }, () => []);
  }

  /** Sets entry (i, j) of the latest block, from 0 and with j <= i. SDPA takes the upper triangle. */
  put({ columns, values, constant }: Affine, i: number, j: number): void {
    const place = `${this.sizes.length} ${j + 1} ${i + 1}`;
    if (constant !== 0) this.lines[0].push(`0 ${place} ${numeral(-constant)}`);
    columns.forEach((column, t) => {
      if (values[t] !== 0) this.lines[column + 1].push(`${column + 1} ${place} ${numeral(values[t])}`);
    });
  }

  /** By the Schur complement, [a, w'; w, bI] is semidefinite exactly when ab >= ‖w‖² and a, b >= 0. */
  addArrow(a: Affine, b: Affine, w: readonly Affine[]): void {
    this.sizes.push(w.length + 1);
    this.put(a, 0, 0);
    w.forEach((entry, at) => {
      this.put(entry, at + 1, 0);
      this.put(b, at + 1, at + 1);
    });
  }
}

/** Whether a constraint gets a block of its own, rather than rows of the last. */
export function isBlock({ cone, rows }: ConicConstraint): boolean {
  return rows.length > (cone === 'rotated' ? 2 : 1);
}

export function writeSdpa(program: Program): Written {
  const { problem } = program;
  const { objective, comments, notes } = fileObjective(program, 'minimize', '*');
  const costs = new Float64Array(problem.names.length);
  objective.columns.forEach((column, t) => (costs[column] = objective.values[t]));

  const matrices = new Matrices(costs.length);
  const linear: Affine[] = [];
  for (const constraint of problem.constraints) {
    const { cone, rows } = constraint;
    if (cone === 'zero') linear.push(rows[0], negated(rows[0]));
    else if (!isBlock(constraint)) linear.push(...rows);
    else if (cone === 'second-order') matrices.addArrow(rows[0], rows[0], rows.slice(1));
    else if (cone === 'rotated') matrices.addArrow(scaled(rows[0], 2), rows[1], rows.slice(2));
    else {
      matrices.sizes.push(triangleSide(rows.length));
      forEachEntry(rows, (entry, i, j) => matrices.put(entry, i, j));
    }
  }
  problem.lower.forEach((lower, column) => {
    if (lower > -Infinity) linear.push(atLeast(column, lower));
    if (problem.upper[column] < Infinity) linear.push(atMost(column, problem.upper[column]));
  });

  // CSDP refuses an empty Fᵢ. A sign that leaves the improving direction open fills it and keeps the optimum.
  const loose = looseColumns(problem);
  for (const column of loose) linear.push(costs[column] > 0 ? atMost(column, 0) : atLeast(column, 0));
  if (loose.length > 0) {
    const others = loose.length > 1 ? ` and ${loose.length - 1} more` : '';
    notes.push(
      `SDPA solvers need every variable in a constraint, so the file fixes the sign of '${problem.names[loose[0]]}'` +
        `${others}. The optimal value is the same.`,
    );
  }
  if (linear.length > 0) matrices.sizes.push(-linear.length);
  linear.forEach((row, at) => matrices.put(row, at, at));

  if (problem.integers.length > 0) {
    notes.push(
      'Integer variables are in an *INTEGER section. CSDP and SDPA skip it, and solve the relaxation.',
    );
  }
  const text = textOf(
    comments,
    legend(problem.names, '*', 1),
    [String(costs.length), String(matrices.sizes.length), matrices.sizes.join(' ')],
    [Array.from(costs, numeral).join(' ')],
    matrices.lines.flat(),
    problem.integers.length > 0 ? ['*INTEGER', ...problem.integers.map((column) => `*${column + 1}`)] : [],
  );
  return { text, notes };
}

/** The columns with no bound and no coefficient in any constraint. */
function looseColumns({ names, lower, upper, constraints }: ConicProblem): number[] {
  const held = lower.map((bound, column) => Number(bound > -Infinity || upper[column] < Infinity));
  for (const { rows } of constraints) {
    for (const { columns, values } of rows) columns.forEach((column, t) => (held[column] ||= values[t]));
  }
  return [...names.keys()].filter((column) => !held[column]);
}
