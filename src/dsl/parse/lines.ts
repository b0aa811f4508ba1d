import type { IToken } from 'chevrotain';
import type { Diagnostic } from '../diagnostic.js';
import { limitFaults } from '../limits.js';
import type { Source } from '../syntax.js';
import { ForeignComment, is, Name, Newline, spanOf, tokenize } from './tokens.js';

/** The tokens of one line, never none; or the words `subject to`, which stand alone. */
export type Line = readonly IToken[] | 'subject to';

/** `subject to`, and what people type for it. A single word counts only when it is alone on its line. */
const SECTION =
  /(?:su\w{3,6}[ \t]+to?o?\b|such[ \t]+that\b|s\.t\b\.?)(?:[ \t]*:)?|(?:st|subject(?:_?to)?|constraints)(?=[ \t]*(?:[#\r\n]|$))/iy;

/**
 * Splits a file into lines of tokens. A slip whose meaning is plain, such as a `//` comment, is reported and
 * then read as it was meant, so that its statement is still checked.
 */
export function readLines(source: Source, diagnostics: Diagnostic[]): Line[] {
  const lines: Line[] = [];
  const foreignNames = new Set<string>();
  let tokens: IToken[] = [];
  let depth = 0;

  const report = (code: string, token: IToken, message: string, help: string): void => {
    diagnostics.push({ code, span: spanOf(source, token), message, help });
  };
  const endLine = (): void => {
    const start = sectionEnd(source, tokens, diagnostics);
    if (start > 0) lines.push('subject to');
    const rest = tokens.filter((token) => token.startOffset >= start);
    if (rest.length > 0) lines.push(rest);
    tokens = [];
    depth = 0;
  };

  for (const token of tokenize(source)) {
    limitFaults(diagnostics);
    const { image } = token;
    if (is(token, Newline)) {
      endLine();
    } else if (image === ';') {
      report('semicolon', token, 'a statement ends with its line, not with `;`', SEMICOLON_HELP);
      if (depth > 0) tokens.push(token);
      else endLine();
    } else if (is(token, ForeignComment) || (image.startsWith('%') && tokens.length === 0)) {
      const marker = image.startsWith('%') ? '%' : image.slice(0, 2);
      report('comment', token, `\`${marker}\` does not start a comment`, 'start each comment line with `#`');
    } else if (/^[\s\u200B]$/.test(image)) {
      report('stray-character', token, `${codePoint(image)} is not a plain space`, 'retype it as a space');
    } else {
      if (is(token, Name) && /\W/.test(image) && !foreignNames.has(image)) {
        foreignNames.add(image);
        report('foreign-name', token, `\`${image}\` has a letter outside ASCII`, NAME_HELP);
      }
      tokens.push(token);
      depth += bracketStep(token);
    }
  }
  endLine();
  return lines;
}

const SEMICOLON_HELP = 'remove it and write one statement a line; a matrix is written `[[1, 2], [3, 4]]`';
const NAME_HELP = 'spell names with a to z, A to Z, digits and `_`, as in `Sigma` or `lambda_1`';

/** The offset after a `subject to` that starts the line, or 0. */
function sectionEnd(source: Source, tokens: readonly IToken[], diagnostics: Diagnostic[]): number {
  if (tokens.length === 0) return 0;
  const start = tokens[0].startOffset;
  SECTION.lastIndex = start;
  const words = SECTION.exec(source.text)?.[0];
  if (words === undefined) return 0;
  const end = start + words.length;
  if (!/^subject[ \t]+to$/.test(words)) {
    diagnostics.push({
      code: 'misspelt-keyword',
      span: { source, start, end },
      message: `\`${words}\` does not start the constraints`,
      help: `write \`subject to\`${words.endsWith(':') ? ', with no colon' : ''}`,
    });
  }
  return end;
}

/** 1 for a token that opens a bracket, -1 for one that closes it. */
export function bracketStep({ image }: IToken): number {
  if (image === '(' || image === '[') return 1;
  return image === ')' || image === ']' ? -1 : 0;
}

export function bracketBalance(tokens: readonly IToken[]): number {
  return tokens.reduce((depth, token) => depth + bracketStep(token), 0);
}

export function codePoint(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}
