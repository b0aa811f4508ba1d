/** A component in the units of the problem that it belongs to. */
import { createOperator, type Operator } from '../linalg/operator.js';
import { Workspace } from '../linalg/workspace.js';
import { finalize, type Component } from '../oracle/component.js';
import type { SparseEigenvalueProblem } from '../problem/problem.js';
import type { Outcome } from '../problem/result.js';

export type Valued = Required<Pick<Outcome, 'solution' | 'objective'>>;

/** Converges and values the component that `find` picks, if it picks one. */
export function valuedComponent(
  { matrix, scale, offset }: Pick<SparseEigenvalueProblem, 'matrix' | 'scale' | 'offset'>,
  find: (operator: Operator) => Component | undefined,
): Valued | undefined {
  const workspace = Workspace.acquire();
  try {
    const operator = createOperator(workspace, matrix);
    const found = find(operator);
    if (!found) return undefined;
    const { support, loadings, value } = finalize(operator, found);
    return {
      solution: { support: [...support], loadings: [...loadings] },
      objective: value * operator.unit * scale + offset,
    };
  } finally {
    workspace.release();
  }
}
