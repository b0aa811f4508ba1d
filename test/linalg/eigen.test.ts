import { EigenvalueDecomposition, Matrix, QrDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import type { Instructions } from '../../src/linalg/kernels.js';
import { PositivePart } from '../../src/linalg/positive-part.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { gaussian, table } from '../support/instances.js';

const packed = (matrix: Matrix): number[] =>
  matrix.to2DArray().flatMap((row, i) => row.slice(0, i + 1).map((x, j) => (j < i ? Math.SQRT2 * x : x)));

const composed = (basis: Matrix, values: number[]): Matrix =>
  basis.mmul(Matrix.diag(values)).mmul(basis.transpose());

const clipped = (values: number[]): number[] => values.map((value) => Math.max(value, 0));

const SPECTRA: Record<string, (i: number, side: number) => number> = {
  'one positive eigenvalue': (i) => (i === 0 ? 3 : -1 - i),
  'one negative eigenvalue': (i) => (i === 0 ? -3 : 1 + i),
  'two repeated eigenvalues': (i) => (i % 2 ? 1 : -1),
  'tight clusters': (i) => (i % 3 ? -1 : 1) + 1e-13 * i,
  'a cluster around zero': (i, side) => (i === 0 ? 1 : 1e-12 * (i - side / 2)),
  'graded eigenvalues': (i) => (-0.3) ** i,
  'huge eigenvalues': (i) => 1e200 * (i - 1.5),
  'tiny eigenvalues': (i) => 1e-200 * (i - 1.5),
  'only zeros': () => 0,
};

describe.each<Instructions>(['simd', 'scalar'])('the positive part on the %s kernels', (instructions) => {
  function positivePartOf(matrix: Matrix): number[] | undefined {
    const workspace = Workspace.acquire(instructions);
    const entries = packed(matrix);
    const triangle = workspace.doubles(entries.length);
    triangle.set(entries);
    const { byteOffset } = triangle;
    const isDone = new PositivePart(workspace, matrix.rows).write(byteOffset, matrix.rows, byteOffset);
    const result = isDone ? [...triangle] : undefined;
    workspace.release();
    return result;
  }

  function expectPositivePart(matrix: Matrix, truth: Matrix): void {
    const result = positivePartOf(matrix)!;
    const error = Math.max(...packed(truth).map((entry, at) => Math.abs(entry - result[at])));
    expect(error).toBeLessThanOrEqual(1e-13 * matrix.clone().abs().max());
  }

  it.each(Object.keys(SPECTRA))('is exact with %s', (name) => {
    for (const side of [1, 2, 3, 4, 7, 18, 41]) {
      const basis = new QrDecomposition(new Matrix(table(side, side, gaussian(side)))).orthogonalMatrix;
      const values = Array.from({ length: side }, (_, i) => SPECTRA[name](i, side));
      expectPositivePart(composed(basis, values), composed(basis, clipped(values)));
    }
  });

  it.each<[string, (i: number, j: number) => number]>([
    ['a diagonal matrix', (i, j) => (i === j ? i - 8 : 0)],
    ["Wilkinson's matrix", (i, j) => (i === j ? Math.abs(i - 10) - 5 : Number(Math.abs(i - j) === 1))],
    ['an arrow', (i, j) => Number((i === 0) !== (j === 0))],
    ['blocks and empty rows', (i, j) => (i % 3 === j % 3 && i % 3 > 0 ? Math.cos(i * j) : 0)],
  ])('agrees with ml-matrix on %s', (_, entry) => {
    const matrix = new Matrix(table(21, 21, entry));
    const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(matrix);
    expectPositivePart(matrix, composed(eigenvectorMatrix, clipped(realEigenvalues)));
  });

  it.each([NaN, Infinity])('refuses %f', (entry) => {
    expect(positivePartOf(Matrix.diag([1, entry, 2]))).toBeUndefined();
  });
});
