import { expect, it } from 'vitest';
import { createOperator } from '../../src/linalg/operator.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { componentOn } from '../../src/oracle/component.js';
import { subsets } from '../support/enumeration.js';
import { denseOf, table } from '../support/instances.js';

it('finds an eigenvector of plus and minus ones, on whichever features it lies', () => {
  for (const support of subsets(11, 4)) {
    const signOf = (feature) => [1, -1, -1, 1][support.indexOf(feature)] ?? 0;
    const rows = table(11, 11, (i, j) => (i === j ? 1 : (signOf(i) * signOf(j)) / 2));
    const workspace = Workspace.acquire();
    const operator = createOperator(workspace, denseOf(rows));
    expect(componentOn(operator, support).value * operator.unit).toBeCloseTo(2.5, 12);
    workspace.release();
  }
});
