import type { IToken, ITokenConfig, TokenType } from 'chevrotain';
import type { Source, Span } from '../syntax.js';
import { createToken, Lexer, tokenMatcher } from './chevrotain.js';

function token(name: string, pattern: RegExp | string, options: Partial<ITokenConfig> = {}): TokenType {
  const label = typeof pattern === 'string' ? `\`${pattern}\`` : name;
  return createToken({ name, pattern, label, line_breaks: false, ...options });
}

/** Accented and Greek letters are read as part of a name, so that the name can be refused as a whole. */
export const Name = token('Name', /[A-Za-z_À-ÖØ-öø-ɏͰ-ӿ][\wÀ-ÖØ-öø-ɏͰ-ӿ]*/, { label: 'a name' });

export const Keyword = token('Keyword', Lexer.NA);
/** The keywords that can only start a statement. */
export const Opener = token('Opener', Lexer.NA, { categories: Keyword });
export const Sense = token('Sense', Lexer.NA, { categories: Opener });
export const Additive = token('Additive', Lexer.NA);

function keyword(word: string, category: TokenType): TokenType {
  return token(word[0].toUpperCase() + word.slice(1), word, { longer_alt: Name, categories: category });
}

export const Include = keyword('include', Opener);
export const Param = keyword('param', Opener);
export const Var = keyword('var', Opener);
export const Let = keyword('let', Opener);
export const Maximize = keyword('maximize', Sense);
export const Minimize = keyword('minimize', Sense);
export const Round = keyword('round', Opener);
export const Lazy = keyword('lazy', Opener);
export const In = keyword('in', Keyword);
export const For = keyword('for', Keyword);
export const Where = keyword('where', Keyword);
export const If = keyword('if', Keyword);
export const Then = keyword('then', Keyword);
export const Else = keyword('else', Keyword);
export const And = keyword('and', Keyword);
export const Or = keyword('or', Keyword);
export const Not = keyword('not', Keyword);

export const openers = [Include, Param, Var, Let, Maximize, Minimize, Round, Lazy];

export const Newline = token('Newline', /\r\n?|\n/, { line_breaks: true });
/** A point before another point belongs to a range, as in `1..p`. */
export const Numeral = token('Numeral', /(?:\d+(?:\.(?![.*/^])\d*)?|\.\d+)(?:[eE][+-]?\d+)?/);
export const Text = token('Text', /"(?:[^"\\\r\n]|\\[^\r\n])*"/, { label: 'a file name in double quotes' });
export const UnclosedText = token('UnclosedText', /"[^\r\n]*/);
export const Implies = token('Implies', '=>');
export const Comparator = token('Comparator', /==|!=|<=|>=|<<|>>|<|>/);
/** It parses as a comparison too, so that the checker can ask for `==`. */
export const Equals = token('Equals', '=', { categories: Comparator });
export const Plus = token('Plus', '+', { categories: Additive });
export const Minus = token('Minus', '-', { categories: Additive });
export const Multiplicative = token('Multiplicative', /[*/]/);
export const Caret = token('Caret', '^');
export const Prime = token('Prime', "'");
export const Range = token('Range', '..', { label: '`..`, as in `1..p`' });
export const Comma = token('Comma', ',');
export const Colon = token('Colon', ':');
export const OpenRound = token('OpenRound', '(');
export const CloseRound = token('CloseRound', ')');
export const OpenSquare = token('OpenSquare', '[');
export const CloseSquare = token('CloseSquare', ']');

export const ForeignComment = token('ForeignComment', /\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)/, {
  line_breaks: true,
});
/** Notation from other languages, and any character that has no meaning in this one. */
export const Stray = token('Stray', Lexer.NA);
const ForeignNotation = token(
  'ForeignNotation',
  /\*\*|\.[*/^]|\.T\b|\.\.\.|=<|<>|~=|===|:=|->|&&|\|\||%[^\r\n]*|[“”„][^“”"\r\n]*[“”"]?/,
  { categories: Stray },
);
const Character = token('Character', /[\uD800-\uDBFF][\uDC00-\uDFFF]|[\s\S]/, { categories: Stray });
const Blank = token('Blank', /[ \t]+|#[^\r\n]*/, { group: Lexer.SKIPPED });

/** The first pattern that matches wins, so a token comes before any that is a prefix of it. */
export const vocabulary = [
  ...[Blank, Newline, ForeignComment, ForeignNotation, ...openers],
  ...[In, For, Where, If, Then, Else, And, Or, Not, Name, Range, Numeral, Text, UnclosedText],
  ...[Implies, Comparator, Equals, Plus, Minus, Multiplicative, Caret, Prime, Comma, Colon],
  ...[OpenRound, CloseRound, OpenSquare, CloseSquare, Character, Keyword, Opener, Sense, Additive, Stray],
];

// Safe mode skips the first-character tables, which take longer to build than a model takes to read.
const lexer = new Lexer(vocabulary, { skipValidations: true, safeMode: true });

export function tokenize(source: Source): IToken[] {
  return lexer.tokenize(source.text).tokens;
}

export function is(candidate: IToken | undefined, ...types: TokenType[]): boolean {
  return candidate !== undefined && types.some((type) => tokenMatcher(candidate, type));
}

export function spanOf(source: Source, first: IToken, last = first): Span {
  return { source, start: first.startOffset, end: last.startOffset + last.image.length };
}

/** Whether the tokens begin as `name:`, `name[i in` or `[i in`, which no expression does. */
export function startsHeading([first, second, third, fourth]: readonly IToken[]): boolean {
  if (is(first, OpenSquare)) return is(second, Name) && is(third, In);
  if (!is(first, Name)) return false;
  return is(second, Colon) || (is(second, OpenSquare) && is(third, Name) && is(fourth, In));
}
