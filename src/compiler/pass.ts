import type { Diagnostic } from '../dsl/diagnostic.js';
import type { SparseEigenvalueProblem, SparseVector } from '../problem/problem.js';
import type { InfeasibleRoute, UnsupportedRoute } from './contract.js';
import type { Instance } from './flatten/instance.js';
import type { Point } from './scalar/table.js';

export interface Pass {
  readonly name: string;
  /** An exact pass keeps the optimal value. A relaxing one keeps only a bound on it. */
  readonly effect: 'exact' | 'relaxing';
  /** Pure. Throws a `Verdict` where compilation ends without a problem to solve. */
  readonly apply: (instance: Instance) => Step;
}

export interface Recognition {
  readonly kind: 'recognised';
  readonly summary: string;
  readonly notes: readonly string[];
  readonly problem: SparseEigenvalueProblem;
  readonly featureNames?: readonly string[];
  /** Set where the objective is λmax on the support, which a vector on that support may fall short of. */
  readonly mayImprove: boolean;
  readonly back: (solution: SparseVector) => Point;
}

export type Step =
  | { readonly kind: 'skipped'; readonly summary: string }
  | {
      readonly kind: 'rewritten';
      readonly summary: string;
      readonly instance: Instance;
      /** From a point of the new model to a point of the old. */
      readonly back: (point: Point) => Point;
    }
  | Recognition;

export class Verdict extends Error {
  override readonly name = 'Verdict';

  constructor(readonly route: InfeasibleRoute | UnsupportedRoute) {
    super(route.reason);
  }
}

export function infeasible(reason: string): Verdict {
  return new Verdict({ kind: 'infeasible', reason });
}

export function unsupported(...causes: readonly Omit<Diagnostic, 'code'>[]): Verdict {
  const diagnostics = causes.map((cause) => ({ code: 'unsupported-model', ...cause }));
  return new Verdict({ kind: 'unsupported', reason: causes[0].message, diagnostics });
}
