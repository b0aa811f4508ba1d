import { between, both, each, excerpt, fail, quote } from '../fault.js';
import { type Comparator, type Formula, type StatementOf, ungroup, type Word } from '../parse/tree.js';
import type { Constraint, Expression, Indicator, Relation, Span } from '../syntax.js';
import { requireHeight } from './build.js';
import type { ExpressionChecker } from './expressions.js';
import { isBinaryVariable, isConstant } from './facts.js';
import { commonShape, describe, isScalar, requireSquare } from './shapes.js';
import { literalOf } from './sizes.js';

function relationOperator({ text, span }: Word<Comparator>): Relation['operator'] {
  switch (text) {
    case '=':
      return fail('single-equals', span, '`=` defines a name; it does not compare', 'write `==`');
    case '<':
    case '>':
      return fail(
        'strict-inequality',
        span,
        `a constraint cannot be strict, as \`${text}\` is`,
        `write \`${text}=\`; between integers, also move the bound by 1`,
      );
    case '!=':
      return fail(
        'wrong-comparison',
        span,
        'a constraint cannot use `!=`',
        'for binaries write `a + b == 1`; to skip an index write `where i != j`',
      );
    case '==':
    case '<=':
    case '>=':
    case '<<':
    case '>>':
      return text;
  }
}

function checkOrder(operator: string, sides: readonly Expression[], span: Span): void {
  const matrices = sides.filter((side) => side.kind !== 'number' || side.value !== 0);
  const scalar = matrices.length === 0 ? sides[0] : matrices.find(isScalar);
  if (scalar !== undefined) {
    const help = sides.every(isScalar)
      ? `write \`${operator[0]}=\` to compare scalars`
      : `write \`${excerpt(scalar)} * eye(p)\`; only \`0\` stands for a whole matrix`;
    fail('not-square', scalar.span, `\`${operator}\` orders square matrices, but ${describe(scalar)}`, help);
  }
  for (const side of matrices) requireSquare(side, `\`${operator}\``);
  commonShape(matrices, span);
}

/** One relation for each link of a chain. */
function checkRelations(formula: Formula, checker: ExpressionChecker): Relation[] {
  const chain = ungroup(formula);
  if (chain.kind !== 'comparison') {
    const help = ['and', 'or', 'not'].includes(chain.kind)
      ? 'write one relation a line; for alternatives, use a binary variable and `=>`'
      : 'compare it with something, using `==`, `<=`, `>=`, `>>` or `<<`';
    fail('not-a-constraint', chain.span, `${quote(chain)} is not a constraint`, help);
  }
  requireHeight(chain.operators.length, chain.span);
  const [operators, sides] = both(
    () => each(chain.operators, relationOperator),
    () => checker.values(chain.operands),
  );
  return operators.map((operator, link) => {
    if (operator !== operators[0]) {
      const message = `this chain mixes \`${operators[0]}\` with \`${operator}\``;
      const help = 'a chain runs one way, as in `0 <= x <= 1`; write the relations on separate lines';
      fail('mixed-chain', chain.operators[link].span, message, help);
    }
    const [left, right] = [sides[link], sides[link + 1]];
    const span = between(chain.operands[link].span, chain.operands[link + 1].span);
    if (operator === '<<' || operator === '>>') checkOrder(operator, [left, right], span);
    else commonShape([left, right], span);
    return { span, operator, left, right };
  });
}

function checkIndicator(formula: Formula, checker: ExpressionChecker): Indicator {
  const test = ungroup(formula);
  const { span } = test;
  const help = 'write it as in `z[i] == 0 => x[i] == 0`, where `z` is a binary variable';
  if (
    test.kind !== 'comparison' ||
    test.operators.length > 1 ||
    !['=', '=='].includes(test.operators[0].text)
  ) {
    const slip = test.kind === 'comparison' ? '' : '; for "at least", write `>=`';
    fail('bad-indicator', span, `\`=>\` needs a test of a binary before it, not ${quote(test)}`, help + slip);
  }
  const [, sides] = both(
    () => relationOperator(test.operators[0]),
    () => checker.values(test.operands),
  );
  const [entry, constant] = isConstant(sides[0]) && !isConstant(sides[1]) ? sides.toReversed() : sides;
  if (!isScalar(entry) || !isBinaryVariable(entry)) {
    const advice = isConstant(entry) ? 'put a test on constants after `where`, in the indices' : help;
    fail('bad-indicator', entry.span, `${quote(entry)} is not one entry of a binary variable`, advice);
  }
  const value = literalOf(constant);
  if (value !== 0 && value !== 1) {
    fail('bad-indicator', constant.span, `a binary is compared with 0 or 1, not ${quote(constant)}`, help);
  }
  return { span, entry, value: value === 1 ? 1 : 0 };
}

/** Checks names and shapes. Convexity waits until every constraint is known. */
export function checkConstraints(
  statement: StatementOf<'constraint'>,
  checker: ExpressionChecker,
): Constraint[] {
  const { span, name, lazy, indices, premise, body } = statement;
  const [domain, [indicator, relations]] = checker.over(indices, () => {
    // In `x => 0`, the one fault is the arrow.
    if (premise && ungroup(premise).kind !== 'comparison') checkIndicator(premise, checker);
    return both(
      () => premise && checkIndicator(premise, checker),
      () => checkRelations(body, checker),
    );
  });
  const optional = { ...(name && { name: name.text }), ...(indicator && { indicator }) };
  return relations.map((relation) => ({ span, lazy, domain, relation, ...optional }));
}
