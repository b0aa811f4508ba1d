/** The values of k in a path. Ranges stay unexpanded until the number of features can clip them. */
import { InputError } from '../input-error.js';
import { checkCount, invalid } from '../options.js';

export type Span = readonly [first: number, last: number];

export function spansOf(k: unknown): Span[] {
  if (Array.isArray(k) && k.length > 0) {
    return Array.from(k, (size: number) => {
      checkCount('each k', size);
      return [size, size];
    });
  }
  const wrong = (): InputError =>
    invalid('k', 'a range (1..20), a list (2,5,10) or the largest size (20), in whole numbers from 1', k);
  if (typeof k === 'number' && Number.isInteger(k) && k >= 1) return [[1, k]];
  if (typeof k !== 'string') throw wrong();
  const parts = k.split(',');
  return parts.map((part) => {
    const [, from, to] = /^\s*(\d+)\s*(?:\.\.\s*(\d+)\s*)?$/.exec(part) ?? [];
    const [first, last] = [Number(from), Number(to ?? from)];
    if (!(first >= 1 && last >= 1)) throw wrong();
    if (first > last) throw new InputError(`the range ${from}..${to} runs backwards. Write ${to}..${from}.`);
    return [parts.length === 1 && to === undefined ? 1 : first, last];
  });
}

/** Ascending and distinct, with `most` in place of anything larger. */
export function sizesIn(spans: readonly Span[], most: number): number[] {
  const sizes = new Set<number>();
  for (const [first, last] of spans)
    for (let k = Math.min(first, most); k <= Math.min(last, most); k++) sizes.add(k);
  return [...sizes].sort((left, right) => left - right);
}
