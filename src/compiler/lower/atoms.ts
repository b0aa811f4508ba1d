/** Each function that is convex or concave by itself: its range, and its graph as rows in cones. */
import {
  type Affine,
  columnOf,
  constantOf,
  scaled,
  trianglePosition,
  triangleSide,
} from '../../problem/conic.js';
import { absolute, type Interval, UNKNOWN, ZERO_TO_ONE } from '../scalar/interval.js';
import { type AtomName, type AtomTerm, isAffine, soleColumn, Sum, times } from './expansion.js';
import { magnitude, majorant, requireNonpositive } from './inequality.js';
import { affineRange, squaresRange } from './range.js';
import type { Site } from './site.js';
import { requireMarked } from './switches.js';

export interface Atom {
  /** For messages. */
  readonly label: string;
  /** 1 for a convex function and −1 for a concave one. */
  readonly curvature: 1 | -1;
  /** Holds every value, given the ranges of the operands. */
  readonly range: (operands: readonly Interval[], term: AtomTerm) => Interval;
  /** Writes f <= limit for a convex f, and f >= limit for a concave one. The term's weight plays no part. */
  readonly bound: (term: AtomTerm, limit: Affine, site: Site) => void;
  /** Whether `bound` can take this limit. It can always take a new column with the function's range. */
  readonly accepts?: (term: AtomTerm, limit: Affine, site: Site) => boolean;
  /** The function itself, where the known bounds make it affine. */
  readonly asAffine?: (term: AtomTerm, site: Site) => Affine | undefined;
  readonly isInteger?: boolean;
}

const root = ({ low, high }: Interval): Interval => ({
  low: Math.sqrt(Math.max(low, 0)),
  high: Math.sqrt(Math.max(high, 0)),
});

const boundNorm: Atom['bound'] = ({ operands }, limit, site) =>
  site.requireNorm(
    operands.map((operand) => magnitude(operand, site)),
    limit,
  );

export const atoms: Readonly<Record<AtomName, Atom>> = {
  abs: {
    label: '`abs` or `norm1`',
    curvature: 1,
    range: ([operand]) => absolute(operand),
    bound: boundNorm,
    asAffine: ({ operands: [operand] }, { assembly }) => {
      const { low, high } = isAffine(operand) ? affineRange(operand, assembly.known) : UNKNOWN;
      return low >= 0 ? operand : high <= 0 ? scaled(operand, -1) : undefined;
    },
  },
  norm: { label: '`norm2`', curvature: 1, range: (parts) => root(squaresRange(parts)), bound: boundNorm },
  sqrt: {
    label: '`sqrt`',
    curvature: -1,
    range: ([operand]) => root(operand),
    // t² <= g says t <= sqrt(g) only for t >= 0.
    accepts: (_, limit, { assembly }) => affineRange(limit, assembly.known).low >= 0,
    bound: ({ operands: [operand] }, limit, site) =>
      site.requireSquares([limit], scaled(majorant(times(operand, -1), site), -1), constantOf(1)),
  },
  max: {
    label: '`max` or `min`',
    curvature: 1,
    range: (operands) =>
      operands.reduce((a, b) => ({ low: Math.max(a.low, b.low), high: Math.max(a.high, b.high) })),
    // Each operand's row repeats the limit.
    accepts: ({ operands }, { columns }) => Math.min(operands.length, columns.length) <= 3,
    bound: ({ operands }, limit, site) => {
      for (const part of operands)
        requireNonpositive(new Sum().add(part).addAffine(limit, -1).finish(), site);
    },
  },
  card: {
    label: '`card`',
    curvature: 1,
    range: () => ZERO_TO_ONE,
    isInteger: true,
    accepts: () => false,
    bound: ({ operands: [operand] }, marker, site) => requireMarked(operand, marker, site),
    asAffine: ({ operands: [operand] }, { assembly: { integers, known } }) => {
      const column = isAffine(operand) ? soleColumn(operand) : undefined;
      if (column === undefined || !integers.has(column)) return undefined;
      return known.lower[column] >= 0 && known.upper[column] <= 1 ? columnOf(column) : undefined;
    },
  },
  lambda_max: {
    label: '`lambda_max`',
    curvature: 1,
    range: gershgorinRange,
    accepts: (_, { columns }) => columns.length <= 3,
    bound: ({ operands }, limit, site) =>
      site.require(
        'semidefinite',
        shifted(
          operands.map((entry) => scaled(entry, -1)),
          limit,
        ),
      ),
  },
  sparse_eig: {
    label: '`sparse_eig`',
    curvature: -1,
    range: (_, { spectrum }) => spectrum?.range ?? UNKNOWN,
    accepts: (_, limit, { assembly }) => {
      const level = soleColumn(limit);
      return level !== undefined && !assembly.integers.has(level);
    },
    bound: ({ operands, spectrum }, { columns: [level] }, { assembly, name }) => {
      if (!spectrum) throw new Error('sparse_eig has no matrix');
      const markers = operands.map(({ columns }) => columns[0]);
      assembly.blocks.push({ name, level, markers, matrix: spectrum.matrix });
      assembly.known.upper[level] = Math.min(assembly.known.upper[level], spectrum.range.high);
    },
  },
};

/** λmax of a triangle of ranges is at least each diagonal entry, and lies in one of Gershgorin's discs. */
function gershgorinRange(triangle: readonly Interval[]): Interval {
  const side = triangleSide(triangle.length);
  let [low, high] = [-Infinity, -Infinity];
  for (let i = 0; i < side; i++) {
    const centre = triangle[trianglePosition(i, i)];
    let radius = 0;
    for (let j = 0; j < side; j++) if (j !== i) radius += absolute(triangle[trianglePosition(i, j)]).high;
    [low, high] = [Math.max(low, centre.low), Math.max(high, centre.high + radius)];
  }
  return { low, high };
}

/** The triangle of A + shift × I. */
export function shifted(triangle: readonly Affine[], shift: Affine): Affine[] {
  const rows = [...triangle];
  for (let i = 0; i < triangleSide(rows.length); i++) {
    const at = trianglePosition(i, i);
    rows[at] = new Sum().addAffine(rows[at]).addAffine(shift).finish();
  }
  return rows;
}
