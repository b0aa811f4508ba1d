/** Bounds on columns that the constraints imply. They are rounded outwards, so they cut off no feasible point. */
import { roundUp, UNIT_ROUNDOFF } from '../linalg/rounding.js';
import { trianglePosition, triangleSide, type Affine, type Box, type ConicConstraint } from './conic.js';

const ROUNDS = 8;

/** Bounds that cross by less than this share may still hold a point that a solver accepts. */
const CROSSING = 1e-7;

export function copyOf({ lower, upper }: Box): Box {
  return { lower: lower.slice(), upper: upper.slice() };
}

/** At least sign × row, anywhere in the box. */
export function largestValue({ columns, values, constant }: Affine, box: Box, sign = 1): number {
  let sum = sign * constant;
  let size = Math.abs(constant);
  for (let t = 0; t < columns.length; t++) {
    const term = largestTerm(sign * values[t], columns[t], box);
    sum += term;
    size += Math.abs(term);
  }
  return sum + (isPlain(values) && constant === 0 ? 0 : roundingOf(values.length, size));
}

function largestTerm(value: number, column: number, { lower, upper }: Box): number {
  return value === 0 ? 0 : value * (value > 0 ? upper[column] : lower[column]);
}

/** A lone column or its negation, with which there is nothing to round. */
function isPlain(values: readonly number[]): boolean {
  return values.length === 1 && Math.abs(values[0]) === 1;
}

function roundingOf(count: number, size: number): number {
  return (count + 4) * UNIT_ROUNDOFF * size;
}

/** The box that remains of `start`; nothing if the constraints are seen to leave no point of it. */
export function impliedBox(
  constraints: readonly ConicConstraint[],
  integers: readonly number[],
  start: Box,
): Box | undefined {
  const tightening = new Tightening(copyOf(start));
  const { lower, upper } = tightening.box;
  for (let round = 0; round < ROUNDS && tightening.moved; round++) {
    tightening.moved = false;
    for (const constraint of constraints) tightening.apply(constraint);
    if (tightening.isEmpty) return undefined;
    for (const column of integers) {
      const [low, high] = [Math.ceil(lower[column] - 1e-6) + 0, Math.floor(upper[column] + 1e-6) + 0];
      tightening.raise(column, low);
      tightening.cap(column, high);
      // A bound just past a whole number goes back to it. Branching relies on whole bounds.
      [lower[column], upper[column]] = [low, high];
    }
    for (let column = 0; column < lower.length; column++) {
      if (lower[column] <= upper[column]) continue;
      if (!(lower[column] - upper[column] < CROSSING * (1 + Math.abs(upper[column])))) return undefined;
      [lower[column], upper[column]] = [upper[column], lower[column]];
    }
  }
  return tightening.box;
}

class Tightening {
  /** Whether a bound moved by enough to be worth another round. */
  moved = true;
  /** Set by a false row without columns, which has no bounds to cross. */
  isEmpty = false;
  private readonly tails: number[] = [];
  private readonly tailSizes: number[] = [];

  constructor(readonly box: Box) {}

  apply({ cone, rows }: ConicConstraint): void {
    const top = (row: Affine): number => Math.max(0, largestValue(row, this.box));
    const root = (a: number, b: number): number =>
      a === 0 || b === 0 ? 0 : roundUp(Math.sqrt(a) * Math.sqrt(b));
    switch (cone) {
      case 'zero':
        return this.within(rows[0], 0);
      case 'nonnegative':
        return this.atLeast(rows[0], 1, 0);
      case 'second-order':
      case 'rotated': {
        const heads = rows.slice(0, cone === 'rotated' ? 2 : 1);
        for (const head of heads) this.atLeast(head, 1, 0);
        const radius = cone === 'rotated' ? root(2 * top(rows[0]), top(rows[1])) : top(rows[0]);
        for (let at = heads.length; at < rows.length; at++) this.within(rows[at], radius);
        return;
      }
      case 'semidefinite': {
        const tops: number[] = [];
        for (let i = 0; i < triangleSide(rows.length); i++) {
          this.atLeast(rows[trianglePosition(i, i)], 1, 0);
          tops.push(top(rows[trianglePosition(i, i)]));
          for (let j = 0; j < i; j++) this.within(rows[trianglePosition(i, j)], root(tops[i], tops[j]));
        }
      }
    }
  }

  raise(column: number, bound: number): void {
    const { lower } = this.box;
    if (!(bound > lower[column])) return;
    this.moved ||= bound - lower[column] > 1e-3 * Math.abs(bound);
    lower[column] = bound;
  }

  cap(column: number, bound: number): void {
    const { upper } = this.box;
    if (!(bound < upper[column])) return;
    this.moved ||= upper[column] - bound > 1e-3 * Math.abs(bound);
    upper[column] = bound;
  }

  private within(row: Affine, radius: number): void {
    if (radius === Infinity) return;
    this.atLeast(row, 1, -radius);
    this.atLeast(row, -1, -radius);
  }

  /** sign × row >= floor. Each column must make up what the others, at their largest, leave short. */
  private atLeast({ columns, values, constant }: Affine, sign: number, floor: number): void {
    const { box, tails, tailSizes } = this;
    const count = columns.length;
    this.isEmpty ||= count === 0 && floor - sign * constant > CROSSING * (1 + Math.abs(floor));
    // Sums from both ends leave out a column's own term without cancellation, and without ∞ − ∞.
    for (let t = count - 1, sum = 0, size = 0; t >= 0; t--) {
      [tails[t], tailSizes[t]] = [sum, size];
      const term = largestTerm(sign * values[t], columns[t], box);
      sum += term;
      size += Math.abs(term);
    }
    const isExact = isPlain(values) && (constant === 0 || floor === 0);
    let head = sign * constant - floor;
    let headSize = Math.abs(constant) + Math.abs(floor);
    for (let t = 0; t < count; t++) {
      const value = sign * values[t];
      const rest = head + tails[t] + (isExact ? 0 : roundingOf(count, headSize + tailSizes[t]));
      if (value > 0) this.raise(columns[t], -rest / value + 0);
      else if (value < 0) this.cap(columns[t], -rest / value + 0);
      const term = largestTerm(value, columns[t], box);
      head += term;
      headSize += Math.abs(term);
    }
  }
}
