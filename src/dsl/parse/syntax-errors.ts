import type { IRecognitionException, IToken } from 'chevrotain';
import { fail } from '../fault.js';
import type { Source } from '../syntax.js';
import * as T from './tokens.js';
import { is, spanOf } from './tokens.js';

/** The place where parsing stopped. */
interface Stop {
  /** The statement's first token. */
  readonly first: IToken;
  readonly previous: IToken | undefined;
  /** Absent at the end of the statement. */
  readonly found: IToken | undefined;
  readonly expected: string;
  /** The rules being parsed, outermost first. */
  readonly rules: readonly string[];
}

const RULE_OF_KEYWORD: Readonly<Record<string, string | undefined>> = {
  Include: 'include',
  Param: 'parameter',
  Var: 'variable',
  Let: 'definition',
  Maximize: 'objective',
  Minimize: 'objective',
  Round: 'rounding',
};

const INDEXED = '`cap[i in 1..p]: x[i] <= 1`';

/** A correct example for each rule; the innermost rule that has one supplies the help. */
const EXAMPLES: Readonly<Record<string, string | undefined>> = {
  statement: 'a line holds `param`, `var`, `let`, `include`, an objective, `round` or a constraint',
  include: 'write it as in `include "cuts/minors.spca"`',
  parameter: 'declare one name a line, as in `param Sigma: symmetric[p]` or `param k: integer = 5`',
  variable: 'declare one name a line, as in `var x: real[p]` or `var u: real[p] in [0, 1]`',
  definition: 'write it as in `let half = k / 2` or `let w[i in 1..p] = 1 / i`',
  objective: 'write it as in `maximize quad(x, Sigma)`',
  rounding: 'write `round u by top(k)` or `round u by gaussian(Z, k)`',
  constraint: `write a constraint as in \`sum(z) <= k\` or ${INDEXED}`,
  domain: 'write indices as in `i in 1..p, j in 1..p where i < j`, with one `where`, last',
  suffix: 'write subscripts as in `x[i]`, `X[i, :]`, `x[2..k]` or `z["alcohol"]`',
  list: 'put commas between the items, as in `[0, 1]` or `[[1, 2], [3, 4]]`',
  choice: 'write it as in `if i == j then 1 else 0.5`; both branches are needed',
  arguments: 'write a call as in `dot(a, x)` or `sum(x[i] for i in 1..p)`',
};

/** The help for a slip that the tokens on either side of the stop give away. */
function usualRemedy({ first, previous, found, expected, rules }: Stop): string | undefined {
  const inDeclaration = is(first, T.Param, T.Var, T.Let);
  const wantsWord = expected === 'a name' || expected === 'a value';
  if (found === undefined) {
    return expected === 'a value' ? `write a value after \`${previous?.image}\`, or remove it` : undefined;
  }
  if (found.image === 'subject') return 'start a new line for `subject to`';
  if (is(found, T.Opener) && !wantsWord) return `start a new line for \`${found.image}\``;
  if (is(found, T.Opener) || (is(found, T.Keyword) && expected === 'a name')) {
    return `\`${found.image}\` is a reserved word; choose another name`;
  }
  if (is(found, T.Prime) && !is(first, T.Include)) return 'a label takes double quotes, as in `z["alcohol"]`';
  if (is(found, T.Plus) && wantsWord) return 'remove the `+`';
  if (is(previous, T.Sense) || (is(first, T.Sense) && is(found, T.Colon))) {
    return `an objective has no name or colon, as in \`${first.image} quad(x, Sigma)\``;
  }
  if (is(found, T.Colon) && (rules.includes('suffix') || rules.includes('binder'))) {
    return 'write a range with `..`, as in `1..p`';
  }
  if (is(found, T.Equals) && is(first, T.Var)) return 'a variable has no default; fix it with a constraint';
  if (is(found, T.Comparator) && is(first, T.Var, T.Param)) return 'write bounds as in `in [0, inf]`';
  if (is(found, T.For, T.Where, T.Colon) && rules.length <= 2 && !inDeclaration && !is(first, T.Sense)) {
    return `indices go before the constraint, each with its range, as in ${INDEXED}`;
  }
  if (is(first, T.Var, T.Param) && is(previous, T.In)) return 'write bounds as in `in [0, 1]`';
  if (is(found, T.If)) return 'filter indices with `where`, as in `i in 1..p where i != j`';
  if (is(found, T.Equals) && rules.includes('suffix'))
    return 'give an index its range with `in`, as in `i in 1..p`';
  if (expected === '`:`') return undefined;
  const endsValue = is(previous, T.Numeral, T.Name, T.CloseRound, T.CloseSquare, T.Prime);
  const inValue = is(previous, T.Numeral) || (!inDeclaration && !is(first, T.Round, T.Include));
  if (endsValue && inValue && is(found, T.Name, T.OpenRound) && !rules.includes('domain')) {
    const example =
      is(previous, T.Numeral) && is(found, T.Name) ? `${previous?.image} * ${found.image}` : '2 * x';
    return `put an operator or a comma between them; a product needs \`*\`, as in \`${example}\``;
  }
  return undefined;
}

export function failSyntax(source: Source, tokens: readonly IToken[], error: IRecognitionException): never {
  const position = tokens.includes(error.token) ? tokens.indexOf(error.token) : tokens.length;
  const [first, previous, found] = [
    tokens[0],
    position > 0 ? tokens[position - 1] : undefined,
    tokens.at(position),
  ];
  const opening = is(first, T.Opener) ? RULE_OF_KEYWORD[first.tokenType.name] : undefined;
  // Left-over tokens are noticed only after the statement's own rule has returned.
  const rules = ['statement', ...error.context.ruleStack.slice(1)];
  if (rules.length === 1 && position > 0) rules.push(opening ?? 'constraint');

  const expected = error.message;
  const help =
    usualRemedy({ first, previous, found, expected, rules }) ??
    rules.map((rule) => EXAMPLES[rule]).findLast((example) => example !== undefined);
  const message =
    found === undefined
      ? `expected ${expected} after \`${previous?.image}\`, but the statement ends`
      : `expected ${expected}, but found \`${found.image}\``;
  fail('syntax', spanOf(source, found ?? tokens[tokens.length - 1]), message, help ?? '');
}
