/** A new model in the making: the source, less its vectors and all that mentions them, plus what takes their place. */
import type { Constraint, Declaration, DeclaredType, Expression, Model, Span } from '../../dsl/syntax.js';
import type { SymmetricMatrix } from '../../linalg/symmetric.js';
import { type Instance, instantiate } from '../flatten/instance.js';
import type { Row } from '../flatten/rows.js';
import { mentions } from '../mentions.js';
import { symmetricTable, type Table, vectorTable } from '../scalar/table.js';
import type { Limit } from '../structure/budget.js';
import { Builder, SYMMETRIC, VECTOR } from './builder.js';
import type { NaturalForm, Vector } from './natural-form.js';

export class Draft {
  private readonly declarations: Declaration[];
  private readonly values: Map<string, number | Table>;
  private readonly taken: Set<string>;
  private readonly span: Span;

  constructor(
    private readonly source: Instance,
    private readonly form: NaturalForm,
  ) {
    const { model, data } = source;
    const isKept = (declaration: Declaration): boolean => {
      const used =
        declaration.kind === 'definition' ? mentions(model, [declaration.body]) : new Set([declaration]);
      return !form.variables.some((variable) => used.has(variable));
    };
    this.declarations = model.declarations.filter(isKept);
    this.values = new Map(data.values);
    this.taken = new Set([...model.declarations.map(({ name }) => name), ...data.values.keys()]);
    this.span = form.variables[0].span;
  }

  /** A name that clashes with nothing declared. The lift's indices stay inside its own rows. */
  fresh(wanted: string): string {
    let name = wanted;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${wanted}${suffix}`;
    this.taken.add(name);
    return name;
  }

  variable(name: string, base: DeclaredType['base'], size: Expression): Expression {
    const { span } = this;
    this.declarations.push({ kind: 'variable', span, name, type: { span, base, sizes: [size] } });
    return new Builder(span).name(name, 'variable', base === 'psd' ? SYMMETRIC : VECTOR);
  }

  /** The parameter that holds this matrix: one of the source model's, or else a new one. */
  parameter(matrix: SymmetricMatrix, size: Expression): Expression {
    const { span, values } = this;
    const given = [...values].find(([, value]) => typeof value !== 'number' && value.symmetric === matrix);
    const name = given?.[0] ?? this.fresh('W');
    if (!given) {
      values.set(name, symmetricTable(matrix));
      this.declarations.push({
        kind: 'parameter',
        span,
        name,
        type: { span, base: 'symmetric', sizes: [size] },
      });
    }
    return new Builder(span).name(name, 'parameter', SYMMETRIC);
  }

  /** A new parameter that holds this vector. */
  private constant(wanted: string, entries: Float64Array): Expression {
    const [{ span }, name] = [this, this.fresh(wanted)];
    const build = new Builder(span);
    const type = { span, base: 'real', sizes: [build.number(entries.length)] } as const;
    this.values.set(name, vectorTable(entries));
    this.declarations.push({ kind: 'parameter', span, name, type });
    return build.name(name, 'parameter', VECTOR);
  }

  /** The rows that keep a marker at 0 where the vector's loadings are fixed at 0. */
  zeroRows({ zeros, candidates: { size } }: Vector, marks: Expression): Constraint[] {
    return zeros.map(({ row, features }) => {
      const [build, index, isFixed] = [builderFor(row), this.fresh('f'), new Float64Array(size)];
      for (const feature of features) isFixed[feature] = 1;
      const i = build.name(index, 'index');
      const left = build.entry(this.constant('fixed', isFixed), i);
      const where = {
        span: row.span,
        kind: 'compare',
        operator: '==',
        left,
        right: build.number(1),
      } as const;
      const domain = { binders: [build.binder(index, build.number(size))], where };
      return { ...build.row([], build.entry(marks, i), '==', build.number(0)), domain };
    });
  }

  /** X a = 0 for each equation a'x = 0. */
  equationRows({ equations }: Vector, X: Expression): Constraint[] {
    return equations.map(({ row, normal }) => {
      const [build, right] = [builderFor(row), this.constant('a', normal)];
      const product = build.typed(
        { kind: 'binary', operator: '*', left: X, right },
        'affine',
        'unknown',
        VECTOR,
      );
      return build.row([], product, '==', build.number(0));
    });
  }

  /** Turns a variable into a name for an expression, so that the statements on it can stay as they are. */
  redefine(variable: Declaration, body: Expression): void {
    const { span, name } = variable;
    this.declarations.splice(this.declarations.indexOf(variable), 1);
    this.declarations.push({ kind: 'definition', span, name, binders: [], body });
  }

  /** With these terms for the objective's products, and these rows ahead of the source's own. */
  instance(
    terms: readonly Expression[],
    rows: readonly Constraint[],
    last: readonly Constraint[] = [],
  ): Instance {
    const { model, data } = this.source;
    const { objective, constant, rest } = this.form.quadratic;
    const build = new Builder(objective.span);
    const summands = [...terms, ...(constant === 0 ? [] : [build.number(constant)]), ...(rest ? [rest] : [])];
    const kept = model.constraints.filter((constraint) => !this.form.replaced.has(constraint));
    const rewritten: Model = {
      ...model,
      declarations: this.declarations,
      objective: { ...objective, expression: summands.reduce((sum, term) => build.plus(sum, term)) },
      constraints: [...rows, ...kept, ...last],
    };
    return instantiate(rewritten, { ...data, values: this.values });
  }
}

/** Writes rows with the span and the name of the row that they replace. */
export function builderFor({ span, origin }: Row): Builder {
  return new Builder(span, 'relation' in origin ? origin.name : undefined);
}

export function limitRow({ row, low, high }: Limit, total: (build: Builder) => Expression): Constraint {
  const build = builderFor(row);
  const operator = row.relation === 'zero' ? '==' : low === -Infinity ? '<=' : '>=';
  return build.row([], total(build), operator, build.number(operator === '>=' ? low : high));
}
