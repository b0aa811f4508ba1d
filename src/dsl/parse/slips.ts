/** Faults that show in a statement's tokens, before it is parsed. */
import type { IToken } from 'chevrotain';
import type { Diagnostic } from '../diagnostic.js';
import { fail, Fault } from '../fault.js';
import { failNesting, MAX_NESTING } from '../limits.js';
import { nearest } from '../spelling.js';
import type { Source } from '../syntax.js';
import { hasRelation, type Passage } from './continuation.js';
import { bracketStep, codePoint } from './lines.js';
import * as T from './tokens.js';
import { is, spanOf } from './tokens.js';

const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/^(\*\*|²)$/, 'write a power with `^`, as in `t^2`; `square(x)` squares each entry'],
  [/^\.[*/^]$/, 'work entry by entry with an index, as in `let y[i in 1..p] = w[i] * x[i]`'],
  [/^(\.T|[’‘′ᵀ`])$/, "write a transpose with a plain apostrophe, as in `x'`"],
  [/^(≤|⩽|=<)$/, 'write `<=`'],
  [/^(≥|⩾)$/, 'write `>=`'],
  [/^(≠|<>|~=)$/, 'write `!=`'],
  [/^[⪰≽]$/, 'write `>>`'],
  [/^[⪯≼]$/, 'write `<<`'],
  [/^===$/, 'write `==`'],
  [/^:=$/, 'write `=`'],
  [/^(->|[→⇒⟹])$/, 'write `=>`'],
  [/^&&?$/, 'write `and`'],
  [/^(\|\|?|‖)$/, 'write `abs(t)` or `norm2(x)` for a magnitude, and `or` between conditions'],
  [/^[!~¬]$/, 'write `not`'],
  [/^[@×·⋅]$/, 'write `*`, which is also the matrix product'],
  [/^[−–—]$/, 'write a plain `-`'],
  [/^(\.\.\.|…)$/, 'a range has two points, as in `1..p`; a line that ends with an operator goes on'],
  [/^\\$/, 'to go on to the next line, end this one with an operator'],
  [/^∈$/, 'write `in`'],
  [/^∞$/, 'write `inf`'],
  [/^[{}]$/, 'write indices in square brackets, as in `cap[i in 1..p]: x[i] <= 1`'],
  [/^%/, 'a comment starts with `#`; there is no remainder operator'],
  [/^[“”„]/, 'write plain double quotes, as in `z["alcohol"]`'],
];

function failStray(source: Source, token: IToken): never {
  const span = spanOf(source, token);
  // A semicolon inside brackets was reported when its line was read.
  if (token.image === ';') throw new Fault([]);
  const text = /^[%“”„]/.test(token.image) ? token.image[0] : token.image;
  const shown = /^\p{C}/u.test(text) ? `the character ${codePoint(text)}` : `\`${text}\``;
  const help = REMEDIES.find(([pattern]) => pattern.test(text))?.[1];
  fail('stray-character', span, `${shown} is not part of the language`, help ?? 'remove it');
}

function checkBrackets(source: Source, tokens: readonly IToken[]): void {
  const open: IToken[] = [];
  const failUnclosed = (opener: IToken, where: string): never => {
    const closer = is(opener, T.OpenRound) ? ')' : ']';
    const message = `this \`${opener.image}\` is never closed`;
    return fail('unclosed-bracket', spanOf(source, opener), message, `write \`${closer}\` ${where}`);
  };
  for (const token of tokens) {
    const step = bracketStep(token);
    if (step > 0 && open.push(token) > MAX_NESTING) failNesting(spanOf(source, token));
    if (step >= 0) continue;
    const opener = open.pop();
    if (opener === undefined) {
      const message = `this \`${token.image}\` closes nothing`;
      fail('unopened-bracket', spanOf(source, token), message, 'remove it, or add the bracket that opens it');
    }
    if (is(opener, T.OpenRound) !== is(token, T.CloseRound)) {
      failUnclosed(opener, `before, or in place of, the \`${token.image}\``);
    }
  }
  if (open.length > 0) failUnclosed(open[open.length - 1], 'where its contents end');
}

export function checkTokens(source: Source, { tokens, lateOperator }: Passage): void {
  const [first, path] = tokens;
  if (is(first, T.Include) && is(path, T.Name, T.Prime, T.Range)) {
    const help = 'write it as in `include "cuts/minors.spca"`';
    fail('syntax', spanOf(source, path, tokens.at(-1)), 'a file name needs double quotes', help);
  }
  for (const token of tokens) {
    if (is(token, T.Stray)) failStray(source, token);
    if (is(token, T.UnclosedText)) {
      const help = 'end it with `"` on the same line';
      fail('unclosed-string', spanOf(source, token), 'this string is never closed', help);
    }
  }
  checkBrackets(source, tokens);
  if (lateOperator !== undefined) {
    fail(
      'leading-operator',
      spanOf(source, lateOperator),
      `a line cannot start with \`${lateOperator.image}\`: the statement ended with the line before`,
      `move \`${lateOperator.image}\` to the end of the line before`,
    );
  }
}

const SYNONYMS = new Map([
  ['max', 'maximize'],
  ['min', 'minimize'],
  ['parameter', 'param'],
  ['variable', 'var'],
  ['const', 'let'],
  ['import', 'include'],
]);

/** Reports a first word such as `maximise`, and puts in the keyword that it stands for. */
export function repairKeyword(source: Source, tokens: IToken[], diagnostics: Diagnostic[]): void {
  const [first, second] = tokens;
  if (!is(first, T.Name) || tokens.length < 2) return;
  const words = new Map(T.openers.map((type) => [type.name.toLowerCase(), type]));
  const word = SYNONYMS.get(first.image.toLowerCase()) ?? nearest(first.image, words.keys());
  const tokenType = words.get(word ?? '');
  if (tokenType === undefined) return;
  const isObjective = /^m..imi/i.test(first.image) && !hasRelation(tokens);
  if (!isObjective && !is(second, T.Name, T.Numeral, T.Text)) return;
  const message = `\`${first.image}\` is not a keyword`;
  diagnostics.push({
    code: 'misspelt-keyword',
    span: spanOf(source, first),
    message,
    help: `write \`${word}\``,
  });
  tokens[0] = { ...first, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx ?? 0 };
}
