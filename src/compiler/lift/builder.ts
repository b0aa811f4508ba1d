/** Syntax for the rows that the lift writes. Every node points at the source text that it stands for. */
import type {
  Binder,
  Constraint,
  Curvature,
  Expression,
  ExpressionForm,
  FunctionName,
  Role,
} from '../../dsl/syntax.js';
import type { Relation, Shape, Sign, Span, Subscript } from '../../dsl/syntax.js';
import type { Unknown } from '../flatten/instance.js';

const SCALAR: Shape = { kind: 'scalar' };
export const VECTOR: Shape = { kind: 'vector', length: undefined };
export const SYMMETRIC: Shape = { kind: 'matrix', rows: undefined, columns: undefined, symmetric: true };

export class Builder {
  /** Its rows take the name given. */
  constructor(
    private readonly span: Span,
    private readonly title?: string,
  ) {}

  typed(form: ExpressionForm, curvature: Curvature, sign: Sign = 'unknown', shape = SCALAR): Expression {
    return { ...form, span: this.span, shape, curvature, sign };
  }

  number(value: number): Expression {
    const sign = value === 0 ? 'zero' : value > 0 ? 'nonnegative' : 'nonpositive';
    return this.typed({ kind: 'number', value }, 'constant', sign);
  }

  name(name: string, role: Role, shape = SCALAR): Expression {
    return this.typed(
      { kind: 'name', name, role },
      role === 'variable' ? 'affine' : 'constant',
      'unknown',
      shape,
    );
  }

  /** A vector variable, or the column of a matrix that `splitUp` has made one. */
  vector({ declaration, part }: Unknown): Expression {
    if (!part) return this.name(declaration.name, 'variable', VECTOR);
    const { span } = this;
    const shape: Shape = { kind: 'matrix', rows: undefined, columns: undefined, symmetric: false };
    return this.slice(this.name(part.whole.declaration.name, 'variable', shape), [
      { kind: 'all', span },
      { kind: 'position', span, position: this.number(part.position) },
    ]);
  }

  /** The entries of a vector from one position to another. */
  stretch(target: Expression, first: number, last: number): Expression {
    return this.slice(target, [
      { kind: 'range', span: this.span, from: this.number(first), to: this.number(last) },
    ]);
  }

  private slice(target: Expression, subscripts: readonly Subscript[]): Expression {
    return this.typed({ kind: 'index', target, subscripts }, 'affine', 'unknown', VECTOR);
  }

  row(
    binders: readonly Binder[],
    left: Expression,
    operator: Relation['operator'],
    right: Expression,
  ): Constraint {
    const { span, title: name } = this;
    return { span, name, lazy: false, domain: { binders }, relation: { span, operator, left, right } };
  }

  entry(target: Expression, ...positions: Expression[]): Expression {
    const subscripts = positions.map(
      (position) => ({ kind: 'position', span: this.span, position }) as const,
    );
    return this.typed({ kind: 'index', target, subscripts }, target.curvature);
  }

  /** A function with a scalar value, of affine arguments. */
  call(
    name: FunctionName & ('abs' | 'square' | 'dot' | 'sum' | 'trace'),
    ...operands: Expression[]
  ): Expression {
    const form = { kind: 'call', name, arguments: operands } as const;
    return name === 'abs' || name === 'square'
      ? this.typed(form, 'convex', 'nonnegative')
      : this.typed(form, 'affine');
  }

  /** A constant times an affine scalar. */
  times(left: Expression, right: Expression): Expression {
    if (left.kind === 'number' && left.value === 1) return right;
    return this.typed({ kind: 'binary', operator: '*', left, right }, 'affine');
  }

  /** An affine scalar plus anything. */
  plus(left: Expression, right: Expression): Expression {
    const curvature = right.curvature === 'constant' ? 'affine' : right.curvature;
    return this.typed({ kind: 'binary', operator: '+', left, right }, curvature);
  }

  binder(name: string, to: Expression): Binder {
    return { span: this.span, name, from: this.number(1), to };
  }
}
