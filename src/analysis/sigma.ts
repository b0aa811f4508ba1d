/** Σ from a table: computed from observations, or taken as it is. */
import { AsymmetryError, symmetrize } from '../compiler/index.js';
import { inDigits } from '../data/limits.js';
import { asSquare } from '../data/square.js';
import { columnMajor, featuresOf, type Table } from '../data/table.js';
import { condensed } from '../data/tall.js';
import { counted, listColumns } from '../data/wording.js';
import { standardizeMoments } from '../linalg/moments.js';
import { ledoitWolf, type Shrinkage } from '../linalg/shrinkage.js';
import { standardize, type Scale, type Standardized } from '../linalg/standardize.js';
import { traceOf, type DenseSymmetric, type SymmetricMatrix } from '../linalg/symmetric.js';
import { largestMagnitude } from '../linalg/vectors.js';
import { defaultTuning } from '../oracle/tuning.js';
import { InputError } from './input-error.js';
import type { FitOptions } from './types.js';

/** Variances beyond these leave no room in a double for bounds above them, or for digits below them. */
const LARGEST_VARIANCE = 1e305;
const SMALLEST_VARIANCE = 1e-305;
/** The two halves of a correlation matrix that was printed to two decimals may differ in the last. */
const PRINTED_ASYMMETRY = 0.0101;

/** What WebAssembly can address. */
const ENGINE_BYTES = 2 ** 32;

export interface Sigma<Matrix extends SymmetricMatrix = SymmetricMatrix> {
  readonly origin: string;
  readonly matrix: Matrix;
  readonly names?: readonly string[];
  /** Each feature's column in the source, from 1. */
  readonly numbers: readonly number[];
  readonly trace: number;
  /** Where it is set, Σ is `matrix` after this shrinkage. */
  readonly shrinkage?: Shrinkage;
  readonly notes: readonly string[];
}

/** A certificate's checker and shrinkage work from the rows, so for them Σ stays a factor however tall the table. */
export function sigmaFor(
  table: Table,
  scale: Scale,
  { shrink, certificate }: Pick<FitOptions, 'shrink' | 'certificate'>,
): Sigma {
  return sigmaOfObservations(shrink || certificate !== undefined ? table : condensed(table), scale, shrink);
}

/** Σ is dense where the table has its moments, and otherwise a factor. Only a factor can be shrunk. */
export function sigmaOfObservations(table: Table, scale: Scale, shrink = false): Sigma {
  const { origin, rows, columnNames, columnNumbers } = table;
  if (rows < 2) {
    throw new InputError(
      `${origin} has only 1 row of numbers, and a ${scale} needs at least 2. Put one observation in each row.`,
    );
  }
  const moments = shrink ? undefined : table.moments;
  const { matrix, kept } = moments ? standardizeMoments(moments, scale) : factorOf(table, scale);
  if ((matrix.kind === 'gram' ? matrix.factor : moments!.radii).every((entry) => entry === 0)) {
    throw new InputError(
      `${origin}: every column is constant, so there is no variance to explain. Check that it is the right data.`,
    );
  }
  const trace = scale === 'correlation' ? matrix.size : traceOf(matrix);
  if (!(trace >= SMALLEST_VARIANCE && trace <= LARGEST_VARIANCE)) {
    throw new InputError(
      `${origin}: the variance is too ${trace < 1 ? 'small' : 'large'} for double precision. Rescale the data, or use the correlation scale.`,
    );
  }

  const varying = new Set(kept);
  const constant = [...featuresOf(table)].filter((_, column) => !varying.has(column));
  const note = `${origin}: left out ${counted(constant.length, 'constant column')}, where correlation is undefined: ${listColumns(constant)}.`;
  return {
    origin,
    matrix,
    names: columnNames && kept.map((column) => columnNames[column]),
    numbers: kept.map((column) => columnNumbers[column]),
    trace,
    shrinkage: shrink && matrix.kind === 'gram' ? ledoitWolf(matrix) : undefined,
    notes: constant.length > 0 ? [note] : [],
  };
}

function factorOf(table: Table, scale: Scale): Standardized {
  const { origin, rows, columns } = table;
  if (!fitsEngine(rows, columns) && (scale === 'covariance' || !fitsEngine(rows, varyingColumns(table)))) {
    throw new InputError(
      `${origin}: ${inDigits(rows)} rows of ${inDigits(columns)} columns need more than the 4 GiB that the engine can address. Use fewer rows or columns.`,
    );
  }
  const factor = columnMajor(table);
  return standardize(factor, rows, scale, factor);
}

/** The engine holds each cell as a double, and again in 16 bits where Σ is too large to be dense. */
function fitsEngine(rows: number, features: number): boolean {
  const cellBytes = features > defaultTuning(features, 1).largestDense ? 10 : 8;
  return cellBytes * rows * features <= ENGINE_BYTES;
}

function varyingColumns({ rows, columns, entries }: Table): number {
  let count = 0;
  for (let column = 0; column < columns; column++) {
    let row = 1;
    while (row < rows && entries[row * columns + column] === entries[column]) row++;
    if (row < rows) count++;
  }
  return count;
}

export function sigmaOfMatrix(table: Table): Sigma<DenseSymmetric> {
  const square = asSquare(table);
  const { origin, columnNames: names, columnNumbers: numbers } = square;
  const matrix = symmetricOrFault(square);
  if (matrix instanceof AsymmetryError) {
    throw new InputError(
      `${matrix.message}. Correct the matrix, or leave out --matrix if the rows are observations.`,
    );
  }
  if (!(largestMagnitude(matrix.entries) * matrix.size <= LARGEST_VARIANCE)) {
    throw new InputError(`${origin}: the entries are too large for double precision. Rescale the matrix.`);
  }
  return { origin, matrix, names, numbers, trace: traceOf(matrix), notes: [] };
}

/** Observations are almost never square and symmetric, so such a table is probably Σ itself. */
export function looksLikeMatrix(table: Table): boolean {
  if (table.rows !== table.columns || table.moments) return false;
  const { rows, columns, entries } = table;
  const roots = Array.from({ length: rows }, (_, at) => Math.sqrt(Math.abs(entries[at * (columns + 1)])));
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < row; column++) {
      const difference = Math.abs(entries[row * columns + column] - entries[column * columns + row]);
      if (difference > PRINTED_ASYMMETRY * roots[row] * roots[column]) return false;
    }
  }
  return true;
}

function symmetricOrFault(table: Table): DenseSymmetric | AsymmetryError {
  try {
    return symmetrize(table);
  } catch (error) {
    if (error instanceof AsymmetryError) return error;
    throw error;
  }
}
