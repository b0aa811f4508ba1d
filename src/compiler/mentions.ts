/** Which declarations a piece of syntax uses, directly or through a `let`. */
import type { Binder, Condition, Constraint, Declaration, Domain, Expression } from '../dsl/syntax.js';
import type { Model, Subscript } from '../dsl/syntax.js';

export function mentions(model: Model, expressions: readonly Expression[]): Set<Declaration> {
  const found = new Set<Declaration>();
  const visit = (expression: Expression): void => {
    partsOf(expression).forEach(visit);
    if (expression.kind !== 'name') return;
    const declaration = model.declarations.find(({ name }) => name === expression.name);
    if (!declaration || expression.role === 'index' || found.has(declaration)) return;
    found.add(declaration);
    if (declaration.kind === 'definition') visit(declaration.body);
  };
  expressions.forEach(visit);
  return found;
}

export function expressionsOf({ domain, indicator, relation }: Constraint): Expression[] {
  return [...domainParts(domain), ...(indicator ? [indicator.entry] : []), relation.left, relation.right];
}

/** The strings that the model's definitions, objective and constraints use as subscripts. */
export function labelsIn({ declarations, objective, constraints }: Model): string[] {
  const within = (expression: Expression): string[] => [
    ...(expression.kind === 'index' ? expression.subscripts : []).flatMap((subscript) =>
      subscript.kind === 'label' ? [subscript.label] : [],
    ),
    ...partsOf(expression).flatMap(within),
  ];
  const bodies = declarations.flatMap((declaration) =>
    declaration.kind === 'definition' ? [declaration.body] : [],
  );
  const expressions = [
    ...bodies,
    ...(objective ? [objective.expression] : []),
    ...constraints.flatMap(expressionsOf),
  ];
  return [...new Set(expressions.flatMap(within))];
}

function partsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'number':
    case 'name':
      return [];
    case 'index':
      return [expression.target, ...expression.subscripts.flatMap(subscriptParts)];
    case 'negate':
    case 'transpose':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'call':
      return expression.arguments;
    case 'reduction':
      return [expression.body, ...domainParts(expression.domain)];
    case 'if':
      return [...conditionParts(expression.condition), expression.then, expression.otherwise];
    case 'vector':
      return expression.items;
    case 'blocks':
      return expression.rows.flat();
  }
}

function ends({ from, to }: Pick<Binder, 'from' | 'to'>): Expression[] {
  return [from, to];
}

function subscriptParts(subscript: Subscript): Expression[] {
  return subscript.kind === 'position'
    ? [subscript.position]
    : subscript.kind === 'range'
      ? ends(subscript)
      : [];
}

function domainParts({ binders, where }: Domain): Expression[] {
  return [...binders.flatMap(ends), ...(where ? conditionParts(where) : [])];
}

function conditionParts(condition: Condition): Expression[] {
  if (condition.kind === 'not') return conditionParts(condition.operand);
  if (condition.kind === 'compare') return [condition.left, condition.right];
  return [condition.left, condition.right].flatMap(conditionParts);
}
