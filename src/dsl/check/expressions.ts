import { between, both, each, fail, quote } from '../fault.js';
import { failNesting, MAX_INDICES, MAX_NESTING } from '../limits.js';
import { type Formula, type FormulaOf, type Indices, type Selector, ungroup } from '../parse/tree.js';
import { nearest } from '../spelling.js';
import type { Binder, Condition, Domain, Expression, Span, Subscript } from '../syntax.js';
import { build, conditionHeight, requireHeight } from './build.js';
import { factsOf } from './facts.js';
import { memberOf } from './family.js';
import { functions, isFunction } from './functions.js';
import { blocksShape, vectorShape } from './literals.js';
import { operatorShape } from './operators.js';
import type { Scope } from './scope.js';
import {
  commonShape,
  requireConstant,
  requireScalar,
  requireWhole,
  SCALAR,
  transposedShape,
} from './shapes.js';
import { isNonnegative, signFrom } from './signs.js';
import { indexedShape } from './subscripts.js';

/** What other languages call our functions. */
const FOREIGN_FUNCTIONS = new Map([
  ['norm', '`norm2(x)` or `norm1(x)`'],
  ['norm0', '`card(x)`'],
  ['nnz', '`card(x)`'],
  ['quad_form', '`quad(x, Sigma)`'],
  ['sum_squares', '`sum(square(x))`'],
  ['tr', '`trace(X)`'],
  ['transpose', "`X'`"],
]);

/** Turns formulas into checked expressions and conditions. */
export class ExpressionChecker {
  private nesting = 0;
  private indexCount = 0;

  constructor(private readonly scope: Scope) {}

  value(formula: Formula): Expression {
    return this.nested(formula.span, () => this.operation(formula));
  }

  values(formulas: readonly Formula[]): Expression[] {
    return each(formulas, (formula) => this.value(formula));
  }

  /** Runs `inside` with the indices in scope. */
  over<T>(indices: Indices | undefined, inside: () => T): [Domain, T] {
    const binders: Binder[] = [];
    try {
      for (const { span, name, ...ends } of indices?.ranges ?? []) {
        this.scope.requireNew(name);
        if (this.indexCount === MAX_INDICES) {
          const message = `more than ${MAX_INDICES} indices are in force here, which is the limit`;
          fail('too-deep', span, message, 'name an inner sum with `let`');
        }
        const [from, to] = each([ends.from, ends.to], (end) =>
          requireWhole(this.value(end), 'the end of a range'),
        );
        const sign = signFrom(isNonnegative(from.sign), false);
        this.scope.declare({ name, role: 'index', shape: SCALAR, sign });
        binders.push({ span, name: name.text, from, to });
        this.indexCount++;
      }
      const [where, result] = both(() => indices?.where && this.condition(indices.where), inside);
      return [where ? { binders, where } : { binders }, result];
    } finally {
      this.indexCount -= binders.length;
      for (const { name } of binders) this.scope.forget(name);
    }
  }

  private nested<T>(span: Span, step: () => T): T {
    if (this.nesting > MAX_NESTING) failNesting(span);
    this.nesting++;
    try {
      return step();
    } finally {
      this.nesting--;
    }
  }

  private operation(formula: Formula): Expression {
    const { span } = formula;
    switch (formula.kind) {
      case 'number':
        if (formula.value === Infinity) {
          fail(
            'number-too-large',
            span,
            `${quote(formula)} is too large to represent`,
            'write `inf` for infinity',
          );
        }
        return build({ kind: 'number', value: formula.value }, span, SCALAR);
      case 'name':
        return this.scope.resolve(formula);
      case 'group':
        return this.value(ungroup(formula));
      case 'negate':
      case 'transpose': {
        const operand = this.value(formula.operand);
        const shape = formula.kind === 'negate' ? operand.shape : transposedShape(operand.shape);
        return build({ kind: formula.kind, operand }, span, shape);
      }
      case 'index': {
        const written = formula.target;
        const [target, subscripts] = both(
          () => (written.kind === 'name' ? this.scope.resolve(written, true) : this.value(written)),
          () => each(formula.selectors, (selector) => this.subscript(selector)),
        );
        const { type } = factsOf(target);
        if (target.kind === 'name' && type?.members) return memberOf(target, type, subscripts, span);
        return build({ kind: 'index', target, subscripts }, span, indexedShape(target, subscripts, span));
      }
      case 'arithmetic':
        return this.values(formula.operands).reduce((left, right, position) => {
          const operator = formula.operators[position - 1].text;
          const part = between(span, formula.operands[position].span);
          return build(
            { kind: 'binary', operator, left, right },
            part,
            operatorShape(operator, left, right, part),
          );
        });
      case 'call':
        return formula.indices ? this.reduction(formula) : this.call(formula);
      case 'if': {
        const [condition, [then, otherwise]] = both(
          () => this.condition(formula.condition),
          () => this.values([formula.then, formula.otherwise]),
        );
        return build(
          { kind: 'if', condition, then, otherwise },
          span,
          commonShape([then, otherwise], span, false),
        );
      }
      case 'list':
        return this.list(formula);
      case 'string':
        return fail(
          'not-a-value',
          span,
          'a string is not a value',
          'use it as a subscript, as in `z["alcohol"]`',
        );
      case 'comparison':
      case 'and':
      case 'or':
      case 'not': {
        const help = 'write `if ... then 1 else 0` for a number, or put a constraint on a line of its own';
        return fail('not-a-value', span, `${quote(formula)} is a condition, not a value`, help);
      }
    }
  }

  private subscript({ span, from, to }: Selector): Subscript {
    if (from === undefined) return { kind: 'all', span };
    if (to !== undefined) {
      const ends = this.values([from, to]);
      return { kind: 'range', span, from: ends[0], to: ends[1] };
    }
    if (from.kind === 'string') return { kind: 'label', span, label: from.text };
    return { kind: 'position', span, position: this.value(from) };
  }

  private list({ span, items }: FormulaOf<'list'>): Expression {
    if (items.every((item) => item.kind === 'list')) {
      const rows = each(items, (row) => this.values(row.items));
      const spans = items.map((row) => row.span);
      return build({ kind: 'blocks', rows }, span, blocksShape(rows, spans));
    }
    const checked = this.values(items);
    return build({ kind: 'vector', items: checked }, span, vectorShape(checked));
  }

  private call({ span, name: word, operands }: FormulaOf<'call'>): Expression {
    const [name, checked] = both(
      () => (isFunction(word.text) ? word.text : this.failFunction(word.text, word.span)),
      () => this.values(operands),
    );
    const { arity, usage, shape } = functions[name];
    if (arity === 'one or more' ? checked.length === 0 : checked.length !== arity) {
      const message = `\`${name}\` takes ${arity} argument${arity === 1 ? '' : 's'}, but has ${checked.length}`;
      fail('argument-count', span, message, `write it as in \`${usage}\``);
    }
    return build({ kind: 'call', name, arguments: checked }, span, shape(checked, span));
  }

  private failFunction(name: string, span: Span): never {
    if (this.scope.find(name) !== undefined) {
      const help = `write \`${name}[...]\` for an entry, or \`${name} * (...)\` for a product`;
      fail('unknown-function', span, `\`${name}\` is not a function`, help);
    }
    const names = Object.keys(functions);
    const near = nearest(name, names);
    const guess = FOREIGN_FUNCTIONS.get(name) ?? (near && `\`${near}\``);
    const help = guess ? `did you mean ${guess}?` : `the functions are ${names.join(', ')}`;
    fail('unknown-function', span, `there is no function \`${name}\``, help);
  }

  private reduction({ span, name: word, operands, indices }: FormulaOf<'call'>): Expression {
    const name = word.text;
    if (!isFunction(name)) this.failFunction(name, word.span);
    if (name !== 'sum' && name !== 'min' && name !== 'max') {
      const help = `tabulate the values first, as in \`let v[i in 1..p] = ...\`, then write \`${name}(v)\``;
      fail(
        'not-a-reduction',
        word.span,
        `only \`sum\`, \`min\` and \`max\` take \`for\`, not \`${name}\``,
        help,
      );
    }
    if (operands.length !== 1) {
      const help = `write it as in \`${name}(x[i] for i in 1..p)\``;
      fail('argument-count', span, `\`${name}\` takes one expression before \`for\``, help);
    }
    const [domain, body] = this.over(indices, () => this.value(operands[0]));
    if (name !== 'sum') requireScalar(body, `the body of \`${name}\``);
    return build({ kind: 'reduction', name, body, domain }, span, body.shape);
  }

  private condition(formula: Formula): Condition {
    return this.nested(formula.span, () => {
      const inner = ungroup(formula);
      if (inner.kind === 'comparison') return joinConditions('and', this.comparisons(inner));
      if (inner.kind === 'not')
        return { kind: 'not', span: inner.span, operand: this.condition(inner.operand) };
      if (inner.kind === 'and' || inner.kind === 'or') {
        const parts = each(inner.operands, (operand) => this.condition(operand));
        return joinConditions(inner.kind, parts, inner.operands);
      }
      const help = 'compare two constants, as in `i != j`';
      return fail('not-a-condition', inner.span, `${quote(inner)} is not a condition`, help);
    });
  }

  private comparisons({ operands, operators }: FormulaOf<'comparison'>): Condition[] {
    const what = 'each side of a condition';
    const sides = each(operands, (side) => requireScalar(requireConstant(this.value(side), what), what));
    return operators.map(({ text: operator, span: place }, position) => {
      if (operator === '=')
        fail('single-equals', place, '`=` defines a name; it does not compare', 'write `==`');
      if (operator === '<<' || operator === '>>') {
        fail('wrong-comparison', place, `\`${operator}\` orders matrices`, `write \`${operator[0]}\``);
      }
      const span = between(operands[position].span, operands[position + 1].span);
      return { kind: 'compare', span, operator, left: sides[position], right: sides[position + 1] };
    });
  }
}

/** `written` gives the spans with their brackets. */
function joinConditions(
  kind: 'and' | 'or',
  parts: readonly Condition[],
  written: readonly { readonly span: Span }[] = parts,
): Condition {
  const tallest = parts.reduce((height, part) => Math.max(height, conditionHeight(part)), 0);
  requireHeight(tallest + parts.length - 1, written[0].span);
  return parts.reduce((left, right, position) => {
    return { kind, span: between(written[0].span, written[position].span), left, right };
  });
}
