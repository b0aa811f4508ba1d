import type { Diagnostic } from '../dsl/diagnostic.js';
import type { ConicProblem } from '../problem/conic.js';
import type {
  JointProblem,
  RowRelaxationProblem,
  SparseEigenvalueProblem,
  SparseVector,
} from '../problem/problem.js';
import type { InfeasibleRoute, PassReport, Sides, UnsupportedRoute } from './contract.js';
import type { Instance } from './flatten/instance.js';
import type { Point } from './scalar/table.js';

export interface Pass<Result extends Step> {
  readonly name: string;
  /** An exact pass keeps the optimal value. A relaxing one keeps only a bound on it. */
  readonly effect: 'exact' | 'relaxing';
  /** Pure. Throws a `Verdict` where it refuses the model, or finds it infeasible. */
  readonly apply: (instance: Instance) => Result;
}

export interface Recognition {
  readonly kind: 'recognised';
  readonly summary: string;
  readonly notes: readonly string[];
  readonly problem: SparseEigenvalueProblem | JointProblem;
  readonly featureNames?: readonly string[];
  /** Set where the objective is λmax on the support, which a vector on that support may fall short of. */
  readonly mayImprove: boolean;
  readonly back: (components: readonly SparseVector[]) => Point;
}

export interface RowRecognition {
  readonly kind: 'recognised';
  readonly summary: string;
  readonly problem: RowRelaxationProblem;
}

export interface Lowering {
  readonly kind: 'lowered';
  readonly summary: string;
  readonly notes: readonly string[];
  readonly problem: ConicProblem;
  /** From a value for each column to a point of the model. */
  readonly back: (values: Float64Array) => Point;
  /** The same, with the values left as they are. */
  readonly read: (values: Float64Array) => Point;
}

export interface Rewrite {
  readonly instance: Instance;
  /** From a point of the new model to a point of the old. */
  readonly back: (point: Point) => Point;
}

export interface Rewritten extends Rewrite {
  readonly kind: 'rewritten';
  readonly summary: string;
  /** The new matrices that stand for x x' with x >= 0. No row of `instance` says so, since no convex one can. */
  readonly nonnegative: readonly string[];
  /** Set for x'Ay, whose way back can improve on a vector that is not the best on its support. */
  readonly sides?: Sides;
  /** The same for a general solver: with valid rows that tighten its relaxations, and a way back from any point. */
  readonly forSolver: () => Rewrite & { readonly relaxation?: PassReport };
}

export interface Skipped {
  readonly kind: 'skipped';
  readonly summary: string;
}

export type Step = Skipped | Rewritten | Recognition | RowRecognition | Lowering;

export class Verdict extends Error {
  override readonly name = 'Verdict';

  constructor(readonly route: InfeasibleRoute | UnsupportedRoute) {
    super(route.reason);
  }
}

export function infeasible(reason: string): Verdict {
  return new Verdict({ kind: 'infeasible', reason });
}

export function unsupported(...causes: readonly (Omit<Diagnostic, 'code'> & { code?: string })[]): Verdict {
  const diagnostics = causes.map((cause) => ({ code: 'unsupported-model', ...cause }));
  return new Verdict({ kind: 'unsupported', reason: causes[0].message, diagnostics });
}
