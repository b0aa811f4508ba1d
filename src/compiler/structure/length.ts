/** Rows that limit the squared length: x'x for a vector, or trace(X) for the matrix that stands for x x'. */
import type { Unknown } from '../flatten/instance.js';
import { describeRow } from '../flatten/rows.js';
import { infeasible, unsupported } from '../pass.js';
import { valueOf } from '../scalar/evaluate.js';
import type { Interval } from '../scalar/interval.js';
import type { Limit } from './budget.js';
import { separate, type Statement, type Term } from './terms.js';
import { formOf, identityWeight, isSingle, showsEveryTerm, solveFor } from './weights.js';

export function lengthsOn({ declaration, sizes }: Unknown, statements: readonly Statement[]): Limit[] {
  const weightOf = (terms: readonly Term[]): number | undefined => {
    const form = formOf(terms, declaration.name, sizes[0]);
    const weight = form && identityWeight(form);
    return weight && showsEveryTerm(terms, sizes[0]) ? weight : undefined;
  };
  // Squaring keeps the sign, so that a negative limit on the norm stays impossible, or stays slack.
  const squared = (limit: number): number => limit * Math.abs(limit);

  return statements.flatMap(({ row, terms }) => {
    if (!terms || !isSingle(row)) return [];
    const { varying, constant } = separate(terms);
    const [{ atom, coefficient } = {}] = varying.length === 1 ? varying : [];
    if (atom?.kind !== 'norm' || !coefficient) {
      const allowed = solveFor(row, weightOf(varying), constant);
      return allowed ? [{ row, ...allowed }] : [];
    }
    const norm = solveFor(row, valueOf(coefficient) * Math.sqrt(weightOf(atom.squares) ?? NaN), constant);
    return norm ? [{ row, low: squared(norm.low), high: squared(norm.high) }] : [];
  });
}

/** Limits this close contradict each other only by rounding, as norm2(x) == sqrt(2) and dot(x, x) == 2 do. */
const ROUNDING = 1e-12;

/** The squared lengths that every limit allows. The upper end is positive and finite. */
export function allowedLengths(limits: readonly Limit[], { declaration, sizes }: Unknown): Interval {
  const { name, span } = declaration;
  const low = Math.max(0, ...limits.map((limit) => limit.low));
  const high = Math.min(...limits.map((limit) => limit.high));
  const wanted = sizes.length === 1 ? `norm2(${name}) == 1` : `trace(${name}) == 1`;
  if (high < low * (1 - ROUNDING)) {
    const culprits = limits.filter((limit) => limit.low === low || limit.high === high);
    throw infeasible(`no ${name} satisfies ${culprits.map(({ row }) => describeRow(row)).join(' and ')}`);
  }
  if (high === Infinity) {
    throw unsupported({
      span,
      message: `no constraint fixes the length of ${name}`,
      help: `add \`${wanted}\``,
    });
  }
  if (high === 0) {
    const place = limits.find((limit) => limit.high === 0)?.row.span ?? span;
    throw unsupported({ span: place, message: `this leaves only ${name} = 0`, help: `write \`${wanted}\`` });
  }
  return { low: low > high * (1 - ROUNDING) ? high : low, high };
}
