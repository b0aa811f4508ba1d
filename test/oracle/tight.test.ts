/** Instances with no slack, where a bound that is only slightly too low gives a wrong answer. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createOperator } from '../../src/linalg/operator.js';
import { buildRowLists } from '../../src/linalg/row-lists.js';
import { complete } from '../../src/linalg/task.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { componentOn } from '../../src/oracle/component.js';
import { Search } from '../../src/oracle/search.js';
import { spectralBound } from '../../src/oracle/spectral.js';
import { Tree } from '../../src/oracle/tree.js';
import { enumeratedOptimum } from '../support/enumeration.js';
import { covarianceOf, denseOf, factorModel, gaussian, gramOf, table } from '../support/instances.js';

function withOperator(matrix, use) {
  const workspace = Workspace.acquire();
  const result = use(createOperator(workspace, matrix));
  workspace.release();
  return result;
}

describe.each([0, 1, 3, 12])(
  'just under the optimum, a tree with lists of length %d (0: dense)',
  (length) => {
    const expectReached = (matrix, rows, cardinality) =>
      withOperator(matrix, (operator) => {
        const dense = length === 0 ? operator.size : 0;
        const lists = dense ? undefined : complete(buildRowLists(operator, length, 1));
        const tree = new Tree(operator, cardinality, lists, {
          alwaysDense: dense,
          largestDense: dense,
          matrixMemory: 1e4,
        });
        tree.start(enumeratedOptimum(rows, cardinality) / operator.unit - 1e-10);
        expect(complete(tree.advance(Infinity)).kind).toBe('reached');
      });

    it('stays open on observations', () => {
      fc.assert(
        fc.property(fc.nat(), fc.integer({ min: 2, max: 4 }), fc.nat(4), (seed, cardinality, spare) => {
          // At k = 2 Gershgorin's bound is exact, and a list of length 1 leaves every entry to its cap.
          const observations = factorModel(seed, 20, cardinality + spare, 0);
          expectReached(gramOf(observations), covarianceOf(observations), cardinality);
        }),
      );
    });

    it('stays open where the best support avoids the first branch', () => {
      fc.assert(
        fc.property(fc.nat(), (seed) => {
          // The features at −0.6 look best to a bound without signs, but the signs hold them to 1.6.
          const normal = gaussian(seed);
          const upper = table(
            7,
            7,
            (i, j) => (j < 4 ? -0.6 : i >= 4 ? 0.35 : 0.1 * normal()) + 0.02 * normal(),
          );
          const rows = table(7, 7, (i, j) => (i === j ? 1 : upper[Math.min(i, j)][Math.max(i, j)]));
          expectReached(denseOf(rows), rows, 3);
        }),
      );
    });

    it('stays open on indefinite matrices', () => {
      fc.assert(
        fc.property(fc.nat(), fc.integer({ min: 3, max: 4 }), (seed, cardinality) => {
          const upper = table(7, 7, gaussian(seed));
          const rows = table(7, 7, (i, j) => (i === j ? 0 : upper[Math.min(i, j)][Math.max(i, j)]));
          expectReached(denseOf(rows), rows, cardinality);
        }),
        { numRuns: 3 * fc.readConfigureGlobal().numRuns },
      );
    });
  },
);

it('the spectral bound does not trust a Lanczos run that missed the leading eigenvector', () => {
  const identity = denseOf(table(2, 2, (i, j) => Number(i === j)));
  const start = withOperator(identity, (operator) => componentOn(operator, [0, 1]).loadings);
  const hidden = [start[1], -start[0]];
  const matrix = denseOf(table(2, 2, (i, j) => Number(i === j) + 0.1 * (hidden[i] * hidden[j])));
  withOperator(matrix, (operator) => {
    expect(componentOn(operator, [0, 1]).value * operator.unit).toBeCloseTo(1);
    expect(complete(spectralBound(operator)) * operator.unit).toBeGreaterThanOrEqual(1.1);
  });
});

it('the bound covers the rounding in a sum over many observations', () => {
  // Equal terms round the same way, so the error grows with their number.
  const depth = 2 ** 17;
  for (const entry of [0.1, 0.3, 0.7, 1.1, 1.3]) {
    const matrix = { kind: 'gram', size: 1, depth, factor: new Float64Array(depth).fill(entry) };
    const bound = withOperator(
      matrix,
      (operator) => new Search(operator, { cardinality: 1, gap: 0 }).bound * operator.unit,
    );
    expect(bound).toBeGreaterThan(depth * entry * entry);
  }
});
