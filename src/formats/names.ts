/** Users' names, made safe for every format and every common reader. */
import { isKeyword } from './lp-tokens.js';

/** With a prefix and a suffix, a name stays within the 100 characters that the strictest readers allow. */
const LONGEST = 88;

const RESERVED =
  /^(subject|such|lazy|user|int|name|objsense|objname|rows|columns|rhs|ranges|endata|marker|bnd|sets|indicators|[cq]section|qc?matrix|quadobj)$/i;

/** Readers take these for the start of a number: a digit, an exponent, infinity or NaN. */
const NUMERIC = /^([^a-z_]|e(\d|$)|inf|nan|$)/i;

/** `X[2, 1]` becomes `X(2,1)`. A repeat gets `~2`, `~3` and so on, which is unique as no other name has a tilde. */
export function safeNames(names: readonly string[]): string[] {
  const uses = new Map<string, number>();
  return names.map((name) => {
    const plain = name
      .normalize('NFKD')
      .replace(/[\p{M}"']|(?<=,) /gu, '')
      .replaceAll('[', '(')
      .replaceAll(']', ')')
      .replace(/[^\w(),.]+/g, '_')
      .slice(0, LONGEST);
    const safe = NUMERIC.test(plain) || RESERVED.test(plain) || isKeyword(plain) ? `_${plain}` : plain;
    const count = (uses.get(safe) ?? 0) + 1;
    uses.set(safe, count);
    return count === 1 ? safe : `${safe}~${count}`;
  });
}

/** Comments that tell which variable is which, for the formats that number them. */
export function legend(names: readonly string[], mark: string, first: number): string[] {
  return safeNames(names).map((name, column) => `${mark} x[${first + column}] is ${name}`);
}
