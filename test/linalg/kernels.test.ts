import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { padded, scratchLength } from '../../src/linalg/kernels.js';
import { leadingEigenpair } from '../../src/linalg/lanczos.js';
import { createOperator } from '../../src/linalg/operator.js';
import { buildRowLists } from '../../src/linalg/row-lists.js';
import { complete } from '../../src/linalg/task.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { largestEigenvalue } from '../support/enumeration.js';
import { covarianceOf, denseOf, factorModel, gramOf, smallInstances } from '../support/instances.js';

/** Each row's listed entries by column, its floor and its margin, in the data's unit. */
function listsOf(matrix, length, { instructions = 'simd', threads = 1 } = {}) {
  const workspace = Workspace.acquire(instructions);
  const operator = createOperator(workspace, matrix);
  const { header, margins } = complete(buildRowLists(operator, length, threads));
  const integers = new Int32Array(workspace.memory.buffer);
  const singles = new Float32Array(workspace.memory.buffer);
  const [values, columns, counts, floors] = integers
    .slice(header / 4 + 1, header / 4 + 5)
    .map((at) => at / 4);
  const rows = Array.from({ length: matrix.size }, (_, i) => ({
    entries: Array.from({ length: integers[counts + i] }, (_, slot) => 2 * length * i + slot).map((at) => [
      integers[columns + at],
      singles[values + at] * operator.unit,
    ]),
    floor: singles[floors + i] * operator.unit,
    margin: margins[i] * operator.unit,
  }));
  workspace.release();
  return rows;
}

describe.each(['simd', 'scalar'])('the %s kernels', (instructions) => {
  it('sum the largest weighted entries of a row, from any guess and through ties', () => {
    const entry = fc.oneof(
      fc.constantFrom(0, 1, -1, 0.1, 1 + 2 ** -40),
      fc.double({ min: -1e3, max: 1e3, noNaN: true }),
    );
    const guess = fc.double({ min: 0, noNaN: true });
    fc.assert(
      fc.property(
        fc.array(entry, { minLength: 1, maxLength: 40, size: 'max' }),
        fc.integer({ min: 1, max: 12 }),
        guess,
        fc.boolean(),
        (row, rank, start, squared) => {
          const workspace = Workspace.acquire(instructions);
          const stride = padded(row.length);
          const [matrix, weights, leads, lasts, scratch] = [
            stride * stride,
            stride,
            stride,
            stride,
            scratchLength(stride),
          ].map((length) => workspace.doubles(length));
          matrix.set(row);
          weights.fill(0.75);
          lasts[0] = Math.abs(start);
          workspace.kernels.denseRowSums(
            matrix.byteOffset,
            stride,
            row.length,
            weights.byteOffset,
            squared,
            rank,
            leads.byteOffset,
            lasts.byteOffset,
            scratch.byteOffset,
          );
          const sorted = row
            .map((value) => 0.75 * Math.abs(value) ** (squared ? 2 : 1))
            .sort((a, b) => b - a);
          for (const [found, count] of [
            [leads[0], rank - 1],
            [leads[0] + lasts[0], rank],
          ]) {
            const expected = sorted.slice(0, count).reduce((sum, value) => sum + value, 0);
            expect(found).toBeGreaterThanOrEqual(expected * (1 - 1e-14));
            expect(found).toBeLessThanOrEqual(expected * (1 + 1e-6) + 1e-40);
          }
          workspace.release();
        },
      ),
    );
  });

  it('gather a block of the covariance', () => {
    const observations = factorModel(1, 13, 20);
    const expected = covarianceOf(observations);
    const workspace = Workspace.acquire(instructions);
    const operator = createOperator(workspace, gramOf(observations));
    const features = Int32Array.of(19, 2, 3, 11, 0, 7, 8, 15, 4, 5, 6);
    const block = workspace.doubles(11 * 12);
    complete(operator.gather(features, block));
    features.forEach((row, i) =>
      features.forEach((column, j) =>
        expect(block[12 * i + j] * operator.unit).toBeCloseTo(expected[row][column], 12),
      ),
    );
  });

  it.each([
    ['observations', gramOf],
    ['a stored matrix', (observations) => denseOf(covarianceOf(observations))],
  ])('list the largest entries of each row of %s, within the margins', (_, matrixOf) => {
    const observations = factorModel(2, 11, 301).map((row) =>
      row.map((cell, j) => cell * [1, 3, 0, 1e-30][j % 4]),
    );
    const expected = covarianceOf(observations);
    const faults = listsOf(matrixOf(observations), 10, { instructions }).flatMap(
      ({ entries, floor, margin }, i) => {
        const listed = new Map(entries);
        const tenth = expected[i]
          .filter((_, j) => j !== i)
          .map(Math.abs)
          .sort((a, b) => b - a)[9];
        const wrong = expected[i].filter((entry, j) =>
          listed.has(j)
            ? Math.abs(listed.get(j) - entry) > margin
            : j !== i && Math.abs(entry) > floor + margin,
        );
        return wrong.length > 0 ||
          listed.has(i) ||
          listed.size >= 10 ||
          Math.abs(floor - tenth) > margin ||
          margin > 0.01
          ? [i]
          : [];
      },
    );
    expect(faults).toEqual([]);
  });
});

it('the lists are the same on one thread and on three', () => {
  const matrix = gramOf(factorModel(3, 200, 5000));
  const options = { instructions: 'scalar' }; // slow enough that the other threads join in
  expect(JSON.stringify(listsOf(matrix, 6, { ...options, threads: 3 }))).toBe(
    JSON.stringify(listsOf(matrix, 6)),
  );
});

it('Lanczos finds the leading eigenvalue', () => {
  const large = fc.nat().map((seed) => ({ rows: covarianceOf(factorModel(seed, 90, 70, 0)) }));
  fc.assert(
    fc.property(
      fc.oneof({ arbitrary: smallInstances, weight: 9 }, { arbitrary: large, weight: 1 }),
      ({ rows }) => {
        const unit = Math.max(...rows.flat().map(Math.abs)) || 1;
        const multiply = (vector, result) =>
          rows.forEach(
            (row, i) => (result[i] = row.reduce((sum, entry, j) => sum + (entry / unit) * vector[j], 0)),
          );
        const { value } = leadingEigenpair(
          multiply,
          Float64Array.from(rows, (_, i) => Math.cos(i * i + 1)),
          1e-12,
        );
        expect(value).toBeCloseTo(largestEigenvalue(rows) / unit, 10);
      },
    ),
  );
});
