/** The library's options and results. Results are plain data: they survive JSON unchanged. */
import type { InputOptions } from '../data/input-options.js';
import type { Alternative, Frequency } from './path/types.js';

export type { InputOptions };

/** The path of a file (`-` for standard input), or rows of numbers, with or without column names. */
export type Data =
  | string
  | readonly (readonly number[])[]
  | { readonly rows: readonly (readonly number[])[]; readonly names?: readonly string[] };

/**
 * The path of a model file or the name of a shipped model; or text, whose `file` anchors its includes. A file whose
 * name ends in .lp, .mps, .cbf or .dat-s is read in that format.
 */
export type ModelSource = string | { readonly text: string; readonly file?: string };

export type Method = 'exact' | 'greedy' | 'tpm' | 'sort' | 'swap' | 'relax';

export type BackendName = 'native' | 'highs' | 'glpk' | 'scs' | 'sdp' | 'csdp';

/** `optimal` is within the requested gap; `feasible` finished with the gap open; `limit` was stopped. */
export type Status = 'optimal' | 'feasible' | 'limit' | 'infeasible' | 'unbounded';

/** The state of a search. A figure is null where it does not exist. */
export interface Progress {
  objective: number | null;
  /** No solution is better than this. */
  bound: number | null;
  /** |bound − objective| / |bound|. */
  gap: number | null;
  /** Null where the compiler found the model infeasible. */
  sense: 'maximize' | 'minimize' | null;
  nodes: number;
  /** Since the data was in memory. */
  seconds: number;
  /** In the progress of one search among several, which one: text for people, such as `fold 2 of 5, k = 7`. */
  stage?: string;
}

/** The options that choose how a model is solved. */
export interface RouteOptions {
  /** `exact` (the default) closes the gap, `relax` rounds a relaxation, and the others are heuristics. All give a bound. */
  readonly method?: Method;
  readonly backend?: 'auto' | BackendName;
  /** False sends a sparse PCA model down the general route, like any other. */
  readonly recognition?: boolean;
  /** The cuts of Algorithm 1 and of `sparse_eig`. The default is `tree`. */
  readonly cuts?: 'tree' | 'theorem5';
  /** The most rounds of eigenvector cuts, on a back end without the semidefinite cone. No limit by default. */
  readonly rounds?: number;
}

export interface SolverOptions extends RouteOptions {
  /** The relative gap at which to stop, in [0, 1). The default is 1e-6. */
  readonly gap?: number;
  /** Seconds from the data being in memory. */
  readonly timeLimit?: number;
  /** The default is one for each core. */
  readonly threads?: number;
  /** The URL of a Redis server, as `redis://HOST:PORT`. Its workers do the jobs of a long solve, in place of threads. */
  readonly cluster?: string;
  /** For random rounding, folds and resamples: a whole number below 2³². The default is 1. */
  readonly seed?: number;
  /** Stops the search like the time limit: the promise resolves with the best answer so far. */
  readonly signal?: AbortSignal;
  /** Called a few times a second. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface FitOptions extends InputOptions, SolverOptions {
  /** The most features that a component may use, or a list with a size for each component. */
  readonly k: number | readonly number[];
  /** How many components to find. Unless `joint` is set, each is the best given those before it. */
  readonly components?: number;
  /** Finds the components together, on one support or on supports that share no feature. */
  readonly joint?: 'common' | 'disjoint';
  /** Shrinks the matrix of the observations towards a multiple of the identity, by Ledoit and Wolf's rule. */
  readonly shrink?: boolean;
  /** A path at which to save the fit for `transform`. */
  readonly save?: string;
  /** A path at which to write the fit as one self-contained HTML page, with charts. */
  readonly report?: string;
  /** A path at which to write a proof of the bound, for `verify`. A problem that has none is refused before solving. */
  readonly certificate?: string;
  /** Lists this many of the best distinct supports, for one component. */
  readonly top?: number;
  /** Adds each feature's selection frequency over this many resamples of the rows, for one component. */
  readonly bootstrap?: number;
  /** No loading may be negative. */
  readonly nonnegative?: boolean;
  /** Features that must be used, by name or by column number from 1. They count towards k. */
  readonly include?: readonly (string | number)[];
  /** Features that must not be used. */
  readonly exclude?: readonly (string | number)[];
  /** The data is any matrix, of which to choose k rows and k columns; `k` may be `[rows, columns]`. */
  readonly rectangular?: boolean;
  /** The data is a covariance or correlation matrix, not observations. */
  readonly matrix?: boolean;
  /** What to compute from observations. The default is `correlation`. */
  readonly scale?: 'correlation' | 'covariance';
}

/** Values for a model's parameters, by name. */
export interface ParameterOptions extends InputOptions {
  /** Matrices and vectors, used as they are. */
  readonly data?: Readonly<Record<string, Data>>;
  /** Observations, whose correlation matrix is the value. */
  readonly cor?: Readonly<Record<string, Data>>;
  /** Observations, whose covariance matrix is the value. */
  readonly cov?: Readonly<Record<string, Data>>;
  readonly set?: Readonly<Record<string, number>>;
}

export interface ExplainOptions extends ParameterOptions, RouteOptions {}

export interface SolveOptions extends ParameterOptions, SolverOptions, Pick<FitOptions, 'certificate'> {}

export interface ExportOptions extends ParameterOptions {
  readonly format: 'lp' | 'mps' | 'cbf' | 'dat-s';
}

export interface Exported {
  text: string;
  /** Among them, how another solver's value for the file relates to the model's objective. */
  notes: string[];
}

/** The component that a relaxation rounds to. */
export interface Rounded {
  objective: number;
  /** In column order: names, or numbers from 1 where the data has no names. */
  features: string[] | number[];
  loadings: number[];
  /** From this objective to the relaxation's bound. */
  gap: number | null;
}

/** What every answer reports. */
export interface Result extends Omit<Progress, 'stage'> {
  status: Status;
  /** `proved` by spca's own arithmetic, rounding included, or only `reported` by another solver. */
  boundKind: 'proved' | 'reported';
  /** Null where the compiler settled the model without one. */
  backend: string | null;
  method: Method;
  cuts: number;
  /** Where a back end finds the model infeasible: constraints that cannot hold together. */
  conflict?: string[];
  /** From a `round` statement, or the method `relax`. */
  rounded?: Rounded;
  /** The shipped relaxation that gave the method `relax` its bound. */
  relaxation?: string;
  /** What the user should know about how the input was read and solved. */
  notes: string[];
}

export interface Component {
  /** In column order: names, or column numbers from 1 where the data has no names. */
  features: string[] | number[];
  /** A unit vector, whose first largest entry is positive. */
  loadings: number[];
  /** Each feature's correlation with the score; null where either has no variance. */
  correlations: (number | null)[];
  /** Of the features with no loading, the ten that correlate most with the score, strongest first. */
  leftOut: { feature: string | number; correlation: number }[];
  /** Of the component's score. For a rectangular matrix, the square of the singular value. */
  variance: number;
  /** The part of it that the scores of earlier components do not explain. These add up. */
  adjustedVariance: number;
  /** What it adds to the variance within the span of the loadings. These add up too. */
  subspaceVariance: number;
  /** adjustedVariance / totalVariance; null for a matrix, zero or indefinite, where that is not a share. */
  share: number | null;
  /** With the shares of the earlier components. */
  cumulativeShare: number | null;
  /** With each earlier component: orthogonal loadings can still have correlated scores. */
  dotProducts: number[];
  scoreCorrelations: (number | null)[];
  /** After deflation: the proof that no component adds more adjusted variance to the earlier ones. */
  status?: Status;
  bound?: number | null;
  gap?: number | null;
  /** For a rectangular matrix: the chosen rows, and their unit vector. */
  rowFeatures?: string[] | number[];
  rowLoadings?: number[];
}

export interface FitResult extends Result {
  /** Empty if there is none, or the search was stopped before it had one. */
  components: Component[];
  /** The trace of the matrix; of a rectangular one, the sum of its squares. */
  totalVariance: number;
  /** With `shrink`: the weight of the identity, from 0 to 1. */
  shrinkage?: number;
  /** With `top`: the best distinct supports, the winner first. */
  top?: Alternative[];
  /** With `bootstrap`: the features that any resample selected, the most frequent first. */
  frequencies?: Frequency[];
  /** With `bootstrap`: how many resamples were finished. Only they count. */
  resamples?: number;
  scaling: Scaling;
}

/** A row's entry for a feature enters a score as (entry − mean) / deviation. */
export interface Scaling {
  /** A fit of a `matrix` knows no means, and takes rows as they are. */
  scale: 'correlation' | 'covariance' | 'matrix';
  /** Every numeric column, by name or by number from 1. */
  features: string[] | number[];
  means: number[];
  /** 1 unless the scale is `correlation`, where a constant column has 0. */
  deviations: number[];
}

/** The part of a fit that scores rows. */
export interface Scorer {
  readonly scaling: Scaling;
  readonly components: readonly Pick<Component, 'features' | 'loadings'>[];
}

/** A family is a list of matrices. A matrix of over four million entries is listed by its non-zeros, from 1. */
export type VariableValue =
  | number
  | number[]
  | number[][]
  | number[][][]
  | { rows: number; columns: number; entries: [row: number, column: number, value: number][] };

export interface SolveResult extends Result {
  /** Empty where there is no solution. */
  variables: Record<string, VariableValue>;
  /** The features of the support, in column order, where the data names them. */
  features?: string[];
}

export interface Diagnostic {
  file: string;
  /** From 1. */
  line: number;
  /** From 1. */
  column: number;
  /** A stable name for the kind of fault, such as `unknown-name`. */
  code: string;
  /** The cause. */
  message: string;
  /** What to type, or do, instead. */
  help: string;
}

export interface Explanation {
  passes: { name: string; effect: 'exact' | 'relaxing' | 'skipped'; summary: string }[];
  route: 'sparse-eigenvalue' | 'joint' | 'row-relaxation' | 'conic' | 'infeasible' | 'unsupported';
  reason: string;
  /** Null where there is nothing to solve. */
  backend: string | null;
  backendReason: string | null;
  /** The places in the model that keep it from being solved. */
  diagnostics: Diagnostic[];
  /** The parameters that had no value, and were given a made-up one. */
  standIns: string[];
  notes: string[];
}
