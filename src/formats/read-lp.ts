/** The CPLEX LP format, for linear problems with integer variables. */
import { constantOf, type Affine } from '../problem/conic.js';
import { INFINITY_WORD, LinearDraft } from './linear-draft.js';
import { isKeyword, isSection, tokensOf, type Token } from './lp-tokens.js';
import { restoreObjective } from './objective-comment.js';
import type { Program } from './program.js';
import { quoted, type Source } from './source.js';

type Relation = '<=' | '>=' | '=';

const MIRRORED = { '<=': '>=', '>=': '<=', '=': '=' } as const;

interface Limits {
  readonly lower?: number;
  readonly upper?: number;
}

function limitsOf(relation: Relation, value: number): Limits {
  if (relation === '=') return { lower: value, upper: value };
  return relation === '<=' ? { upper: value } : { lower: value };
}

export function readLp(source: Source): Program {
  return restoreObjective(new LpReader(source).read(), source, '\\');
}

class LpReader {
  private readonly draft: LinearDraft;
  private readonly tokens: Token[];
  private at = 0;
  private rowCount = 0;
  private readonly binaries: number[] = [];

  constructor(private readonly source: Source) {
    this.draft = new LinearDraft(source);
    this.tokens = tokensOf(source);
  }

  read(): Program {
    const { draft } = this;
    const opening = this.take('maximize') ?? this.take('minimize') ?? this.expected('Maximize or Minimize');
    this.take('label');
    const objective = this.expression();
    if (this.inSection()) this.expected('+, - or Subject To');
    while (!this.take('end')) this.section();
    if (this.peek()) this.expected('nothing after End');

    for (const column of this.binaries) {
      draft.integers.add(column);
      draft.bound(column, Math.max(draft.lower[column], 0), Math.min(draft.upper[column], 1));
    }
    return draft.finish(opening.kind === 'maximize' ? 'maximize' : 'minimize', objective);
  }

  private section(): void {
    const { source } = this;
    const { kind, text } = this.take(this.peek()?.kind) ?? this.expected('End');
    if (kind === 'maximize' || kind === 'minimize') source.fail('this is a second objective. Keep only one.');
    // HiGHS writes the heading of a section that it leaves empty, so only the content is refused.
    while (this.inSection()) {
      if (kind === 'constraints') this.constraint();
      else if (kind === 'bounds') this.bound();
      else if (kind === 'general') this.draft.integers.add(this.knownVariable());
      else if (kind === 'binary') this.binaries.push(this.knownVariable());
      else if (kind === 'semicontinuous') source.unsupported('semi-continuous variables');
      else source.unsupported(kind === 'sos' ? 'special ordered sets (SOS)' : `the section ${quoted(text)}`);
    }
  }

  /** `terms <= limit`, or `limit <= terms <= limit`. */
  private constraint(): void {
    this.source.limit('rows', ++this.rowCount);
    const name = this.take('label')?.text ?? `row ${this.rowCount}`;
    const leading = this.opensRange() ? this.leadingLimit() : undefined;
    const row = this.expression();
    const { lower = -Infinity, upper = Infinity } = this.trailingLimit(leading, '+, -, <=, >= or =');
    if (this.continuesLine(0) && this.peek()?.kind !== 'label') {
      this.expected('the end of the line, as only a number may stand on the right');
    }
    this.draft.limitRow(name, row, lower, upper);
  }

  /** `x free`, `x <= limit`, `limit <= x` or `limit <= x <= limit`. A later bound replaces an earlier one. */
  private bound(): void {
    const leading = this.limitLength(0) > 0 ? this.leadingLimit() : undefined;
    const column = this.variable();
    if (!leading && this.peek()?.text.toLowerCase() === 'free' && this.take('name')) {
      return this.draft.bound(column, -Infinity, Infinity);
    }
    const { lower, upper } =
      leading && !this.relationAt(0) ? leading : this.trailingLimit(leading, "<=, >=, = or 'free'");
    this.draft.bound(column, lower, upper);
  }

  /** A limit and a relation open a range, unless a lone limit follows, as in `0 >= -1`. */
  private opensRange(): boolean {
    const length = this.limitLength(0);
    if (length === 0 || !this.relationAt(length)) return false;
    const next = this.limitLength(length + 1);
    return next === 0 || this.continuesLine(length + 1 + next);
  }

  private leadingLimit(): Limits {
    const value = this.limit();
    return limitsOf(MIRRORED[this.relation('<=, >= or =')], value);
  }

  private trailingLimit(leading: Limits | undefined, expected: string): Limits {
    const limits = limitsOf(this.relation(expected), this.limit());
    if (leading && Object.keys(limits).some((side) => side in leading)) {
      this.source.fail("the two comparisons do not form a range. Write it as in '1 <= x <= 2'.");
    }
    return { ...leading, ...limits };
  }

  /** A sum of terms, which may be empty. Repeated variables and constants add up. */
  private expression(): Affine {
    const { source } = this;
    if (!this.inSection() || this.relationAt(0)) return constantOf(0);
    const sums = new Map<number, number>();
    let constant = 0;
    do {
      let value = 1;
      for (let sign = this.take('sign'); sign; sign = this.take('sign'))
        if (sign.text === '-') value = -value;
      const number = this.take('number');
      if (number) value *= source.number(number.text);
      if (number && this.peek()?.kind !== 'name') constant = source.finite(constant + value);
      else {
        const column = this.variable();
        sums.set(column, source.finite((sums.get(column) ?? 0) + value));
      }
    } while (this.peek()?.kind === 'sign');
    for (const [column, sum] of sums) if (sum === 0) sums.delete(column);
    return { columns: [...sums.keys()], values: [...sums.values()], constant };
  }

  private variable(): number {
    const { text } = this.take('name') ?? this.expected('a variable');
    if (!this.draft.columns.has(text) && isKeyword(text)) {
      this.source.fail(
        `${quoted(text)} is a keyword. Rename the variable, or start the section on a new line.`,
      );
    }
    return this.draft.column(text);
  }

  /** A new name in a list of integers is a slip: a mistyped variable, or a mistyped heading. */
  private knownVariable(): number {
    const { text } = this.take('name') ?? this.expected('a variable');
    return (
      this.draft.columns.get(text) ??
      this.source.fail(
        `${quoted(text)} is neither a heading nor a variable used above. Correct or delete it.`,
      )
    );
  }

  private relation(expected: string): Relation {
    const relation = this.relationAt(0) ?? this.expected(expected);
    this.take(relation);
    return relation;
  }

  private limit(): number {
    if (this.limitLength(0) === 0) this.expected('a number');
    const sign = this.take('sign')?.text ?? '';
    return this.draft.limit(sign + (this.take('number') ?? this.take('name'))?.text);
  }

  /** How many tokens the signed number or infinity at this offset has; 0 if there is none. */
  private limitLength(offset: number): number {
    const signs = this.peek(offset)?.kind === 'sign' ? 1 : 0;
    const token = this.peek(offset + signs);
    return token?.kind === 'number' || (token?.kind === 'name' && INFINITY_WORD.test(token.text))
      ? signs + 1
      : 0;
  }

  private relationAt(offset: number): Relation | undefined {
    const kind = this.peek(offset)?.kind;
    return kind === '<=' || kind === '>=' || kind === '=' ? kind : undefined;
  }

  private continuesLine(offset: number): boolean {
    return this.peek(offset)?.line === this.peek(offset - 1)?.line;
  }

  private inSection(): boolean {
    const token = this.peek();
    return token !== undefined && !isSection(token.kind);
  }

  private peek(offset = 0): Token | undefined {
    return this.tokens[this.at + offset];
  }

  private take(kind: Token['kind'] | undefined): Token | undefined {
    const token = this.peek();
    if (!token || token.kind !== kind) return undefined;
    this.at++;
    this.source.line = token.line;
    return token;
  }

  private expected(what: string): never {
    const token = this.peek();
    this.source.line = token?.line ?? this.source.lines.length;
    this.source.expected(what, token?.text);
  }
}
