/** The text of an LP file as tokens. */
import { MANTISSA, quoted, type Source } from './source.js';

/** Each section's headings, which count only at the start of a line, in either case. */
const HEADINGS = {
  maximize: 'max(?:imi[sz]e|imum)?',
  minimize: 'min(?:imi[sz]e|imum)?',
  constraints: String.raw`subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints`,
  bounds: 'bounds?',
  other: String.raw`general\s+constraints|user\s+cuts|pwlobj|pwl`,
  general: 'gen(?:erals?)?|integers?',
  binary: 'bin(?:ary|aries)?',
  semicontinuous: 'semi(?:s|-continuous)?',
  sos: 'sos',
  end: 'end',
};

export type Section = keyof typeof HEADINGS;

export interface Token {
  readonly kind: Section | 'label' | 'name' | 'number' | 'sign' | '<=' | '>=' | '=';
  readonly text: string;
  readonly line: number;
}

const ANY_HEADING = Object.values(HEADINGS).join('|');
const HEADING = new RegExp(String.raw`^\s*(${ANY_HEADING})(?!\S)(?!\s*[:<>=])`, 'i');
const KEYWORD = new RegExp(`^(?:${ANY_HEADING}|free|inf|infinity)$`, 'i');

const NAME = String.raw`[^\s\d.+\-*/^<>=:[\]][^\s+\-*^<>=:]*`;
const TOKEN = new RegExp(
  String.raw`(${MANTISSA}(?:[eE][+-]?\d+)?)|(${NAME})(\s*:)?|<?->|[<>=]=?[<>]?|\S`,
  'g',
);

const SYMBOLS = new Map<string, Token['kind']>([
  ['+', 'sign'],
  ['-', 'sign'],
  ['<', '<='],
  ['<=', '<='],
  ['=<', '<='],
  ['>', '>='],
  ['>=', '>='],
  ['=>', '>='],
  ['=', '='],
  ['==', '='],
]);

export function isKeyword(word: string): boolean {
  return KEYWORD.test(word);
}

export function isSection(kind: Token['kind']): kind is Section {
  return kind in HEADINGS;
}

export function tokensOf(source: Source): Token[] {
  const sections = Object.entries(HEADINGS).map(([kind, pattern]) => ({
    kind: kind as Section,
    pattern: new RegExp(`^(?:${pattern})$`, 'i'),
  }));
  const tokens: Token[] = [];
  for (let whole = source.next(); whole !== undefined; whole = source.next()) {
    const { line } = source;
    const code = whole.split('\\', 1)[0];
    const [opening = '', heading = ''] = HEADING.exec(code) ?? [];
    const section = heading && sections.find(({ pattern }) => pattern.test(heading));
    if (section) tokens.push({ kind: section.kind, text: heading, line });
    for (const [text, number, name, colon] of code.slice(opening.length).matchAll(TOKEN)) {
      source.limit('words and signs', tokens.length + 1);
      if (number) tokens.push({ kind: 'number', text, line });
      else if (name) tokens.push({ kind: colon ? 'label' : 'name', text: name, line });
      else tokens.push({ kind: SYMBOLS.get(text) ?? refuse(source, text, tokens.at(-1)), text, line });
    }
  }
  return tokens;
}

function refuse(source: Source, symbol: string, previous: Token | undefined): never {
  if (symbol.endsWith('->')) source.unsupported('indicator constraints (->)');
  if (symbol === ':' && /^S[12]$/i.test(previous?.text ?? ''))
    source.unsupported('special ordered sets (SOS)');
  if (symbol === '[' || symbol === '^') source.unsupported('quadratic terms in LP files');
  source.fail(
    `${quoted(symbol)} has no meaning here. Write terms as in '3 x - 2.5 y', and labels as 'name:'.`,
  );
}
