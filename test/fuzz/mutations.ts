/** Seeded damage to a file. Text is held as Latin-1, one character a byte, so any byte can be put anywhere. */
import { seededRandom } from '../../src/linalg/random.js';
import type { Seed } from './targets.js';

const EXTREMES = (
  '0 -0 -1 1 2 3 0.5 7 100 1000 65536 1000000 99999999 2147483648 4294967296 9007199254740993 ' +
  '1e15 1e30 -1e30 1e154 1e308 -1e308 1e999 1e-308 5e-324 inf -inf'
).split(' ');

const ODD_WORDS = ['__proto__', 'constructor', 'toString', 'length', '', '\n', '\r', '\t', '"', '\\', '\0'];
const ODD_BYTES = ['\xef\xbb\xbf', '\xff\xfe', '\xc3\xa9', '\xe2\x80\xa8', '\xf0\x9f\x98\x80'];

const TOKEN = /\d+(?:\.\d+)?(?:e[+-]?\d+)?|\w+|[<>=]+|\.\.|\s+|[^]/g;
const CLASSES = [/^\d/, /^\w$/, /^\w/, /^[<>=]/, /^[-+*/^]/, /^\s/, /^/];

type Mutation = (text: string) => string;

export class Mutator {
  private readonly uniform: () => number;
  private readonly texts: string[];
  /** The seeds' tokens, by class: one of the same class keeps a file well formed, and so reaches further. */
  private readonly vocabulary: string[][];

  constructor(
    private readonly seeds: readonly Seed[],
    seed: number,
  ) {
    this.uniform = seededRandom(seed).uniform;
    this.texts = seeds.map(({ bytes }) => bytes.toString('latin1'));
    const words = this.texts.flatMap((text) => tokensOf(text.replace(/#.*/g, '')));
    this.vocabulary = CLASSES.map((_, at) => words.filter((word) => classOf(word) === at));
  }

  /** A seed with one to four mutations. */
  next(): Seed {
    const at = this.below(this.seeds.length);
    const { name } = this.seeds[at];
    let text = this.texts[at].replace(/ *#.*/g, (comment) => (this.below(8) === 0 ? comment : ''));
    for (let count = this.pick([1, 1, 1, 2, 2, 3, 4]); count > 0; count--) {
      const isStructural = name.endsWith('.json') && this.below(3) > 0;
      text = isStructural ? this.restructured(text) : this.pick(this.mutations)(text);
    }
    return { name, bytes: Buffer.from(text, 'latin1') };
  }

  private readonly mutations: Mutation[] = [
    // Bytes.
    (text) => this.edit([...text], /^/, () => String.fromCharCode(this.below(256))),
    (text) => this.edit([...text], /^/, (byte) => this.pick(['', byte + this.pick(ODD_BYTES)])),
    (text) => text.slice(0, this.below(text.length)),
    // Tokens.
    (text) => this.edit(tokensOf(text), /^/, () => this.pick([this.anyToken(), this.pick(ODD_WORDS)])),
    (text) => this.edit(tokensOf(text), /\S/, (token) => this.pick(this.vocabulary[classOf(token)]) ?? ''),
    (text) => this.edit(tokensOf(text), /^\w/, () => this.pick(text.match(/\w+/g) ?? [''])),
    (text) => this.edit(tokensOf(text), /\S/, (token) => `${token} ${this.anyToken()} ${token}`),
    (text) => this.renamed(text, this.pick(ODD_WORDS.slice(0, 4))),
    (text) => this.repeated(tokensOf(text)),
    // Numbers, and the short names that stand for sizes.
    (text) => this.edit(tokensOf(text), /^\d/, () => this.pick(EXTREMES)),
    (text) => this.edit(tokensOf(text), /^\d|^[a-z]$/, () => this.pick(EXTREMES)),
    (text) => this.renamed(text, this.pick(EXTREMES)),
    // Lines.
    (text) => this.edit(linesOf(text), /\S/, (line) => this.pick(['', line + line])),
    (text) => this.edit(linesOf(text), /\S/, (line) => line + this.pick(linesOf(this.pick(this.texts)))),
    (text) => this.moved(linesOf(text)),
    // Splices.
    (text) => {
      const [head, tail] = [text, this.pick(this.texts)].map(this.pick([linesOf, tokensOf]));
      return [...head.slice(0, this.below(head.length)), ...tail.slice(this.below(tail.length))].join('');
    },
  ];

  private below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  private anyToken(): string {
    return this.pick(this.pick(this.vocabulary)) ?? '';
  }

  /** Changes one of the pieces that match. */
  private edit(pieces: string[], pattern: RegExp, change: Mutation): string {
    const at = this.pick([...pieces.keys()].filter((place) => pattern.test(pieces[place])));
    return pieces.map((piece, place) => (place === at ? change(piece) : piece)).join('');
  }

  /** Changes a word wherever it stands, so that sizes and names still agree. */
  private renamed(text: string, replacement: string): string {
    const word = this.pick(text.match(/\w+/g) ?? []);
    return text.replace(/\w+/g, (found) => (found === word ? replacement : found));
  }

  private repeated(pieces: string[]): string {
    const run = pieces.splice(this.below(pieces.length));
    const unit = run.splice(0, 1 + this.below(6)).join('');
    return pieces.join('') + unit.slice(0, 100).repeat(this.pick([2, 3, 30, 300, 3000])) + run.join('');
  }

  private moved(pieces: string[]): string {
    const taken = pieces.splice(this.below(pieces.length), 1);
    return pieces.toSpliced(this.below(pieces.length), 0, ...taken).join('');
  }

  /** Changes one value of a JSON text, at any depth. */
  private restructured(text: string): string {
    const places: [holder: Record<string, unknown>, key: string][] = [];
    let root: unknown;
    try {
      root = JSON.parse(text, function (key, value) {
        places.push([this, key]);
        return value;
      });
    } catch {
      return text;
    }
    const [[holder, key], [donor, donorKey]] = [this.pick(places), this.pick(places)];
    const value = holder[key];
    const list = Array.isArray(value) ? value : [value];
    holder[key] = this.pick([
      ...[undefined, null, true, '', [], {}, [value], { length: 1e9 }, JSON.stringify(value)],
      ...[structuredClone(donor[donorKey]), list.slice(1), list.toReversed(), [...list, ...list]],
      ...[Number(this.pick(EXTREMES)), list.map(() => Number(this.pick(EXTREMES))), list.map(() => 0)],
    ]);
    return JSON.stringify(root, undefined, 1);
  }
}

function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

function linesOf(text: string): string[] {
  return text.split(/(?<=\n)/);
}

function classOf(token: string): number {
  return CLASSES.findIndex((pattern) => pattern.test(token));
}
