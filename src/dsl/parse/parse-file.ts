import type { IToken } from 'chevrotain';
import type { Diagnostic } from '../diagnostic.js';
import { attempt, fail } from '../fault.js';
import { failNesting, limitFaults, MAX_TOKENS } from '../limits.js';
import type { Source } from '../syntax.js';
import { joinLines, type Passage } from './continuation.js';
import { TreeBuilder } from './cst-to-tree.js';
import { StatementParser } from './grammar.js';
import { readLines } from './lines.js';
import { checkTokens, repairKeyword } from './slips.js';
import { failSyntax } from './syntax-errors.js';
import { is, Name, Opener, spanOf } from './tokens.js';
import type { Statement } from './tree.js';

let shared: StatementParser | undefined;

/** Each statement is parsed apart and gives at most one syntax error, since a second would echo the first. */
function parseStatement(source: Source, passage: Passage): Statement {
  checkTokens(source, passage);
  const { tokens } = passage;
  if (tokens.length > MAX_TOKENS) {
    const message = `this statement passes the limit of ${MAX_TOKENS.toLocaleString('en-US')} names, numbers and signs`;
    fail('too-large', spanOf(source, tokens[0]), message, 'give its numbers as a parameter');
  }
  const parser = (shared ??= new StatementParser({ validate: false }));
  parser.input = tokens;
  try {
    const tree = parser.statement();
    if (parser.errors.length === 0) return new TreeBuilder(source).statement(tree);
  } catch (error) {
    // Powers and `if`s nest without brackets, so counting brackets does not bound the parser's recursion.
    if (!(error instanceof RangeError)) throw error;
    failNesting(spanOf(source, tokens[0], tokens.at(-1)));
  }
  failSyntax(source, tokens, parser.errors[0]);
}

function unreadable(tokens: readonly IToken[]): Statement {
  const keyword = is(tokens[0], Opener) ? tokens[0].tokenType.name.toLowerCase() : undefined;
  const names = tokens.filter((token) => is(token, Name)).map((token) => token.image);
  return { kind: 'unreadable', keyword, names };
}

export function parseFile(source: Source, diagnostics: Diagnostic[]): Statement[] {
  return joinLines(readLines(source, diagnostics)).map((passage) => {
    if (passage === 'subject to') return { kind: 'subject to' };
    limitFaults(diagnostics);
    repairKeyword(source, passage.tokens, diagnostics);
    return attempt(diagnostics, () => parseStatement(source, passage)) ?? unreadable(passage.tokens);
  });
}
