/** What the compiler takes and returns. */
import type { Diagnostic } from '../dsl/diagnostic.js';
import type { SymmetricMatrix } from '../linalg/symmetric.js';
import type { ConicProblem } from '../problem/conic.js';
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
}

export interface PassReport {
  readonly name: string;
  readonly effect: 'exact' | 'relaxing' | 'skipped';
  readonly summary: string;
}

/** A matrix of over four million entries is listed by its non-zeros, with positions from 1. */
export type VariableValue =
  | number
  | number[]
  | number[][]
  | { rows: number; columns: number; entries: [row: number, column: number, value: number][] };

export interface Recovered {
  /** The source model's objective at the point. */
  readonly objective: number;
  /** The source model's variables, written out on first use. */
  readonly variables: Record<string, VariableValue>;
}

export interface SparseEigenvalueRoute {
  readonly kind: 'sparse-eigenvalue';
  readonly reason: string;
  /** For `minimize`, the negation of the source model. */
  readonly problem: SparseEigenvalueProblem;
  readonly sense: 'maximize' | 'minimize';
  readonly featureNames?: readonly string[];
  /** Maps a solution back to the source model, and throws unless it satisfies that model. */
  readonly recover: (solution: SparseVector) => Recovered;
}

export interface ConicRoute {
  readonly kind: 'conic';
  /** Why the sparse-eigenvalue structure was not recognised. */
  readonly reason: string;
  /** For `minimize`, the negation of the source model. A model without an objective maximises 0. */
  readonly problem: ConicProblem;
  readonly sense: 'maximize' | 'minimize';
  readonly featureNames?: readonly string[];
  /** Maps a value for each column back to the source model, and throws unless it satisfies that model. */
  readonly recover: (point: Float64Array) => Recovered;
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

export type Route = SparseEigenvalueRoute | ConicRoute | InfeasibleRoute | UnsupportedRoute;

export interface Compilation {
  readonly passes: readonly PassReport[];
  readonly notes: readonly string[];
  readonly route: Route;
}
