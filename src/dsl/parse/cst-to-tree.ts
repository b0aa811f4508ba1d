import type { CstNode, IToken } from 'chevrotain';
import { between, fail } from '../fault.js';
import type { Source, Span } from '../syntax.js';
import { is, Maximize, spanOf } from './tokens.js';
import type { Arithmetic, Comparator, Formula, FormulaOf, Indices, Statement, Word } from './tree.js';

function nodes(parent: CstNode, rule: string): CstNode[] {
  return (parent.children[rule] as CstNode[] | undefined) ?? [];
}

function tokens(parent: CstNode, type: string): IToken[] {
  return (parent.children[type] as IToken[] | undefined) ?? [];
}

function optional<T>(parent: CstNode, rule: string, convert: (node: CstNode) => T): T | undefined {
  return nodes(parent, rule).map(convert).at(0);
}

/** Converts the concrete tree of a statement that parsed without error. Methods are named after rules. */
export class TreeBuilder {
  constructor(private readonly source: Source) {}

  statement(parent: CstNode): Statement {
    const node = Object.values(parent.children)[0][0] as CstNode;
    const span = this.span(node);
    const formulas = nodes(node, 'formula').map((child) => this.formula(child));
    const indices = optional(node, 'indices', (child) => this.indices(child));
    const name = this.words(node, 'Name').at(0);
    switch (node.name) {
      case 'include':
        return { kind: 'include', span, path: this.string(tokens(node, 'Text')[0]) };
      case 'parameter':
      case 'variable': {
        const typed = nodes(node, 'typedName')[0];
        const type = nodes(typed, 'type')[0];
        const sizes = optional(type, 'list', (list) => this.list(list).items) ?? [];
        return {
          kind: node.name,
          span,
          name: this.words(typed, 'Name')[0],
          indices: optional(typed, 'indices', (child) => this.indices(child)),
          type: { span: this.span(type), base: this.words(type, 'Name')[0], sizes },
          bounds: optional(typed, 'list', (list) => this.list(list)),
          fallback: formulas.at(0),
        };
      }
      case 'definition':
        return { kind: 'definition', span, name: this.words(node, 'Name')[0], indices, body: formulas[0] };
      case 'objective': {
        const sense = is(tokens(node, 'Sense')[0], Maximize) ? 'maximize' : 'minimize';
        return { kind: 'objective', span, sense, body: formulas[0] };
      }
      case 'rounding': {
        const [by] = this.words(node, 'by');
        if (by.text !== 'by') {
          fail('syntax', by.span, `expected \`by\`, but found \`${by.text}\``, 'write `round u by top(k)`');
        }
        const method = this.call(this.words(node, 'method')[0], nodes(node, 'arguments')[0]);
        return { kind: 'rounding', span, variable: this.words(node, 'variable')[0], method };
      }
      default: {
        const [body, premise] = [formulas[formulas.length - 1], formulas.at(-2)];
        return { kind: 'constraint', span, lazy: 'Lazy' in node.children, name, indices, premise, body };
      }
    }
  }

  private indices(node: CstNode): Indices {
    return this.domain(nodes(node, 'domain')[0]);
  }

  private domain(node: CstNode): Indices {
    const ranges = nodes(node, 'binder').map((binder) => {
      const [from, to] = nodes(binder, 'sum').map((end) => this.sum(end));
      return { span: this.span(binder), name: this.words(binder, 'Name')[0], from, to };
    });
    return { ranges, where: optional(node, 'formula', (where) => this.formula(where)) };
  }

  private formula(node: CstNode): Formula {
    const operands = nodes(node, 'conjunction').map((child) => this.conjunction(child));
    return operands.length === 1 ? operands[0] : { kind: 'or', span: this.span(node), operands };
  }

  private conjunction(node: CstNode): Formula {
    const operands = nodes(node, 'comparison').map((child) => this.comparison(child));
    return operands.length === 1 ? operands[0] : { kind: 'and', span: this.span(node), operands };
  }

  private comparison(node: CstNode): Formula {
    const operands = nodes(node, 'sum').map((child) => this.sum(child));
    const operators = this.words<Comparator>(node, 'Comparator');
    const span = between(operands[0].span, this.span(node));
    const inner: Formula =
      operands.length === 1 ? operands[0] : { kind: 'comparison', span, operands, operators };
    return this.prefixed('not', this.words(node, 'Not'), inner);
  }

  private sum(node: CstNode): Formula {
    const operands = nodes(node, 'product').map((child) => this.product(child));
    return this.arithmetic(operands, this.words(node, 'Additive'));
  }

  private product(node: CstNode): Formula {
    const operands = nodes(node, 'factor').map((child) => this.factor(child));
    return this.arithmetic(operands, this.words(node, 'Multiplicative'));
  }

  private factor(node: CstNode): Formula {
    const primary = this.primary(nodes(node, 'primary')[0]);
    const base = nodes(node, 'suffix').reduce((target, suffix) => this.suffix(target, suffix), primary);
    const exponents = nodes(node, 'factor').map((child) => this.factor(child));
    const power = this.arithmetic([base, ...exponents], this.words(node, 'Caret'));
    return this.prefixed('negate', this.words(node, 'Minus'), power);
  }

  private suffix(target: Formula, node: CstNode): Formula {
    const span = between(target.span, this.span(node));
    if ('Prime' in node.children) return { kind: 'transpose', span, operand: target };
    const selectors = nodes(node, 'subscript').map((subscript) => {
      const ends = nodes(subscript, 'sum').map((end) => this.sum(end));
      return { span: this.span(subscript), from: ends.at(0), to: ends.at(1) };
    });
    return { kind: 'index', span, target, selectors };
  }

  private primary(node: CstNode): Formula {
    const span = this.span(node);
    const { children } = node;
    if ('Numeral' in children)
      return { kind: 'number', span, value: Number(tokens(node, 'Numeral')[0].image) };
    if ('Text' in children) return { kind: 'string', ...this.string(tokens(node, 'Text')[0]) };
    if ('list' in children) return this.list(nodes(node, 'list')[0]);
    if ('formula' in children)
      return { kind: 'group', span, operand: this.formula(nodes(node, 'formula')[0]) };
    if ('choice' in children) {
      const [choice] = nodes(node, 'choice');
      const [then, otherwise] = nodes(choice, 'sum').map((branch) => this.sum(branch));
      return { kind: 'if', span, condition: this.formula(nodes(choice, 'formula')[0]), then, otherwise };
    }
    const [name] = this.words(node, 'Name');
    return optional(node, 'arguments', (child) => this.call(name, child)) ?? { kind: 'name', ...name };
  }

  private list(node: CstNode): FormulaOf<'list'> {
    const items = nodes(node, 'formula').map((child) => this.formula(child));
    return { kind: 'list', span: this.span(node), items };
  }

  private call(name: Word, node: CstNode): FormulaOf<'call'> {
    const operands = nodes(node, 'formula').map((child) => this.formula(child));
    const indices = optional(node, 'domain', (child) => this.domain(child));
    return { kind: 'call', span: between(name.span, this.span(node)), name, operands, indices };
  }

  private arithmetic(operands: Formula[], operators: Word<Arithmetic>[]): Formula {
    const span = between(operands[0].span, operands[operands.length - 1].span);
    return operands.length === 1 ? operands[0] : { kind: 'arithmetic', span, operands, operators };
  }

  private prefixed(kind: 'not' | 'negate', prefixes: Word[], inner: Formula): Formula {
    return prefixes.reduceRight<Formula>(
      (operand, prefix) => ({ kind, span: between(prefix.span, operand.span), operand }),
      inner,
    );
  }

  private string(token: IToken): Word {
    const span = spanOf(this.source, token);
    const text = token.image.slice(1, -1).replace(/\\([^])/g, (escape, character: string) => {
      if (character === '"' || character === '\\') return character;
      const help = 'the escapes are `\\"` for a quote and `\\\\` for a backslash; a path takes `/`';
      return fail('unknown-escape', span, `\`${escape}\` is not an escape`, help);
    });
    return { span, text };
  }

  private words<Text extends string = string>(node: CstNode, type: string): Word<Text>[] {
    return tokens(node, type).map((token) => ({
      span: spanOf(this.source, token),
      text: token.image as Text,
    }));
  }

  private span({ location }: CstNode): Span {
    return { source: this.source, start: location?.startOffset ?? 0, end: (location?.endOffset ?? 0) + 1 };
  }
}
