import type { IToken } from 'chevrotain';
import { MAX_NESTING } from '../limits.js';
import { bracketBalance, bracketStep, type Line } from './lines.js';
import * as T from './tokens.js';
import { is } from './tokens.js';

/** The tokens of one statement. */
export interface Passage {
  readonly tokens: IToken[];
  /** An operator that starts a line, when it should have ended the line before. */
  lateOperator?: IToken;
}

const INFIX = [
  ...[T.Plus, T.Multiplicative, T.Caret, T.Comparator, T.Implies, T.Range, T.Comma, T.Colon],
  ...[T.In, T.For, T.Where, T.Then, T.Else, T.And, T.Or],
];

/** Whether something must follow the token. */
export function needsMore(token: IToken | undefined): boolean {
  return is(token, ...INFIX, T.Minus, T.Not, T.If, T.Sense, T.OpenRound, T.OpenSquare);
}

/** Whether a comparison stands outside every bracket. */
export function hasRelation(tokens: readonly IToken[]): boolean {
  let depth = 0;
  return tokens.some((token) => (depth += bracketStep(token)) <= 0 && is(token, T.Comparator));
}

/** Whether `line` starts a statement even if brackets are open: it cannot go on from `previous`. */
function surelyStarts(previous: readonly IToken[], line: readonly IToken[]): boolean {
  if (is(line[0], T.Opener) || T.startsHeading(line) || is(previous.at(-1), T.UnclosedText)) return true;
  const sideBySide = !needsMore(previous.at(-1)) && is(line[0], T.Name, T.Numeral);
  return sideBySide && [previous, line].every((tokens) => tokens.some((token) => is(token, T.Comparator)));
}

/** The line that closes the `depth` brackets left open before line `start`; -1 if the statement ends first. */
function closingLine(lines: readonly Line[], start: number, depth: number): number {
  for (let index = start; index < lines.length && depth <= MAX_NESTING; index++) {
    const [previous, line] = [lines[index - 1], lines[index]];
    if (previous === 'subject to' || line === 'subject to' || surelyStarts(previous, line)) break;
    for (const token of line) if ((depth += bracketStep(token)) <= 0) return index;
  }
  return -1;
}

/** A leading minus is a sign only if both this line and the statement before it can stand alone. */
function startsWithInfix(statement: readonly IToken[], line: readonly IToken[]): boolean {
  if (!is(line[0], T.Minus)) return is(line[0], ...INFIX);
  const isConstraint = !is(statement[0], T.Opener) || is(statement[0], T.Lazy);
  const isWhole = hasRelation(line) || bracketBalance(line) > 0 || needsMore(line.at(-1));
  return !isWhole || (isConstraint && !statement.some((token) => is(token, T.Comparator)));
}

/**
 * Joins lines into statements. A bracket that never closes holds only the lines that cannot start a statement,
 * so the rest of the file is still read.
 */
export function joinLines(lines: readonly Line[]): (Passage | 'subject to')[] {
  const passages: (Passage | 'subject to')[] = [];
  let depth = 0;
  let bracketedUntil = -1;
  /** Once a search finds that a statement's bracket never closes, no later line repeats it. */
  let unclosed: Passage | undefined;

  const continues = (passage: Passage, line: readonly IToken[], index: number): boolean => {
    const previous = lines[index - 1];
    if (previous === 'subject to' || surelyStarts(previous, line)) return false;
    if (index <= bracketedUntil || needsMore(previous.at(-1))) return true;
    if (depth > 0) {
      bracketedUntil = unclosed === passage ? -1 : closingLine(lines, index, depth);
      if (bracketedUntil < 0) unclosed = passage;
      return bracketedUntil >= 0 || bracketStep(line[0]) < 0 || startsWithInfix(passage.tokens, line);
    }
    if (!startsWithInfix(passage.tokens, line)) return false;
    passage.lateOperator ??= line[0];
    return true;
  };

  lines.forEach((line, index) => {
    const current = passages.at(-1);
    if (line === 'subject to') {
      passages.push(line);
    } else if (typeof current === 'object' && continues(current, line, index)) {
      for (const token of line) current.tokens.push(token);
      depth += bracketBalance(line);
    } else {
      passages.push({ tokens: [...line] });
      depth = bracketBalance(line);
    }
  });
  return passages;
}
