/** Several components, one at a time. Each is proved to add the most adjusted variance to those before it. */
import { counted } from '../../data/wording.js';
import { deflated } from '../../linalg/deflation.js';
import { residualOf } from '../../linalg/residual.js';
import type { SymmetricMatrix } from '../../linalg/symmetric.js';
import type { SparseVector } from '../../problem/problem.js';
import type { Result } from '../types.js';

/** What deflation leaves below this share of the first variance is rounding error. */
const EXHAUSTED = 1e-11;

export interface Step {
  readonly result: Result;
  readonly vector?: SparseVector;
}

export interface Deflation {
  readonly result: Result;
  readonly steps: readonly Required<Step>[];
}

/** `solveStep` gets the matrix that is left, and the number of the step from 0. */
export async function deflate(
  whole: SymmetricMatrix,
  count: number,
  solveStep: (matrix: SymmetricMatrix, step: number) => Promise<Step>,
): Promise<Deflation> {
  const steps: Required<Step>[] = [];
  const results: Result[] = [];
  const notes: string[] = [];
  for (let matrix = whole; ;) {
    const { result, vector } = await solveStep(matrix, steps.length);
    results.push(result);
    if (!vector) break;
    const floor = EXHAUSTED * Math.abs(results[0].objective!);
    const adds = result.objective! > floor;
    if (adds || steps.length === 0) steps.push({ result, vector });
    // A search of nothing but rounding error has nothing to tell.
    else results[steps.length] = { ...result, notes: [] };
    if (!adds) {
      notes.push(
        `no variance is left to explain after ${counted(steps.length, 'component')}, so there are no more.`,
      );
      break;
    }
    if (steps.length === count) break;
    const vectors = steps.map((step) => step.vector);
    matrix = whole.kind === 'dense' && whole.radii ? residualOf(whole, vectors) : deflated(matrix, vector);
  }

  const last = results.at(-1)!;
  if (steps.length === 0) return { result: last, steps };
  const sum = (each: (result: Result) => number): number =>
    results.reduce((total, result) => total + each(result), 0);
  notes.push(
    'each bound is for one component, given those before it. The set as a whole is not proved best; --joint does that.',
  );
  const result: Result = {
    ...last,
    status: results.some(({ status }) => status === 'limit') ? 'limit' : 'feasible',
    objective: steps.reduce((total, step) => total + step.result.objective!, 0),
    bound: null,
    gap: null,
    boundKind: results.every(({ boundKind }) => boundKind === 'proved') ? 'proved' : 'reported',
    nodes: sum(({ nodes }) => nodes),
    cuts: sum(({ cuts }) => cuts),
    notes: [...new Set(results.flatMap((each) => each.notes)), ...notes],
  };
  delete result.rounded;
  return { result, steps };
}
