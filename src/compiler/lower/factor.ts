/** A quadratic form as ‖Bx‖². Columns that no product ties together are factored apart. */
import type { Affine } from '../../problem/conic.js';
import { FEW_ULPS } from '../scalar/algebra.js';
import { TOLERANCE } from '../scalar/magnitude.js';
import { semidefiniteFactor } from '../scalar/spectral.js';
import type { Site } from './site.js';

export interface Product {
  readonly weight: number;
  readonly left: Affine;
  readonly right: Affine;
}

/** The most columns in one group: the cube of this in operations takes some seconds. */
const LARGEST_GROUP = 2000;

/**
 * How far a form with a unit diagonal may be from semidefinite: the rounding of sums over many observations. More would
 * be a direction in which the form bends the wrong way, and along which a large x could gain any amount.
 */
const ROUNDING = 1e-12;

/** The rows of B for the sum of the products, without their constants; nothing where that sum can be negative. */
export function factorise(products: readonly Product[], site: Site): Affine[] | undefined {
  const factor: Affine[] = [];
  for (const group of groupsOf(products)) {
    const rows = factoriseGroup(group, site);
    if (!rows) return undefined;
    for (const row of rows) factor.push(row);
  }
  return factor;
}

/** By union and find. */
function groupsOf(products: readonly Product[]): Iterable<Product[]> {
  const parents = new Map<number, number>();
  const rootOf = (column: number): number => {
    for (let parent = parents.get(column); parent !== undefined; parent = parents.get(column)) {
      const grandparent = parents.get(parent) ?? parent;
      parents.set(column, grandparent);
      column = grandparent;
    }
    return column;
  };
  const present = products.filter(({ left, right }) => left.columns.length > 0 && right.columns.length > 0);
  for (const { left, right } of present) {
    const root = rootOf(left.columns[0]);
    for (const column of [...left.columns, ...right.columns]) {
      if (rootOf(column) !== root) parents.set(rootOf(column), root);
    }
  }
  const groups = new Map<number, Product[]>();
  for (const product of present) {
    const root = rootOf(product.left.columns[0]);
    const group = groups.get(root) ?? [];
    group.push(product);
    groups.set(root, group);
  }
  return groups.values();
}

function factoriseGroup(products: readonly Product[], site: Site): Affine[] | undefined {
  const places = new Map<number, number>();
  const placeOf = (column: number): number => {
    if (!places.has(column)) places.set(column, places.size);
    return places.get(column) ?? 0;
  };
  const placed = products.map(({ left, right }) => [left.columns.map(placeOf), right.columns.map(placeOf)]);
  if (places.size > LARGEST_GROUP) {
    throw site.refusal(
      'too-large',
      `has a quadratic form in ${places.size} variables, and only ${LARGEST_GROUP} can be factored`,
      'write it as a sum of squares, such as `square(norm2(A * x))`',
    );
  }

  const columns = [...places.keys()];
  const matrix = columns.map(() => new Float64Array(columns.length));
  // What the diagonal would be if nothing cancelled: the scale of each column, and of its rounding errors.
  const sizes = new Float64Array(columns.length);
  products.forEach(({ weight, left, right }, at) => {
    const [down, across] = placed[at];
    down.forEach((i, s) => {
      across.forEach((j, t) => {
        const half = (weight * left.values[s] * right.values[t]) / 2;
        matrix[i][j] += half;
        matrix[j][i] += half;
        if (i === j) sizes[i] += Math.abs(2 * half);
      });
    });
  });

  // With a unit diagonal, the tolerance treats every column alike, whatever its units.
  const scales = sizes.map((size, i) => {
    if (Math.abs(matrix[i][i]) <= FEW_ULPS * size) matrix[i][i] = 0;
    return Math.sqrt(matrix[i][i] || FEW_ULPS * size);
  });
  const unit = matrix.map((row, i) => row.map((entry, j) => entry && entry / scales[i] / scales[j]));
  if (!unit.every((row) => row.every(Number.isFinite))) return undefined;
  // A diagonal entry that is left by cancellation carries the rounding of its terms.
  const loss = sizes.reduce((most, size, i) => Math.max(most, matrix[i][i] && size / matrix[i][i]), 1);
  const factor = semidefiniteFactor(unit, Math.min(TOLERANCE, ROUNDING + FEW_ULPS * (loss + columns.length)));
  // What the factor leaves of the form is small beside ‖x‖², but need not be beside x'Qx, and can have either sign.
  if (factor && columns.length > 1) site.assembly.isApproximate = true;
  return factor?.map((row) => {
    const kept = columns.flatMap((_, j) => (Math.abs(row[j]) > FEW_ULPS ? [j] : []));
    return { columns: kept.map((j) => columns[j]), values: kept.map((j) => row[j] * scales[j]), constant: 0 };
  });
}
