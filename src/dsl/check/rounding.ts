import { both, fail } from '../fault.js';
import type { StatementOf } from '../parse/tree.js';
import type { Rounding } from '../syntax.js';
import type { ExpressionChecker } from './expressions.js';
import { isAffine, isConstant } from './facts.js';
import { describe, requireSize, requireSquare } from './shapes.js';

const USAGE = { top: 'top(k)', gaussian: 'gaussian(Z, k)' };

export function checkRounding(statement: StatementOf<'rounding'>, checker: ExpressionChecker): Rounding {
  const { name, operands, indices, span } = statement.method;
  const method = name.text;
  if (method !== 'top' && method !== 'gaussian') {
    const help = `write \`${USAGE.top}\` or \`${USAGE.gaussian}\``;
    fail('unknown-rounding', name.span, `there is no rounding method \`${method}\``, help);
  }
  const usage = `write \`round ${statement.variable.text} by ${USAGE[method]}\``;
  if (indices !== undefined || operands.length !== (method === 'top' ? 1 : 2)) {
    const needed = method === 'top' ? 'the number of entries to keep' : 'a matrix and a number of entries';
    fail('argument-count', span, `\`${method}\` takes ${needed}`, usage);
  }
  const [variable, checked] = both(
    () => checker.value({ kind: 'name', ...statement.variable }),
    () => checker.values(operands),
  );
  if (variable.kind !== 'name' || variable.role !== 'variable' || variable.shape.kind !== 'vector') {
    const message = `only a vector variable can be rounded, and \`${statement.variable.text}\` is not one`;
    fail('bad-rounding', variable.span, message, 'name one declared as in `var u: real[p] in [0, 1]`');
  }
  requireSize(checked[checked.length - 1], 'the number of entries to keep');
  if (method === 'gaussian') {
    const [covariance] = checked;
    requireSquare(covariance, '`gaussian`');
    if (isConstant(covariance) || !isAffine(covariance)) {
      const message = `\`gaussian\` samples from a matrix variable, but ${describe(covariance)} that is not one`;
      fail('bad-rounding', covariance.span, message, `${usage}, with \`Z\` declared as in \`var Z: psd[p]\``);
    }
  }
  return { span: statement.span, variable: variable.name, method, arguments: checked };
}
