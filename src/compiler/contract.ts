/** What the compiler takes and returns. */
import type { Diagnostic } from '../dsl/diagnostic.js';
import type { SymmetricMatrix } from '../linalg/symmetric.js';
import type { ConicProblem } from '../problem/conic.js';
import type { JointProblem, RelaxedPoint, RowRelaxationProblem } from '../problem/problem.js';
import type { SparseEigenvalueProblem, SparseVector } from '../problem/problem.js';

export interface TableData {
  readonly rows: number;
  readonly columns: number;
  /** Row after row, all finite. */
  readonly entries: Float64Array;
  readonly rowNames?: readonly string[];
  readonly columnNames?: readonly string[];
}

/** The data for one parameter. A table of one row or one column also binds a vector. */
export type Binding = {
  /** For messages: a file name, or `--set k=5`. */
  readonly origin: string;
} & (
  | { readonly kind: 'scalar'; readonly value: number }
  | ({ readonly kind: 'table' } & TableData)
  | { readonly kind: 'symmetric'; readonly matrix: SymmetricMatrix; readonly names?: readonly string[] }
);

export interface CompileOptions {
  /** With `false`, even plain sparse PCA takes the general route. */
  readonly recognition?: boolean;
  /** With `false`, a `round` statement is ignored, as an export needs. */
  readonly rounding?: boolean;
}

export interface PassReport {
  readonly name: string;
  readonly effect: 'exact' | 'relaxing' | 'skipped';
  readonly summary: string;
}

/**
 * A family is a list of matrices. A variable of over four million entries is listed by its non-zeros, from 1, with
 * the members of a family one above another.
 */
export type VariableValue =
  | number
  | number[]
  | number[][]
  | number[][][]
  | { rows: number; columns: number; entries: [row: number, column: number, value: number][] };

export interface Recovered {
  /** The source model's objective at the point. */
  readonly objective: number;
  /** The source model's variables, written out on first use. */
  readonly variables: Record<string, VariableValue>;
}

/**
 * What `round` asks for: choose `count` features by the rounded vector, and take the leading eigenvector of `matrix`
 * on them. Its value, in the maximised sense, is `scale × λ + offset`, with scale > 0.
 */
export interface Rounding {
  readonly method: 'top' | 'gaussian';
  /** From 1 to the size of the matrix. */
  readonly count: number;
  readonly matrix: SymmetricMatrix;
  readonly scale: number;
  readonly offset: number;
  readonly featureNames?: readonly string[];
  /**
   * The first statement on the rounded vector alone that fails where it is 1 on these features, counted from 0, and
   * 0 elsewhere. It is named for a message, as in "the constraint budget" or "`z[3] == 0`".
   */
  readonly violated: (support: readonly number[]) => string | undefined;
}

/** What a rounding starts from. */
export interface Relaxed {
  /** The rounded vector z. */
  readonly scores: Float64Array;
  /** For `gaussian`, the symmetric matrix Z that stands for z z'. */
  readonly moments?: number[][];
}

/** For x'Ay. The features are the rows of A, and then its columns. */
export interface Sides {
  /** How many rows A has. */
  readonly rows: number;
  readonly rowNames?: readonly string[];
  readonly columnNames?: readonly string[];
}

export interface SparseEigenvalueRoute {
  readonly kind: 'sparse-eigenvalue';
  readonly reason: string;
  /** For `minimize`, the negation of the source model. */
  readonly problem: SparseEigenvalueProblem;
  readonly sense: 'maximize' | 'minimize';
  readonly featureNames?: readonly string[];
  /** Set where the problem's matrix is [[0, A], [A', 0]]. */
  readonly sides?: Sides;
  /** Maps a solution back to the source model, and throws unless it satisfies that model. */
  readonly recover: (solution: SparseVector) => Recovered;
}

export interface JointRoute {
  readonly kind: 'joint';
  readonly reason: string;
  /** For `minimize`, the negation of the source model. It has at least two components. */
  readonly problem: JointProblem;
  readonly sense: 'maximize' | 'minimize';
  readonly featureNames?: readonly string[];
  /** Maps the components, in the problem's order, back to the source model, and throws unless they satisfy it. */
  readonly recover: (components: readonly SparseVector[]) => Recovered;
}

export interface ConicRoute {
  readonly kind: 'conic';
  /** Why the sparse-eigenvalue structure was not recognised. */
  readonly reason: string;
  /** For `minimize`, the negation of the source model. A model without an objective maximises 0. */
  readonly problem: ConicProblem;
  readonly sense: 'maximize' | 'minimize';
  readonly featureNames?: readonly string[];
  readonly sides?: Sides;
  /** Maps a value for each column back to the source model, and throws unless it satisfies that model. */
  readonly recover: (point: Float64Array) => Recovered;
  readonly rounding?: Rounding;
  /** Reads any point, feasible or not. Only for a route that has a `rounding`. */
  readonly relaxedAt?: (point: Float64Array) => Relaxed;
}

export interface RowRelaxationRoute {
  readonly kind: 'row-relaxation';
  readonly reason: string;
  /** For `minimize`, the negation of the source model. Its cardinality is a whole number from 1 to the size. */
  readonly problem: RowRelaxationProblem;
  readonly sense: 'maximize' | 'minimize';
  readonly featureNames?: readonly string[];
  /** Always by `top`, with the point's z for scores. */
  readonly rounding?: Rounding;
  /** Maps a point back to the source model, and throws unless it satisfies that model. */
  readonly recover: (point: RelaxedPoint) => Recovered;
}

export interface InfeasibleRoute {
  readonly kind: 'infeasible';
  readonly reason: string;
}

export interface UnsupportedRoute {
  readonly kind: 'unsupported';
  readonly reason: string;
  readonly diagnostics: readonly Diagnostic[];
}

export type Route =
  SparseEigenvalueRoute | JointRoute | RowRelaxationRoute | ConicRoute | InfeasibleRoute | UnsupportedRoute;

export interface Compilation {
  readonly passes: readonly PassReport[];
  readonly notes: readonly string[];
  readonly route: Route;
}
