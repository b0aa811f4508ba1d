/** Outer approximation: valid constraints in a solver's own cones, for a cone that it lacks. */
import { combination, scaled, trianglePosition, triangleSide, valueAt } from '../../problem/conic.js';
import type { Affine, Cone, ConicConstraint } from '../../problem/conic.js';
import { balancedEigenpairs, lengthOf } from './violation.js';

/** The most negative eigenvectors that are cut off at once. */
const EIGENVECTORS_PER_ROUND = 6;

/** Any vector gives a valid cut, so entries below this are dropped to keep the cut sparse. */
const SMALLEST_ENTRY = 1e-7;

/** The slopes of the first tangents of a rotated cone. */
const FIRST_SLOPES = [1 / 4, 1, 4];

function linear(name: string, row: Affine): ConicConstraint {
  return { name, cone: 'nonnegative', rows: [row] };
}

/** What a solver holds of a constraint before any point is known. */
export function firstCuts({ name, cone, rows }: ConicConstraint, cones: readonly Cone[]): ConicConstraint[] {
  if (cone === 'semidefinite') return firstSemidefiniteCuts(name, rows, cones.includes('rotated'));
  const heads = rows.slice(0, cone === 'rotated' ? 2 : 1);
  const weights = cone === 'rotated' ? FIRST_SLOPES.map(rotatedWeights) : [[1]];
  const tangents = rows
    .slice(heads.length)
    .flatMap((row) =>
      weights.flatMap((head) => [1, -1].map((sign) => combination([...heads, row], [...head, sign]))),
    );
  return heads.concat(tangents).map((row) => linear(name, row));
}

/** The diagonal, and each 2 × 2 minor: as a cone, or else as X_ii + X_jj >= 2 |X_ij|. */
function firstSemidefiniteCuts(name: string, rows: readonly Affine[], hasCones: boolean): ConicConstraint[] {
  const cuts: ConicConstraint[] = [];
  for (let i = 0; i < triangleSide(rows.length); i++) {
    cuts.push(linear(name, rows[trianglePosition(i, i)]));
    for (let j = 0; j < i; j++) {
      const entries = [trianglePosition(i, i), trianglePosition(j, j), trianglePosition(i, j)].map(
        (at) => rows[at],
      );
      if (entries[2].columns.length === 0 && entries[2].constant === 0) continue;
      if (hasCones) cuts.push(minor(name, entries));
      else for (const sign of [2, -2]) cuts.push(linear(name, combination(entries, [1, 1, sign])));
    }
  }
  return cuts;
}

function minor(name: string, [first, second, between]: readonly Affine[]): ConicConstraint {
  return { name, cone: 'rotated', rows: [first, second, scaled(between, Math.SQRT2)] };
}

/** (sa + b/s) / √2 >= √(2ab) for every s > 0. */
function rotatedWeights(slope: number): number[] {
  return [slope * Math.SQRT1_2, Math.SQRT1_2 / slope];
}

/** Cuts that separate a point from a cone that it violates. */
export function cutsAt(
  constraint: ConicConstraint,
  point: Float64Array,
  cones: readonly Cone[],
): ConicConstraint[] {
  const { name, cone, rows } = constraint;
  const values = rows.map((row) => valueAt(row, point));
  if (cone === 'semidefinite') return eigenvectorCuts(constraint, values, cones.includes('rotated'));
  const count = cone === 'rotated' ? 2 : 1;
  const signs = rows.slice(0, count).flatMap((row, at) => (values[at] < 0 ? [linear(name, row)] : []));
  const length = lengthOf(values, count);
  if (length === 0) return signs;
  const heads = cone === 'rotated' ? rotatedWeights(slopeAt(rows, values, length * Math.SQRT1_2)) : [1];
  const weights = heads.concat(values.slice(count).map((value) => -value / length));
  return [...signs, linear(name, combination(rows, weights))];
}

/** The tangent where ab = middle², keeping one head as it is: a constant one, or else the larger. */
function slopeAt(rows: readonly Affine[], [a, b]: readonly number[], middle: number): number {
  if (rows[0].columns.length === 0 && a > 0) return middle / a;
  if (rows[1].columns.length === 0 && b > 0) return b / middle;
  return a >= b ? middle / Math.max(a, middle) : Math.max(b, middle) / middle;
}

/**
 * u'Xu >= 0 for the eigenvectors u with negative eigenvalues. A solver with cones gets more: the minor of X on u
 * and the leading eigenvector, which curves as the semidefinite cone does at a point of low rank.
 */
function eigenvectorCuts(
  { name, rows }: ConicConstraint,
  values: number[],
  hasCones: boolean,
): ConicConstraint[] {
  const pairs = balancedEigenpairs(values).map(({ value, vector }) => ({
    value,
    vector: vector.map((entry) => (Math.abs(entry) < SMALLEST_ENTRY ? 0 : entry)),
  }));
  const leading = pairs[pairs.length - 1];
  const between = (u: Float64Array, v: Float64Array): Affine => {
    const weights: number[] = [];
    for (let i = 0; i < u.length; i++) {
      for (let j = 0; j <= i; j++) weights.push(i === j ? u[i] * v[i] : u[i] * v[j] + u[j] * v[i]);
    }
    return combination(rows, weights);
  };
  return pairs
    .filter(({ value }, at) => at < EIGENVECTORS_PER_ROUND && value < 1e-3 * pairs[0].value)
    .map(({ vector: u }) =>
      hasCones && leading.value > 0
        ? minor(name, [between(u, u), between(leading.vector, leading.vector), between(u, leading.vector)])
        : linear(name, between(u, u)),
    );
}
