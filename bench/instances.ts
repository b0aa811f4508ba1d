import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sigmaOfMatrix, sigmaOfObservations } from '../dist/analysis/sigma.js';
import { solveNatively } from '../dist/backends/native.js';
import { readTable } from '../dist/data/read-table.js';
import type { SolveOptions } from '../dist/index.js';
import type { Instructions } from '../dist/linalg/kernels.js';
import type { SymmetricMatrix } from '../dist/linalg/symmetric.js';
import type { Outcome, Settings } from '../dist/problem/result.js';

/** Holds data/ and reference/optima.tsv. */
export const MATERIAL = process.env.SPCA_MATERIAL ?? fileURLToPath(new URL('../../shared', import.meta.url));

export interface Instance {
  readonly name: string;
  readonly path: string;
  readonly k: number;
  readonly optimum: number;
}

/** The instances with a known optimum whose "name k" matches every pattern. */
export function instances(...patterns: RegExp[]): Instance[] {
  const [, ...lines] = readFileSync(join(MATERIAL, 'reference/optima.tsv'), 'utf8').trim().split('\n');
  return lines
    .map((line) => line.split('\t'))
    .map(([file, k, optimum]) => ({
      name: file.split('.')[0],
      path: join(MATERIAL, 'data', file),
      k: Number(k),
      optimum: Number(optimum),
    }))
    .filter(({ name, k }) => patterns.every((pattern) => pattern.test(`${name} ${k}`)));
}

/** Reads the file now, and returns the step from its numbers to Σ, which belongs inside a timing. */
export async function load({ path }: Pick<Instance, 'path'>): Promise<() => SymmetricMatrix> {
  const table = await readTable(path);
  return () =>
    (path.endsWith('.matrix.csv') ? sigmaOfMatrix(table) : sigmaOfObservations(table, 'correlation')).matrix;
}

/** The options that give `solve` this instance's Σ and k. */
export function parametersOf({ path, k }: Pick<Instance, 'path' | 'k'>): SolveOptions {
  return { [path.endsWith('.matrix.csv') ? 'data' : 'cor']: { Sigma: path }, set: { k } };
}

/** Throws unless the run ended within its gap of the known optimum, so that no wrong answer is timed. */
export function confirm({ name, k, optimum }: Instance, objective: number, bound: number): void {
  if (objective > optimum + 1e-6 || bound < optimum - 1e-6) {
    throw new Error(`${name}, k = ${k}: [${objective}, ${bound}] misses the optimum ${optimum}`);
  }
}

export async function prove(
  instance: Instance,
  matrix: SymmetricMatrix,
  changes: Partial<Settings> = {},
  instructions?: Instructions,
): Promise<Outcome> {
  const outcome = await solveNatively(
    { kind: 'sparse-eigenvalue', matrix, cardinality: instance.k, scale: 1, offset: 0 },
    { method: 'exact', gap: 1e-6, deadline: Infinity, threads: availableParallelism(), ...changes },
    instructions,
  );
  if (outcome.status !== 'optimal') throw new Error(`${instance.name}, k = ${instance.k}: ${outcome.status}`);
  confirm(instance, outcome.objective, outcome.bound);
  return outcome;
}
