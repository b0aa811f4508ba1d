/** What the checker knows of an expression beyond what the syntax tree records. */
import { textOf } from '../diagnostic.js';
import type { DeclaredType, Expression, Sign, Size, Span } from '../syntax.js';

/** A term that is not affine. An expression is a sum of such terms and an affine part. */
export interface Bend {
  /**
   * `curve` and `square` are convex before any sign. `form` is a quadratic that some data makes convex, and
   * `cross` a product of unrelated factors, which none does.
   */
  readonly kind: 'curve' | 'square' | 'form' | 'cross' | 'cardinality';
  /** Whether it enters the sum with a positive weight. */
  readonly upward: boolean;
  readonly origin: Expression;
  readonly variables: ReadonlySet<string>;
  /** Whether it is a polynomial of degree two. */
  readonly polynomial: boolean;
  /** Whether it is written as a product, whose convexity the compiler settles. */
  readonly product: boolean;
  /** What it measures of real vector or matrix variables: single squares, a length, or an inner product. */
  readonly measure?: 'entries' | 'length' | 'angle';
  /** A factor of unknown sign on which `upward` rests. */
  readonly assumed?: Expression;
}

export interface Terms {
  readonly variables: ReadonlySet<string>;
  /** Whether the affine part has variables. */
  readonly linear: boolean;
  readonly bends: readonly Bend[];
}

export interface Facts {
  readonly terms: Terms;
  /** The sign if every constant of unknown sign is non-negative. */
  readonly likelySign: Sign;
  /** A constant scalar as a linear form in the parameters and indices. */
  readonly value: Size;
  readonly height: number;
  /** For a name: its declared type, or the body of its `let`. */
  readonly type?: DeclaredType;
  readonly body?: Expression;
}

const known = new WeakMap<Expression, Facts>();

export function record(expression: Expression, facts: Facts): Expression {
  known.set(expression, facts);
  return expression;
}

export function factsOf(expression: Expression): Facts {
  const facts = known.get(expression);
  if (facts === undefined) throw new Error(`${textOf(expression.span)} was not built by the checker`);
  return facts;
}

export function isConstant({ curvature }: Expression): boolean {
  return curvature === 'constant';
}

export function isAffine({ curvature }: Expression): boolean {
  return curvature === 'constant' || curvature === 'affine';
}

/** Looks through scalar `let`s and those that only name an expression; a table stays a name. */
export function unfold(expression: Expression): Expression {
  const { body } = factsOf(expression);
  return body?.shape.kind === expression.shape.kind ? unfold(body) : expression;
}

/** Whether two pieces of text differ in blanks at most. */
export function sameText(first: { readonly span: Span }, second: { readonly span: Span }): boolean {
  const squeeze = ({ source, start, end }: Span): string =>
    source.text.slice(start, end).replace(/("(?:[^"\\]|\\.)*")|\s+|#.*/g, '$1');
  return squeeze(first.span) === squeeze(second.span);
}

/** Whether two expressions of one scope are evidently equal. */
export function same(first: Expression, second: Expression): boolean {
  return first.shape.kind === second.shape.kind && sameText(unfold(first), unfold(second));
}

/** Whether `first` is written as the transpose of `second`. */
export function transposes(first: Expression, second: Expression): boolean {
  const outer = unfold(first);
  return outer.kind === 'transpose' && same(outer.operand, second);
}

export function mirrored(first: Expression, second: Expression): boolean {
  return transposes(first, second) || transposes(second, first);
}

export function isSemidefinite(expression: Expression): boolean {
  const matrix = unfold(expression);
  return factsOf(matrix).type?.base === 'psd' || (matrix.kind === 'call' && matrix.name === 'eye');
}

/** Whether an expression is a binary variable, or an entry or a slice of one. */
export function isBinaryVariable(expression: Expression): boolean {
  const part = unfold(expression);
  const whole = part.kind === 'index' ? unfold(part.target) : part;
  return !isConstant(whole) && factsOf(whole).type?.base === 'binary';
}
