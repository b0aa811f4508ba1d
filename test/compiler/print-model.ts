import { textOf } from '../../src/dsl/diagnostic.js';
import type { Condition, Constraint, Declaration, Domain, Expression, Model } from '../../src/dsl/syntax.js';

/** Enough of the language to print what the lift writes. Any other node is shown by its source text. */
export function printModel({ declarations, objective, constraints }: Model): string {
  const goal = objective ? [`${objective.sense} ${print(objective.expression)}`] : [];
  return [
    ...declarations.map(printDeclaration),
    ...goal,
    'subject to',
    ...constraints.map(printConstraint),
  ].join('\n');
}

function printDeclaration(declaration: Declaration): string {
  if (declaration.kind === 'definition') return textOf(declaration.span);
  const { kind, name, type, bounds } = declaration;
  const sizes = type.sizes.length > 0 ? `[${type.sizes.map(print).join(', ')}]` : '';
  const range = bounds ? ` in [${print(bounds.lower)}, ${print(bounds.upper)}]` : '';
  return `${kind === 'parameter' ? 'param' : 'var'} ${name}: ${type.base}${sizes}${range}`;
}

function printConstraint({ name, domain, relation: { left, operator, right } }: Constraint): string {
  const label = `${name ?? ''}${domain.binders.length > 0 ? `[${printDomain(domain)}]` : ''}`;
  return `${label && `${label}: `}${print(left)} ${operator} ${print(right)}`;
}

function printDomain({ binders }: Domain): string {
  return binders.map(({ name, from, to }) => `${name} in ${print(from)}..${print(to)}`).join(', ');
}

function printCondition(condition: Condition): string {
  if (condition.kind !== 'compare') return textOf(condition.span);
  return `${print(condition.left)} ${condition.operator} ${print(condition.right)}`;
}

function print(expression: Expression): string {
  const operand = (part: Expression) =>
    ['binary', 'if'].includes(part.kind) ? `(${print(part)})` : print(part);
  switch (expression.kind) {
    case 'number':
      return String(expression.value);
    case 'name':
      return expression.name;
    case 'index': {
      const subscripts = expression.subscripts.map((at) =>
        at.kind === 'position' ? print(at.position) : textOf(at.span),
      );
      return `${print(expression.target)}[${subscripts.join(', ')}]`;
    }
    case 'negate':
      return `-${operand(expression.operand)}`;
    case 'binary':
      return `${operand(expression.left)} ${expression.operator} ${operand(expression.right)}`;
    case 'call':
      return `${expression.name}(${expression.arguments.map(print).join(', ')})`;
    case 'reduction':
      return `${expression.name}(${print(expression.body)} for ${printDomain(expression.domain)})`;
    case 'if':
      return `if ${printCondition(expression.condition)} then ${print(expression.then)} else ${print(expression.otherwise)}`;
    default:
      return textOf(expression.span);
  }
}
