/** The checked syntax tree: names are resolved, includes are spliced in, and every expression has a type. */

export interface Source {
  /** The name that diagnostics show. */
  readonly file: string;
  readonly text: string;
}

/** The characters from `start` up to, but not including, `end`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** A length known without data, as `constant + Σ coefficient × name`; `undefined` where only the data tells. */
export type Size = { readonly constant: number; readonly terms: ReadonlyMap<string, number> } | undefined;

/** A `vector` is a column and a `row` its transpose, so that `x' * Sigma * x` is a scalar. */
export type Shape =
  | { readonly kind: 'scalar' }
  | { readonly kind: 'vector' | 'row'; readonly length: Size }
  | { readonly kind: 'matrix'; readonly rows: Size; readonly columns: Size; readonly symmetric: boolean };

/**
 * `quadratic` is a polynomial of degree two in the variables whose convexity the text alone does not settle,
 * such as `quad(x, Sigma)` or `a * b`. `cardinality` is a non-negative multiple of `card` terms plus anything convex.
 */
export type Curvature =
  'constant' | 'affine' | 'convex' | 'concave' | 'quadratic' | 'cardinality' | 'unknown';

export type Sign = 'zero' | 'nonnegative' | 'nonpositive' | 'unknown';

export type FunctionName =
  | 'sum'
  | 'dot'
  | 'trace'
  | 'diag'
  | 'abs'
  | 'square'
  | 'sqrt'
  | 'min'
  | 'max'
  | 'norm1'
  | 'norm2'
  | 'quad'
  | 'card'
  | 'eye'
  | 'chol'
  | 'lambda_max'
  | 'sparse_eig';

/** `name in from..to`, both ends included. The ends are constant, and may use earlier binders. */
export interface Binder {
  readonly span: Span;
  readonly name: string;
  readonly from: Expression;
  readonly to: Expression;
}

/** `i in 1..p, j in 1..p where i < j`. With no binders it holds a single, empty, point. */
export interface Domain {
  readonly binders: readonly Binder[];
  readonly where?: Condition;
}

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';

/** A test on constant scalars, after `where` or `if`. */
export type Condition = { readonly span: Span } & (
  | {
      readonly kind: 'compare';
      readonly operator: Comparison;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'and' | 'or'; readonly left: Condition; readonly right: Condition }
  | { readonly kind: 'not'; readonly operand: Condition }
);

/** `x[i]`, `x["alcohol"]`, `x[:]` and `x[2..k]`. Positions start at 1. */
export type Subscript = { readonly span: Span } & (
  | { readonly kind: 'position'; readonly position: Expression }
  | { readonly kind: 'label'; readonly label: string }
  | { readonly kind: 'all' }
  | { readonly kind: 'range'; readonly from: Expression; readonly to: Expression }
);

export type Role = 'parameter' | 'dimension' | 'definition' | 'variable' | 'index';

export type ExpressionForm =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string; readonly role: Role }
  /** On the name of a family, which appears nowhere else, one position takes a member. */
  | { readonly kind: 'index'; readonly target: Expression; readonly subscripts: readonly Subscript[] }
  | { readonly kind: 'negate' | 'transpose'; readonly operand: Expression }
  /** `+` and `-` broadcast a scalar; `*` scales or is the matrix product; `/` and `^` take a constant scalar. */
  | {
      readonly kind: 'binary';
      readonly operator: '+' | '-' | '*' | '/' | '^';
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'call'; readonly name: FunctionName; readonly arguments: readonly Expression[] }
  /** `sum(body for domain)`, entrywise over the domain. `min` and `max` take a scalar body. */
  | {
      readonly kind: 'reduction';
      readonly name: 'sum' | 'min' | 'max';
      readonly body: Expression;
      readonly domain: Domain;
    }
  | {
      readonly kind: 'if';
      readonly condition: Condition;
      readonly then: Expression;
      readonly otherwise: Expression;
    }
  /** `[a, x, b]`: scalars and vectors, end to end. */
  | { readonly kind: 'vector'; readonly items: readonly Expression[] }
  /** `[[U, W], [W', V]]`: a scalar is a 1 × 1 block and a vector a column. */
  | { readonly kind: 'blocks'; readonly rows: readonly (readonly Expression[])[] };

export type Expression = ExpressionForm & {
  readonly span: Span;
  readonly shape: Shape;
  readonly curvature: Curvature;
  readonly sign: Sign;
};

/** `real[m, n]` has two sizes; `symmetric[p]` and `psd[p]` have one, and are p × p. */
export interface DeclaredType {
  readonly span: Span;
  readonly base: 'real' | 'integer' | 'binary' | 'symmetric' | 'psd';
  readonly sizes: readonly Expression[];
  /** For a family of matrix variables, `var P[i in 1..n]: psd[p]`: how many there are. */
  readonly members?: Expression;
}

/** `in [lower, upper]`: constants, each a scalar or of the declared shape. `inf` is the number Infinity. */
export interface Bounds {
  readonly span: Span;
  readonly lower: Expression;
  readonly upper: Expression;
}

/** A size that is a name not seen before declares a `dimension`, which the parameter's data sets. */
export interface Parameter {
  readonly kind: 'parameter';
  readonly span: Span;
  readonly name: string;
  readonly type: DeclaredType;
  readonly bounds?: Bounds;
  readonly fallback?: Expression;
}

export interface Variable {
  readonly kind: 'variable';
  readonly span: Span;
  readonly name: string;
  readonly type: DeclaredType;
  readonly bounds?: Bounds;
}

/** `let`. One or two binders, each from 1, tabulate a scalar body as a vector or matrix. It may use variables. */
export interface Definition {
  readonly kind: 'definition';
  readonly span: Span;
  readonly name: string;
  readonly binders: readonly Binder[];
  readonly body: Expression;
}

export type Declaration = Parameter | Variable | Definition;

export interface Objective {
  readonly span: Span;
  readonly sense: 'maximize' | 'minimize';
  readonly expression: Expression;
}

/** `==`, `<=` and `>=` hold entrywise and broadcast a scalar; `>>` and `<<` are the semidefinite order. */
export interface Relation {
  readonly span: Span;
  readonly operator: '==' | '<=' | '>=' | '>>' | '<<';
  readonly left: Expression;
  readonly right: Expression;
}

/** The `z[i] == 0` before `=>`: one entry of a binary variable, and the constant that it is compared with. */
export interface Indicator {
  readonly span: Span;
  readonly entry: Expression;
  readonly value: 0 | 1;
}

/** A chain such as `a <= b <= c` is two constraints with one name. */
export interface Constraint {
  readonly span: Span;
  readonly name?: string;
  readonly lazy: boolean;
  readonly domain: Domain;
  readonly indicator?: Indicator;
  readonly relation: Relation;
}

/** `round u by top(k)` or `round u by gaussian(Z, k)`. */
export interface Rounding {
  readonly span: Span;
  readonly variable: string;
  readonly method: 'top' | 'gaussian';
  readonly arguments: readonly Expression[];
}

export interface Model {
  readonly source: Source;
  /** Each after everything that it uses. Names are unique, and no index shadows a name in scope. */
  readonly declarations: readonly Declaration[];
  /** Absent from a feasibility problem, or a fragment meant for `include`. */
  readonly objective?: Objective;
  readonly constraints: readonly Constraint[];
  readonly rounding?: Rounding;
}
