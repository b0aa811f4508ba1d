/** The values that an expansion can take within the known bounds, from which every big-M constant comes. */
import type { Affine } from '../../problem/conic.js';
import { absolute, exactly, type Interval, product } from '../scalar/interval.js';
import type { Bounds } from './assembly.js';
import { atoms } from './atoms.js';
import { type Expansion, isQuadratic, type Term } from './expansion.js';
import type { Site } from './site.js';

export function affineRange({ columns, values, constant }: Affine, { lower, upper }: Bounds): Interval {
  let [low, high] = [constant, constant];
  for (let t = 0; t < columns.length; t++) {
    const [value, column] = [values[t], columns[t]];
    low += value * (value > 0 ? lower[column] : upper[column]);
    high += value * (value > 0 ? upper[column] : lower[column]);
  }
  return { low, high };
}

export function expansionRange(expansion: Expansion, bounds: Bounds): Interval {
  const ranges = expansion.terms.map((term) => product(exactly(term.weight), termRange(term, bounds)));
  return total([affineRange(expansion, bounds), ...ranges]);
}

/** Without the term's weight. */
export function termRange(term: Term, bounds: Bounds): Interval {
  const ranges = term.operands.map((operand) => expansionRange(operand, bounds));
  if (!isQuadratic(term)) return atoms[term.kind].range(ranges, term);
  if (term.kind === 'square') return squaresRange(ranges);
  const [left, right] = ranges;
  // A bound of 0 is attained and an infinite one is not, so their product is 0.
  const corners = [left.low, left.high].flatMap((a) => [right.low, right.high].map((b) => a * b || 0));
  return { low: Math.min(...corners), high: Math.max(...corners) };
}

export function squaresRange(ranges: readonly Interval[]): Interval {
  return total(ranges.map(absolute).map(({ low, high }) => ({ low: low * low, high: high * high })));
}

function total(ranges: readonly Interval[]): Interval {
  return ranges.reduce((sum, { low, high }) => ({ low: sum.low + low, high: sum.high + high }), exactly(0));
}

/** The most that sign × expansion can be. Where nothing limits it, the refusal names a variable to bound. */
export function ceilingOf(expansion: Expansion, sign: 1 | -1, site: Site, user: '`=>`' | '`card`'): number {
  const { known, names } = site.assembly;
  const { low, high } = expansionRange(expansion, known);
  const ceiling = sign > 0 ? high : -low;
  if (ceiling < Infinity) return ceiling;
  const loose = looseColumn(expansion, sign, known);
  if (!loose) throw site.refusal('not-finite', 'has bounds too large to compute with', 'scale them toward 1');
  const name = names[loose.column];
  const variable = name.replace(/\[.*/, '');
  throw site.refusal(
    'missing-bound',
    `needs ${loose.sign > 0 ? 'an upper' : 'a lower'} bound on ${name} for its ${user}, and the model implies none`,
    `add \`in [LOW, HIGH]\` to the declaration of ${variable}, or a constraint such as ` +
      `\`${variable} ${loose.sign > 0 ? '<= HIGH' : '>= LOW'}\`, with numbers that no solution of interest exceeds`,
  );
}

interface Loose {
  readonly column: number;
  /** The side on which it has no bound. */
  readonly sign: number;
}

function looseColumn({ columns, values, terms }: Expansion, sign: number, bounds: Bounds): Loose | undefined {
  for (const [t, column] of columns.entries()) {
    const side = Math.sign(sign * values[t]);
    if (!Number.isFinite((side > 0 ? bounds.upper : bounds.lower)[column])) return { column, sign: side };
  }
  for (const term of terms) {
    const side = Math.sign(sign * term.weight);
    const { low, high } = termRange(term, bounds);
    if (Number.isFinite(side > 0 ? high : low)) continue;
    const sides = term.kind === 'max' || term.kind === 'sqrt' ? [side] : [side, -side];
    const loose = term.operands.flatMap((part) =>
      sides.flatMap((way) => looseColumn(part, way, bounds) ?? []),
    );
    if (loose.length > 0) return loose[0];
  }
  return undefined;
}
