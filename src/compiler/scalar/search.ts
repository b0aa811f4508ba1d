/** Claims over a domain of indices, decided by bisection: a box whose enclosure says "true" is never opened. */
import { type Range, reduce } from './algebra.js';
import { type Cell, evaluator, fill, newCell, NO_POINT, valueOf } from './evaluate.js';
import { type Index, isNumber, type Scalar } from './scalar.js';
import type { Point } from './table.js';

export type Witness = ReadonlyMap<Index, number>;

/** The boxes that a proof may open before it is abandoned: a few seconds' worth. */
const PROOF_EFFORT = 2e7;

/** The first point of the domain where the claim is false. */
export function counterexample(
  ranges: readonly Range[],
  claim: Scalar,
  point = NO_POINT,
): Witness | undefined {
  return firstUnproved(ranges, claim, point, Infinity);
}

/** Whether a claim on the data can be shown, with bounded effort, at every point of the domain. */
export function isProved(ranges: readonly Range[], claim: Scalar): boolean {
  return firstUnproved(ranges, claim, NO_POINT, PROOF_EFFORT) === undefined;
}

function firstUnproved(
  ranges: readonly Range[],
  claim: Scalar,
  point: Point,
  effort: number,
): Witness | undefined {
  if (isNumber(claim, 1)) return undefined;
  const cells = new Map<Index, Cell>();
  const levels = ranges.map(({ index, from, to }, level) => {
    const cell = newCell();
    cells.set(index, cell);
    // The claim holds over all the later ranges exactly where its least value there is not 0.
    const rest = reduce('min', ranges.slice(level + 1), claim);
    return {
      cell,
      from: evaluator(from, cells, point),
      to: evaluator(to, cells, point),
      rest: evaluator(rest, cells, point),
      matters: rest.free.includes(index),
    };
  });
  const test = evaluator(claim, cells, point);

  const failsFrom = (level: number): boolean => {
    if (level === levels.length) return test.value() === 0;
    const { from, to, matters } = levels[level];
    const [low, high] = [from.value(), to.value()];
    return low <= high && failsWithin(level, low, matters ? high : low);
  };
  const failsWithin = (level: number, low: number, high: number): boolean => {
    const { cell, rest } = levels[level];
    fill(cell, low, high);
    if (--effort < 0) return true;
    if (low === high) return failsFrom(level + 1);
    if (rest.range().low > 0) return false;
    const middle = Math.floor((low + high) / 2);
    return failsWithin(level, low, middle) || failsWithin(level, middle + 1, high);
  };
  return failsFrom(0) ? new Map([...cells].map(([index, { low }]) => [index, low])) : undefined;
}

/** ` at i = 2, j = 3`, for the indices that the user named. */
export function describeWitness(witness: Witness): string {
  const named = [...witness].filter(([index]) => !index.isImplicit);
  const implicit = [...witness].filter(([index]) => index.isImplicit).map(([, at]) => at);
  const places = named.map(([{ name }, at]) => `${name} = ${at}`);
  if (implicit.length > 0) places.push(`entry [${implicit.join(', ')}]`);
  return places.length > 0 ? ` at ${places.join(', ')}` : '';
}

export function* everyPoint(ranges: readonly Range[], fixed: Witness = new Map()): Generator<Witness> {
  if (ranges.length === 0) {
    yield fixed;
    return;
  }
  const [{ index, from, to }, ...rest] = ranges;
  const last = valueOf(to, NO_POINT, fixed);
  for (let at = valueOf(from, NO_POINT, fixed); at <= last; at++) {
    yield* everyPoint(rest, new Map(fixed).set(index, at));
  }
}
