/** What the two recognised forms have in common. */
import type { Span } from '../../dsl/syntax.js';
import { entryOf, type SymmetricMatrix } from '../../linalg/symmetric.js';
import type { SparseVector } from '../../problem/problem.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { type Recognition, unsupported, type Verdict } from '../pass.js';
import { type Table, vectorTable } from '../scalar/table.js';
import type { Limit } from '../structure/budget.js';
import type { Candidates } from '../structure/monomial.js';
import type { Term } from '../structure/terms.js';

/** The objective as a maximisation, without its constant. */
export interface Goal {
  readonly span: Span;
  readonly terms: readonly Term[];
}

/** The goal is `scale × x'Σx + offset` for a unit x. */
export interface Reading extends Pick<Recognition, 'summary' | 'mayImprove' | 'back'> {
  readonly matrix: SymmetricMatrix;
  readonly scale: number;
  readonly offset: number;
  readonly candidates: Candidates;
  readonly budgets: readonly Limit[];
  /** The variable whose positions are the features. */
  readonly subject: Unknown;
}

export function unreadableObjective(span: Span): Verdict {
  return unsupported({
    span,
    message: 'the objective is not the variance of one component, up to a scale and a constant',
    help: 'maximize `quad(x, Sigma)`, `dot(Sigma, X)` for a psd X, or a scalar below `sparse_eig(Sigma, z)`',
  });
}

/** Refuses at the declaration of any variable that has no part in the structure. */
export function requireOnly(parts: readonly (Unknown | undefined)[], { unknowns }: Instance): void {
  const strangers = [...unknowns.values()].filter((unknown) => !parts.includes(unknown));
  if (strangers.length === 0) return;
  throw unsupported(
    ...strangers.map(({ declaration: { name, span } }) => ({
      span,
      message: `${name} is neither the component nor the one binary vector that marks its support`,
      help: `remove ${name}; or if it marks the support, make it binary, with one entry for each feature`,
    })),
  );
}

export function loadingsOf({ support, loadings }: SparseVector, size: number, length: number): Table {
  const entries = new Float64Array(size);
  support.forEach((feature, at) => (entries[feature] = length * loadings[at]));
  return vectorTable(entries);
}

/** z: 1 on the support, and on the first other features where the budget asks for more. */
export function marksOf({ support }: SparseVector, { size, count }: Candidates): Table {
  const entries = new Float64Array(size);
  for (const feature of support) entries[feature] = 1;
  for (let feature = 0, marked = support.length; marked < count.low; feature++) {
    marked += 1 - entries[feature];
    entries[feature] = 1;
  }
  return vectorTable(entries);
}

/** x'Σx, and what it would be if no terms cancelled. */
export function varianceOf(
  { support, loadings }: SparseVector,
  matrix: SymmetricMatrix,
): { value: number; magnitude: number } {
  let [value, magnitude] = [0, 0];
  if (matrix.kind === 'gram') {
    // ‖Bx‖² takes one pass over the support, where the entries of B'B take one for each of its features.
    const { depth, factor } = matrix;
    for (let t = 0; t < depth; t++) {
      let [sum, size] = [0, 0];
      for (let i = 0; i < support.length; i++) {
        const term = loadings[i] * factor[support[i] * depth + t];
        sum += term;
        size += Math.abs(term);
      }
      value += sum * sum;
      magnitude += size * size;
    }
    return { value, magnitude };
  }
  for (let i = 0; i < support.length; i++) {
    for (let j = 0; j <= i; j++) {
      const term = (i === j ? 1 : 2) * loadings[i] * loadings[j] * entryOf(matrix, support[i], support[j]);
      value += term;
      magnitude += Math.abs(term);
    }
  }
  return { value, magnitude };
}
