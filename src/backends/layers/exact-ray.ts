/**
 * A solver's direction keeps each row only to a tolerance, and so passes between rows that close at an angle of 1e-9.
 * It is a ray only if it can be moved until every row holds to rounding. Each round projects it onto the rows that
 * it has broken, and onto the latest tangents of the cones: Newton's method. Between rows that close, nothing is left.
 */
import { addMultiple, dot, largestMagnitude } from '../../linalg/vectors.js';
import { columnOf, isLinear, scaled, valueAt } from '../../problem/conic.js';
import type { Affine, ConicConstraint, ConicProblem } from '../../problem/conic.js';
import { cutsAt } from '../cuts/cone-cuts.js';

/** A row may miss by this share of its terms. Rows that meet at a smaller angle are parallel. */
const ROUNDING = 1e-13;

/** A solver's entries below the first size are tried as zeros, and then as they are. */
const NOISE = [1e-7, 0];

/** Where a cone only touches the other rows, a round does no more than halve the error. */
const ROUNDS = 60;

/** The most multiplications in one projection, and the most numbers that it may hold. */
const LARGEST_PROJECTION = { work: 1e10, size: 5e7 };

/** For a problem whose rows have no constants, and whose bounds only give signs. Nothing if no ray is found nearby. */
export function exactRay(
  { constraints, lower, upper }: ConicProblem,
  direction: Float64Array,
  isUseful: (ray: Float64Array) => boolean,
): Float64Array | undefined {
  const signOf = (column: number, sign: number): ConicConstraint[] =>
    (sign > 0 ? lower : upper)[column] === 0
      ? [{ name: 'a bound', cone: 'nonnegative', rows: [scaled(columnOf(column), sign)] }]
      : [];
  const all = constraints.concat([...lower.keys()].flatMap((at) => [...signOf(at, 1), ...signOf(at, -1)]));
  for (const noise of NOISE) {
    const ray = direction.slice();
    const held = new Map<ConicConstraint, Affine[]>();
    for (let round = 0; round < ROUNDS; round++) {
      const floor = round === 0 ? noise : ROUNDING / 100;
      ray.forEach((entry, column) => (ray[column] = Math.abs(entry) > floor ? entry : 0));
      if (!isUseful(ray)) break;
      let isExact = true;
      for (const constraint of all) {
        const broken = brokenRows(constraint, ray);
        if (broken.length > 0) held.set(constraint, broken);
        isExact &&= broken.length === 0;
      }
      if (isExact) return ray;
      if (!project(ray, [...held.values()].flat())) break;
    }
  }
  return undefined;
}

/** Linear functions that the constraint keeps at 0 or above, and that are below it at the ray. */
function brokenRows(constraint: ConicConstraint, ray: Float64Array): Affine[] {
  const { cone, rows } = constraint;
  let size = 0;
  for (const { columns, values } of rows) columns.forEach((at, t) => (size += Math.abs(values[t] * ray[at])));
  const sides = isLinear(constraint)
    ? [rows[0], ...(cone === 'zero' ? [scaled(rows[0], -1)] : [])]
    : cutsAt(constraint, ray, []).map((cut) => cut.rows[0]);
  return sides.filter((row) => valueAt(row, ray) < -ROUNDING * size);
}

/** Makes each row 0 at the ray, by Gram and Schmidt's method with every step taken twice. False if it is too large. */
function project(ray: Float64Array, rows: readonly Affine[]): boolean {
  const size = Math.min(rows.length, ray.length) * ray.length;
  if (size > LARGEST_PROJECTION.size || rows.length * size > LARGEST_PROJECTION.work) return false;
  const basis: Float64Array[] = [];
  const reduce = (vector: Float64Array): void => {
    for (const unit of [...basis, ...basis]) {
      const overlap = dot(unit, vector);
      if (overlap !== 0) addMultiple(vector, -overlap, unit);
    }
  };
  for (const { columns, values } of rows) {
    const vector = new Float64Array(ray.length);
    columns.forEach((column, t) => (vector[column] = values[t]));
    const largest = largestMagnitude(vector);
    reduce(vector);
    const length = Math.sqrt(dot(vector, vector));
    if (length > (ROUNDING / 10) * largest) basis.push(vector.map((entry) => entry / length));
  }
  reduce(ray);
  return true;
}
