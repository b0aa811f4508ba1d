import { locate, placeOf } from '../diagnostic.js';
import { fail, Fault } from '../fault.js';
import type { Word } from '../parse/tree.js';
import { nearest } from '../spelling.js';
import type { DeclaredType, Expression, Role, Shape, Sign, Span } from '../syntax.js';
import { build } from './build.js';
import { type Facts, factsOf, record } from './facts.js';
import { functions, isFunction } from './functions.js';
import { SCALAR } from './shapes.js';
import { INDEX_MARK, symbol } from './sizes.js';
import { curvatureOf, NO_TERMS } from './terms.js';

/** What a name stands for. */
export interface Meaning {
  readonly name: Word;
  readonly role: Role;
  readonly shape: Shape;
  readonly sign: Sign;
  readonly type?: DeclaredType;
  readonly body?: Expression;
}

/** "line 3" within the file of `from`, and the full place otherwise. */
export function whereIs(span: Span, from: Span): string {
  return span.source === from.source ? `line ${locate(span).line}` : placeOf(span);
}

export function failBareFamily(name: string, span: Span): never {
  const help = `take one of them, as in \`${name}[i]\`, or an entry of one, as in \`${name}[i][1, 2]\``;
  fail('bad-family', span, `\`${name}\` is a family of matrices, so it takes one position`, help);
}

function factsOfName({ name, role, shape, sign, type, body }: Meaning): Facts {
  const isScalar = shape.kind === 'scalar';
  if (body !== undefined) {
    const { terms, likelySign, value, height } = factsOf(body);
    return { terms, likelySign, value: isScalar ? value : undefined, height: height + 1, body };
  }
  if (role === 'variable') {
    const terms = { variables: new Set([name.text]), linear: true, bends: [] };
    return { terms, likelySign: sign, value: undefined, height: 1, type };
  }
  const value = isScalar ? symbol(role === 'index' ? INDEX_MARK + name.text : name.text) : undefined;
  return { terms: NO_TERMS, likelySign: sign === 'unknown' ? 'nonnegative' : sign, value, height: 1, type };
}

/** Each guess at a misspelt name compares it with every name that is declared. */
const MOST_GUESSES = 50;

/** The names in force at one point of a model. */
export class Scope {
  private readonly meanings = new Map<string, Meaning>();
  /** Names whose absence has been explained already. */
  private readonly excused = new Set<string>();
  /** Names that look like indices. Forgetting to bind one is a new fault in each statement. */
  private readonly indexNames = new Set(['i', 'j']);
  private readonly unboundHere = new Set<string>();
  /** Every declaration of the files opened so far, reached or not. */
  private readonly announced = new Map<string, Span>();
  /** Set once an include fails, since any name might have come from it. */
  incomplete = false;
  private guesses = 0;

  find(name: string): Meaning | undefined {
    return this.meanings.get(name);
  }

  declare(meaning: Meaning): void {
    this.meanings.set(meaning.name.text, meaning);
    if (meaning.role === 'index') this.indexNames.add(meaning.name.text);
  }

  forget(name: string): void {
    this.meanings.delete(name);
  }

  announce({ text, span }: Word): void {
    if (!this.announced.has(text)) this.announced.set(text, span);
  }

  excuse(name: string): void {
    this.excused.add(name);
  }

  startStatement(): void {
    this.unboundHere.clear();
  }

  requireNew({ text, span }: Word): void {
    const earlier = this.find(text);
    if (earlier === undefined) return;
    const what = earlier.role === 'index' ? 'an index' : `a ${earlier.role}`;
    const message = `\`${text}\` is already ${what}, from ${whereIs(earlier.name.span, span)}`;
    const reason = earlier.role === 'dimension' ? '; a size first named in a `param` is set by its data' : '';
    fail('duplicate-name', span, message, `choose another name${reason}`);
  }

  /** A family is no value: it stands only before the position of a member. */
  resolve({ text, span }: Word, isSubscripted = false): Expression {
    const meaning = this.find(text);
    if (meaning === undefined) {
      if (text === 'inf') return build({ kind: 'number', value: Infinity }, span, SCALAR);
      this.failUnknown(text, span);
    }
    if (meaning.type?.members && !isSubscripted) failBareFamily(text, span);
    const { role, shape, sign } = meaning;
    const facts = factsOfName(meaning);
    const curvature = curvatureOf(facts.terms);
    return record({ kind: 'name', name: text, role, span, shape, sign, curvature }, facts);
  }

  private failUnknown(name: string, span: Span): never {
    if (this.incomplete || this.excused.has(name) || this.unboundHere.has(name)) throw new Fault([]);
    const declared = this.announced.get(name);
    if (declared === undefined && this.indexNames.has(name)) {
      this.unboundHere.add(name);
      const help = `give it a range, as in \`name[${name} in 1..p]: ...\` or \`sum(... for ${name} in 1..p)\``;
      fail('unknown-name', span, `the index \`${name}\` has no range here`, help);
    }
    this.excuse(name);
    if (declared !== undefined) {
      const help = `it is declared at ${whereIs(declared, span)}; a declaration may use only the names above it`;
      fail('unknown-name', span, `\`${name}\` is used before its declaration`, help);
    }
    if (isFunction(name)) {
      const help = `call it with round brackets, as in \`${functions[name].usage}\``;
      fail('unknown-name', span, `\`${name}\` is a function, not a value`, help);
    }
    const candidates = this.guesses++ < MOST_GUESSES ? [...this.meanings.keys(), 'inf'] : [];
    const guess = /^infinity$/i.test(name) ? 'inf' : nearest(name, candidates);
    const declare = `declare it above, as in \`param ${name}: integer\` or \`var ${name}: real\``;
    fail('unknown-name', span, `\`${name}\` is not declared`, guess ? `did you mean \`${guess}\`?` : declare);
  }
}
