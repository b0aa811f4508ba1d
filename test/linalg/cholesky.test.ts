import fc from 'fast-check';
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { padded, type Instructions } from '../../src/linalg/kernels.js';
import { PositivePart } from '../../src/linalg/positive-part.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { gaussian, table } from '../support/instances.js';

const random = (seed: number, rows: number, columns: number): Matrix =>
  new Matrix(table(rows, columns, gaussian(seed)));
const gram = (factor: Matrix): Matrix => new Matrix(factor.mmul(factor.transpose()).to2DArray());
const distance = (left: Matrix, right: Matrix): number => Matrix.sub(left, right).abs().max();

/** Past two panels of the factorisation. */
const sizes = fc.integer({ min: 1, max: 18 }).map((quarter) => 4 * quarter);

describe.each<Instructions>(['simd', 'scalar'])('the %s kernels', (instructions) => {
  const workspace = Workspace.acquire(instructions);
  const { kernels } = workspace;
  const stored = (matrix: Matrix): Float64Array => {
    const entries = workspace.doubles(matrix.size);
    entries.set(matrix.to1DArray());
    return entries;
  };
  const read = (entries: Float64Array, columns: number): Matrix =>
    Matrix.from1DArray(entries.length / columns, columns, entries);
  const lowerOf = (entries: Float64Array, size: number): Matrix =>
    new Matrix(table(size, size, (i, j) => (j <= i ? entries[i * size + j] : 0)));
  const check = (size: fc.Arbitrary<number>, test: (seed: number, size: number) => void): void =>
    fc.assert(fc.property(fc.nat(), size, test), { numRuns: 20 });

  it('multiply rows', () =>
    check(sizes, (seed, size) => {
      const [left, right] = [random(seed, size, size), random(seed + 1, size, size)];
      const target = stored(left);
      kernels.rowProducts(stored(left).byteOffset, stored(right).byteOffset, size, target.byteOffset);
      expect(distance(read(target, size), left.mmul(right.transpose()))).toBeLessThan(1e-12);
    }));

  it('factorise and solve', () =>
    check(sizes, (seed, size) => {
      const matrix = gram(random(seed, size, size)).add(Matrix.eye(size));
      const factor = stored(matrix);
      expect(kernels.cholesky(factor.byteOffset, size, workspace.doubles(size).byteOffset)).toBe(0);
      const expected = new CholeskyDecomposition(matrix).lowerTriangularMatrix;
      expect(distance(lowerOf(factor, size), expected)).toBeLessThan(1e-11);

      const solution = random(seed + 1, size, 1);
      const vector = stored(matrix.mmul(solution));
      kernels.solveLower(factor.byteOffset, size, vector.byteOffset);
      kernels.solveUpper(factor.byteOffset, size, vector.byteOffset);
      expect(distance(read(vector, 1), solution)).toBeLessThan(1e-11);
    }));

  it('raise the pivots that a singular matrix lacks, and change little', () =>
    check(sizes, (seed, size) => {
      const rows = random(seed, size, 2 * size).to2DArray();
      const matrix = gram(new Matrix(rows.fill(rows[0], size / 4, size / 4 + 3)));
      const factor = stored(matrix);
      expect(kernels.cholesky(factor.byteOffset, size, workspace.doubles(size).fill(1e-8).byteOffset)).toBe(
        3,
      );
      expect(distance(gram(lowerOf(factor, size)), matrix)).toBeLessThan(1e-7);
    }));

  it('find a spectrum, with orthonormal vectors in a cluster too', () =>
    check(fc.integer({ min: 1, max: 21 }), (seed, side) => {
      const matrix = gram(random(seed, side, Math.ceil(side / 2))).sub(Matrix.eye(side));
      const entries = stored(Matrix.zeros(side, padded(side)).setSubMatrix(matrix, 0, 0));
      const values = workspace.doubles(side);
      const { header } = new PositivePart(workspace, side);
      expect(kernels.spectrum(header, entries.byteOffset, side, values.byteOffset, true)).toBe(1);
      const vectors = read(entries, padded(side)).subMatrix(0, side - 1, 0, side - 1);
      const expected = new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues;
      values.toSorted().forEach((value, at) => expect(value).toBeCloseTo(expected[at], 11));
      expect(distance(gram(vectors), Matrix.eye(side))).toBeLessThan(1e-13);
      expect(distance(vectors.mmul(matrix), Matrix.diag([...values]).mmul(vectors))).toBeLessThan(1e-12);
    }));
});
