import { both, fail, quote } from '../fault.js';
import type { Statement, StatementOf, Word } from '../parse/tree.js';
import type { Declaration, DeclaredType, Expression, Parameter, Shape, Source, Variable } from '../syntax.js';
import { requireHeight } from './build.js';
import type { ExpressionChecker } from './expressions.js';
import { factsOf, sameText } from './facts.js';
import { familyType } from './family.js';
import { type Scope, whereIs } from './scope.js';
import { matrix, requireScalar, requireSize, SCALAR } from './shapes.js';
import { gap, literalOf, valueOf } from './sizes.js';
import { checkBounds, checkFallback, checkType, shapeOfType, signOfType } from './types.js';

type Typed = Statement & { readonly kind: 'parameter' | 'variable' };

function sameValue(first: Expression, second: Expression): boolean {
  return sameText(first, second) || gap(valueOf(first), valueOf(second)) === 0;
}

/** `psd` is `symmetric` with one more requirement, which, like bounds, one file may give for all. */
function sameType(first: DeclaredType, second: DeclaredType): boolean {
  const [one, other] = [first, second].map(({ base }) => (base === 'psd' ? 'symmetric' : base));
  if (one !== other || first.sizes.length !== second.sizes.length) return false;
  const [count, otherCount] = [first.members, second.members];
  if (count && otherCount ? !sameValue(count, otherCount) : count !== otherCount) return false;
  return first.sizes.every((size, axis) => sameValue(size, second.sizes[axis]));
}

/** The `param`, `var` and `let` statements of a model, in order. */
export class Declarations {
  private readonly byName = new Map<string, Declaration>();
  /** The files that have declared each `param` and `var`: each file may do so once. */
  private readonly declaredIn = new Map<string, Set<Source>>();

  constructor(
    private readonly scope: Scope,
    private readonly checker: ExpressionChecker,
  ) {}

  list(): Declaration[] {
    return [...this.byName.values()];
  }

  addDefinition({ span, name, indices, body: formula }: StatementOf<'definition'>): void {
    this.scope.requireNew(name);
    const [{ binders, where }, body] = this.checker.over(indices, () => this.checker.value(formula));
    if (where !== undefined) {
      const message = 'a table has a value at every position, so it takes no `where`';
      fail('bad-table', where.span, message, `write \`if ... then ... else 0\` in the body`);
    }
    if (binders.length > 2) {
      fail('bad-table', binders[2].span, 'a table has one or two indices', 'split it into several tables');
    }
    const lengths = binders.map(({ from, to }) => {
      if (literalOf(from) !== 1) {
        fail('bad-table', from.span, 'the positions of a table start at 1', 'shift the index in the body');
      }
      const length = requireSize(to, 'the size of a table');
      if (length === undefined && valueOf(to) !== undefined) {
        const help = 'run both indices over their whole range, with `if ... then ... else 0` in the body';
        fail('bad-table', to.span, 'the rows of a table must have one length', help);
      }
      return length;
    });
    requireHeight(factsOf(body).height + 1, body.span);
    let shape: Shape = body.shape;
    if (lengths.length > 0) {
      requireScalar(body, 'each entry of a table');
      shape = lengths.length === 1 ? { kind: 'vector', length: lengths[0] } : matrix(lengths[0], lengths[1]);
    }
    this.scope.declare({ name, role: 'definition', shape, sign: body.sign, body });
    this.byName.set(name.text, { kind: 'definition', span, name: name.text, binders, body });
  }

  addTyped(statement: Typed): void {
    const { kind, span, name } = statement;
    const earlier = this.byName.get(name.text);
    const files = this.declaredIn.get(name.text) ?? new Set();
    const isShared = earlier !== undefined && earlier.kind !== 'definition' && !files.has(span.source);
    if (kind === 'parameter') this.addDimensions(statement);
    if (!isShared) this.scope.requireNew(name);

    const member = checkType(statement.type, this.checker);
    const type = statement.indices ? familyType(statement, statement.indices, member, this.checker) : member;
    const [bounds, fallback] = both(
      () => statement.bounds && checkBounds(statement.bounds, type, this.checker),
      () => statement.fallback && checkFallback(statement.fallback, type, this.checker),
    );
    const written = {
      kind,
      span,
      name: name.text,
      type,
      ...(bounds && { bounds }),
      ...(fallback && { fallback }),
    };
    const declaration = isShared ? this.merge(earlier, written, name) : written;
    this.byName.set(name.text, declaration);
    this.declaredIn.set(name.text, files.add(span.source));
    const sign = signOfType(type, declaration.bounds);
    this.scope.declare({ name, role: kind, shape: shapeOfType(type), sign, type: declaration.type });
  }

  private addDimensions({ name, type }: Typed): void {
    for (const size of type.sizes) {
      if (size.kind !== 'name' || size.text === 'inf' || size.text === name.text) continue;
      if (this.scope.find(size.text) !== undefined) continue;
      this.scope.declare({ name: size, role: 'dimension', shape: SCALAR, sign: 'nonnegative' });
    }
  }

  /** One declaration from those of two files. Bounds or a default that only one gives are kept. */
  private merge(first: Parameter | Variable, second: Parameter | Variable, name: Word): Parameter | Variable {
    const refuse = (difference: string, help: string): never => {
      const message = `\`${name.text}\` is declared at ${whereIs(first.span, name.span)} ${difference}`;
      return fail('conflicting-declaration', name.span, message, help);
    };
    if (first.kind !== second.kind || !sameType(first.type, second.type)) {
      // The two files disagree on what the name is, so its later uses cannot be judged.
      this.scope.forget(name.text);
      refuse(
        `as a ${first.type.members ? `family of ${quote(first.type.members)}` : first.kind} of type ${quote(first.type)}`,
        'declare it alike in both files, or rename one',
      );
    }
    const boundsOf = ({ bounds }: Parameter | Variable): Expression[] =>
      bounds ? [bounds.lower, bounds.upper] : [];
    const defaultOf = (declaration: Parameter | Variable): Expression[] =>
      declaration.kind === 'parameter' && declaration.fallback ? [declaration.fallback] : [];

    for (const [partsOf, what] of [
      [boundsOf, 'bounds'],
      [defaultOf, 'default'],
    ] as const) {
      const [kept, added] = [partsOf(first), partsOf(second)];
      if (kept.length > 0 && added.some((part, position) => !sameValue(part, kept[position]))) {
        refuse(
          what === 'bounds' ? 'with other bounds' : 'with another default',
          `give the ${what} in one file only`,
        );
      }
      // The merged declaration stays at the earlier place, where later names are not yet known.
      if (kept.length === 0 && added.some((part) => literalOf(part) === undefined)) {
        refuse(
          `without the ${what} given here`,
          'move this declaration above the `include`, or write numbers',
        );
      }
    }
    const type = second.type.base === 'psd' ? { ...first.type, base: second.type.base } : first.type;
    return { ...second, ...first, type };
  }
}
