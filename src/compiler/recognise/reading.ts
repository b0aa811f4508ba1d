/** What the recognised forms have in common. */
import type { Span } from '../../dsl/syntax.js';
import { entryOf, type SymmetricMatrix } from '../../linalg/symmetric.js';
import type {
  JointProblem,
  SideConstraints,
  SparseEigenvalueProblem,
  SparseVector,
} from '../../problem/problem.js';
import { startOf } from '../bind/data.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { type Recognition, unsupported, type Verdict } from '../pass.js';
import { valueOf } from '../scalar/evaluate.js';
import { absolute } from '../scalar/interval.js';
import { symmetricTable, type Table, vectorTable } from '../scalar/table.js';
import type { Limit } from '../structure/budget.js';
import { negated, separate, type Term, termsOf } from '../structure/terms.js';

/** The objective as a maximisation. */
export interface Goal {
  readonly span: Span;
  /** Those that have variables. */
  readonly terms: readonly Term[];
  readonly constant: number;
}

export function goalOf({ model, objective }: Instance): Goal {
  if (!model.objective || !objective) {
    const help = 'add one, such as `maximize quad(x, Sigma)`';
    throw unsupported({ span: startOf(model), message: 'the model has no objective', help });
  }
  const { span, sense } = model.objective;
  const written = termsOf(objective);
  if (!written) throw unreadableObjective(span);
  const { varying, constant } = separate(sense === 'maximize' ? written : negated(written));
  return { span, terms: varying, constant: valueOf(constant) + 0 };
}

/** `cardinality` counts the features of all the components. */
export function requireComputable(
  problem: Pick<SparseEigenvalueProblem, 'matrix' | 'cardinality' | 'scale' | 'offset'>,
  span: Span,
): void {
  const { matrix, cardinality, scale, offset } = problem;
  if (!(scale > 0 && Number.isFinite(scale) && Number.isFinite(offset))) {
    const message = "the objective's constants are too large or too small to compute with";
    throw unsupported({ span, message, help: 'scale them toward 1' });
  }
  const everywhere = { low: 1, high: matrix.size };
  const largest = absolute(symmetricTable(matrix).over(everywhere, everywhere)).high;
  // With ‖X‖₁ <= k, as for x x' on k features, ⟨Σ, X⟩ is at most k times the largest entry.
  if (!Number.isFinite(cardinality * largest * scale + Math.abs(offset))) {
    const message = 'with this data the objective may be too large for double precision';
    throw unsupported({ span, message, help: 'scale the data or the objective down' });
  }
}

/** The goal is `scale × Σ x_t'Σx_t + offset`, for a unit x_t with each of the cardinalities. */
export interface Reading extends Pick<Recognition, 'summary' | 'notes' | 'mayImprove' | 'back'> {
  readonly matrix: SymmetricMatrix;
  readonly scale: number;
  readonly offset: number;
  readonly cardinalities: readonly number[];
  /** Set where there are several components. */
  readonly supports?: JointProblem['supports'];
  readonly side?: SideConstraints;
  /** Every limit on a count of features. */
  readonly budgets: readonly Limit[];
  /** The variables that stand for the components. Their positions are the features. */
  readonly subjects: readonly Unknown[];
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
      message: `${name} is neither a component nor a binary variable that chooses its support`,
      help: `remove ${name}; or if it marks the support, make it binary, with one entry for each feature`,
    })),
  );
}

export function loadingsOf({ support, loadings }: SparseVector, size: number, length: number): Table {
  const entries = new Float64Array(size);
  support.forEach((feature, at) => (entries[feature] = length * loadings[at]));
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
