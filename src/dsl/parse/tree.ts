/** A file as it was written: parsed, with no name resolved and nothing checked. */
import type { Span } from '../syntax.js';

export interface Word<Text extends string = string> {
  readonly span: Span;
  readonly text: Text;
}

export type Arithmetic = '+' | '-' | '*' | '/' | '^';
export type Comparator = '==' | '!=' | '<' | '<=' | '>' | '>=' | '<<' | '>>' | '=';

export interface Range {
  readonly span: Span;
  readonly name: Word;
  readonly from: Formula;
  readonly to: Formula;
}

export interface Indices {
  readonly ranges: readonly Range[];
  readonly where?: Formula;
}

/** `:` has neither end, and a position has only `from`. */
export interface Selector {
  readonly span: Span;
  readonly from?: Formula;
  readonly to?: Formula;
}

/** A run of operators of one precedence is kept flat, so that a long sum costs no stack. */
export type Formula = { readonly span: Span } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name' | 'string'; readonly text: string }
  | { readonly kind: 'group' | 'negate' | 'transpose' | 'not'; readonly operand: Formula }
  | { readonly kind: 'index'; readonly target: Formula; readonly selectors: readonly Selector[] }
  | {
      readonly kind: 'arithmetic';
      readonly operands: readonly Formula[];
      readonly operators: readonly Word<Arithmetic>[];
    }
  | {
      readonly kind: 'comparison';
      readonly operands: readonly Formula[];
      readonly operators: readonly Word<Comparator>[];
    }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Formula[] }
  | {
      readonly kind: 'call';
      readonly name: Word;
      readonly operands: readonly Formula[];
      readonly indices?: Indices;
    }
  | { readonly kind: 'if'; readonly condition: Formula; readonly then: Formula; readonly otherwise: Formula }
  | { readonly kind: 'list'; readonly items: readonly Formula[] }
);

export type FormulaOf<Kind extends Formula['kind']> = Formula & { readonly kind: Kind };

export type Statement =
  | { readonly kind: 'subject to' }
  /** One with a syntax error, already reported. What it may have declared is not reported as missing. */
  | { readonly kind: 'unreadable'; readonly keyword?: string; readonly names: readonly string[] }
  | ({ readonly span: Span } & (
      | { readonly kind: 'include'; readonly path: Word }
      | {
          readonly kind: 'parameter' | 'variable';
          readonly name: Word;
          readonly indices?: Indices;
          readonly type: { readonly span: Span; readonly base: Word; readonly sizes: readonly Formula[] };
          readonly bounds?: FormulaOf<'list'>;
          readonly fallback?: Formula;
        }
      | {
          readonly kind: 'definition';
          readonly name: Word;
          readonly indices?: Indices;
          readonly body: Formula;
        }
      | { readonly kind: 'objective'; readonly sense: 'maximize' | 'minimize'; readonly body: Formula }
      | { readonly kind: 'rounding'; readonly variable: Word; readonly method: FormulaOf<'call'> }
      | {
          readonly kind: 'constraint';
          readonly lazy: boolean;
          readonly name?: Word;
          readonly indices?: Indices;
          readonly premise?: Formula;
          readonly body: Formula;
        }
    ));

export type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind };

export function ungroup(formula: Formula): Formula {
  while (formula.kind === 'group') formula = formula.operand;
  return formula;
}
