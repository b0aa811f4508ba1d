/** Syntax for the rows that the lift writes. Every node points at the source text that it stands for. */
import type { Binder, Curvature, Expression, ExpressionForm, FunctionName, Role } from '../../dsl/syntax.js';
import type { Shape, Sign, Span } from '../../dsl/syntax.js';

const SCALAR: Shape = { kind: 'scalar' };

export class Builder {
  constructor(private readonly span: Span) {}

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
