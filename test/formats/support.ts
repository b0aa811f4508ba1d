import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect } from 'vitest';
import {
  FormatError,
  readProgram,
  writeProgram,
  type Format,
  type Program,
} from '../../src/formats/index.js';
import {
  trianglePosition,
  triangleSide,
  valueAt,
  type Affine,
  type Cone,
  type ConicConstraint,
  type ConicProblem,
} from '../../src/problem/conic.js';
import { table } from '../support/instances.js';

/** An affine function from its dense coefficients. */
export function affine(dense: number[], constant = 0): Affine {
  const columns = [...dense.keys()].filter((column) => dense[column] !== 0);
  return { columns, values: columns.map((column) => dense[column]), constant };
}

export const constraint = (cone: Cone, ...rows: Affine[]): ConicConstraint => ({ name: 'c', cone, rows });

/** Free continuous columns, unless `parts` says otherwise. */
export function problemOf(count: number, parts: Partial<ConicProblem> = {}): ConicProblem {
  return {
    kind: 'conic',
    names: Array.from({ length: count }, (_, column) => `x[${column + 1}]`),
    lower: new Float64Array(count).fill(-Infinity),
    upper: new Float64Array(count).fill(Infinity),
    integers: [],
    objective: affine([]),
    constraints: [],
    blocks: [],
    ...parts,
  };
}

/** Tests write a line break as `|`. */
export const read = (text: string, format: Format): Promise<Program> =>
  readProgram(text.replaceAll('|', '\n'), 'file', format);

export async function roundTrip(program: Program, format: Format): Promise<Program> {
  return readProgram((await writeProgram(program, format)).text, 'file', format);
}

export async function messageOf(action: Promise<unknown>): Promise<string> {
  const error = await action.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FormatError);
  return (error as FormatError).message;
}

/** A program as lines of text, with the objective as it is maximised. */
export function listing({ problem, sense }: Program): string[] {
  const show = ({ columns, values, constant }: Affine) =>
    [
      ...columns.map((column, t) => `${values[t]} ${problem.names[column]}`),
      ...(constant ? [constant] : []),
    ].join(' + ') || '0';
  return [
    `${sense}, as max ${show(problem.objective)}`,
    ...problem.names.map((name, column) => {
      const kind = problem.integers.includes(column) ? 'integer ' : '';
      return `${kind}${name} in ${problem.lower[column]}..${problem.upper[column]}`;
    }),
    ...problem.constraints.map(({ name, cone, rows }) => `${name}: ${cone} ${rows.map(show).join('; ')}`),
  ];
}

function holds({ cone, rows }: ConicConstraint, point: number[]): boolean {
  const r = rows.map((row) => valueAt(row, point));
  const squares = (from: number) => r.slice(from).reduce((sum, entry) => sum + entry * entry, 0);
  if (cone === 'zero') return r[0] === 0;
  if (cone === 'nonnegative') return r[0] >= 0;
  if (cone === 'second-order') return r[0] >= 0 && r[0] * r[0] >= squares(1);
  if (cone === 'rotated') return r[0] >= 0 && r[1] >= 0 && 2 * r[0] * r[1] >= squares(2);
  const side = triangleSide(r.length);
  const matrix = new Matrix(table(side, side, (i, j) => r[trianglePosition(i, j)]));
  return Math.min(...new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues) >= -1e-9;
}

export function isFeasible(problem: ConicProblem, point: number[]): boolean {
  return (
    point.every((value, column) => problem.lower[column] <= value && value <= problem.upper[column]) &&
    problem.integers.every((column) => Number.isInteger(point[column])) &&
    problem.constraints.every((each) => holds(each, point))
  );
}

export const isInstalled = (command: string): boolean => !spawnSync(command, ['--help']).error;

type Write = (name: string, content: string) => string;

/** What glpsol or csdp makes of the exported program: the file's optimal value, or a status. */
export async function solveExported(
  program: Program,
  format: Format,
  write: Write,
): Promise<number | string> {
  const path = write(`exported.${format}`, (await writeProgram(program, format)).text);
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  const options = { encoding: 'utf8', cwd: dirname(path), env, timeout: 50_000 } as const;
  if (format === 'dat-s') {
    // The file's problem is the one that csdp calls the dual.
    const { status, stdout } = spawnSync('csdp', [path], options);
    if (status === 0) return Number(/Dual objective value: (\S+)/.exec(stdout)?.[1]);
    return status === 1 ? 'unbounded' : status === 2 ? 'infeasible' : stdout;
  }
  const flags = [format === 'lp' ? '--lp' : '--freemps', path, '--nopresol', '-w', `${path}.out`];
  const { status, stdout } = spawnSync('glpsol', flags, options);
  if (status !== 0) return stdout;
  if (/NO (PRIMAL |INTEGER )?FEASIBLE/.test(stdout)) return 'infeasible';
  if (/UNBOUNDED/.test(stdout)) return 'unbounded';
  return Number(/^s .* (?:o|f f) (\S+)$/m.exec(readFileSync(`${path}.out`, 'utf8'))?.[1]);
}
