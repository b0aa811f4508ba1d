import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createOperator } from '../../src/linalg/operator.js';
import { complete } from '../../src/linalg/task.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { Search } from '../../src/oracle/search.js';
import { boundBySplitting } from '../../src/oracle/splitting.js';
import { fewRuns } from '../support/depth.js';
import { variantInstances, variantOptimum } from './variant-instances.js';

it('gives a valid bound at every rank, under side constraints and signs', () => {
  let offers = 0;
  fc.assert(
    fc.property(variantInstances('side', 'nonnegative', 'both'), (instance) => {
      const { matrix, cardinality, side, nonnegative } = instance;
      const optimum = variantOptimum(instance);
      const options = { cardinality, side, nonnegative, gap: 1e-6, isLowRank: true };
      const workspace = Workspace.acquire();
      const operator = createOperator(workspace, matrix);
      complete(
        boundBySplitting(operator, {
          target: () => Infinity,
          searchOn: (lowRank, shift) => new Search(lowRank, { ...options, shift }),
          offer: (threshold) => {
            expect(threshold * operator.unit).toBeGreaterThanOrEqual(optimum);
            offers++;
            return true;
          },
        }),
      );
      workspace.release();
    }),
    fewRuns(1 / 4),
  );
  expect(offers).toBeGreaterThan(50);
});
