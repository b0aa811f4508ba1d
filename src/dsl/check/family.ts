/** A family of matrix variables, `var P[i in 1..n]: psd[m]`, and its members `P[i]`. */
import { fail, quote } from '../fault.js';
import type { Indices, StatementOf } from '../parse/tree.js';
import type { DeclaredType, Expression, Span, Subscript } from '../syntax.js';
import { build } from './build.js';
import type { ExpressionChecker } from './expressions.js';
import { factsOf, record } from './facts.js';
import { failBareFamily } from './scope.js';
import { requireSize } from './shapes.js';
import { literalOf, valueOf } from './sizes.js';
import { checkPosition } from './subscripts.js';
import { shapeOfType } from './types.js';

/** The declared type, with its number of members. */
export function familyType(
  { kind, name }: StatementOf<'parameter' | 'variable'>,
  indices: Indices,
  type: DeclaredType,
  checker: ExpressionChecker,
): DeclaredType {
  const usage = `write it as in \`var ${name.text}[i in 1..n]: psd[p]\``;
  if (kind !== 'variable') {
    fail('bad-family', name.span, 'only a variable can be a family', 'take slices of one matrix parameter');
  }
  if (shapeOfType(type).kind !== 'matrix') {
    const help = `give the type one more size, as in \`var ${name.text}: ${type.base}[${type.sizes.length === 0 ? 'n' : 'p, n'}]\``;
    fail(
      'bad-family',
      type.span,
      `the members of a family are matrices, and ${quote(type)} is not one`,
      help,
    );
  }
  const [{ binders, where }] = checker.over(indices, () => undefined);
  const [{ from, to }, extra] = binders;
  if (extra || where || literalOf(from) !== 1) {
    fail(
      'bad-family',
      (extra ?? where ?? from).span,
      'a family has one index, from 1, and no `where`',
      usage,
    );
  }
  requireSize(to, 'the number of members');
  return { ...type, members: to };
}

/** A member has all that is known of a variable of its type. */
export function memberOf(
  family: Expression & { kind: 'name' },
  { members, ...type }: DeclaredType,
  subscripts: readonly Subscript[],
  span: Span,
): Expression {
  const [subscript, extra] = subscripts;
  if (!members || extra || subscript.kind !== 'position') failBareFamily(family.name, span);
  checkPosition(
    subscript.position,
    valueOf(members),
    family,
    `${quote(family)} has ${quote(members)} members`,
  );
  const member = build({ kind: 'index', target: family, subscripts }, span, family.shape);
  return record(member, { ...factsOf(member), type });
}
