/**
 * Checks on the two rays that end a solve without an optimum. Each ray should make some sums zero, and gain:
 *
 * - y in the dual cones with A'y = 0 and b'y < 0 shows that no point is feasible;
 * - x with Ax = s in the cones and c'x > 0 shows that no feasible point is optimal.
 *
 * Small sums alone would show only that every solution is large, as under x₁ >= 1, x₂ >= 1000 x₁, x₃ >= 1000 x₂, ….
 * So once the ray's negligible entries are dropped, each sum must also be small against its own terms.
 */
import { dot, largestMagnitude } from '../../../linalg/vectors.js';
import type { StandardForm } from '../standard-form.js';
import { columnValues, coneEdges, rowValues } from './vectors.js';

/** The most that a sum may be, against the gain, against the ray, and against its own terms. */
const AGAINST_GAIN = 1e-8;
const AGAINST_RAY = 1e-12;
const AGAINST_TERMS = 1e-3;

/** An entry of a ray, or its gain, is nothing below this share of what it is measured against. */
const NEGLIGIBLE = 1e-10;

export function provesInfeasible(form: StandardForm, y: Float64Array): boolean {
  const gain = -dot(form.b, y);
  if (!(gain > 0)) return false;
  const sums = new Float64Array(form.c.length);
  columnValues(form, y, 0, sums);
  if (!isBalanced(sums, gain, y)) return false;

  const edges = coneEdges(form.cones);
  const [ray, sizes] = [y.slice(), y.slice()];
  const floor = NEGLIGIBLE * largestMagnitude(y);
  for (let cone = 1; cone < edges.length; cone++) {
    const [from, to] = [edges[cone - 1], edges[cone]];
    const size = largestMagnitude(y, from, to);
    sizes.fill(size > floor ? size : 0, from, to);
    if (size <= floor) ray.fill(0, from, to);
  }
  const magnitudes = magnitudesOf(form);
  const terms = new Float64Array(sums.length);
  columnValues(form, ray, 0, sums);
  columnValues(magnitudes, sizes, 0, terms);
  return (
    -dot(form.b, ray) > NEGLIGIBLE * dot(magnitudes.b, sizes) &&
    sums.every((sum, column) => Math.abs(sum) <= AGAINST_TERMS * terms[column])
  );
}

export function provesRay(form: StandardForm, x: Float64Array, slack: Float64Array): boolean {
  const gain = dot(form.c, x);
  if (!(gain > 0)) return false;
  const sums = new Float64Array(slack.length);
  const measure = (ray: Float64Array): void => {
    rowValues(form, ray, 0, sums);
    for (let row = 0; row < sums.length; row++) sums[row] -= slack[row];
  };
  measure(x);
  if (!isBalanced(sums, gain, x)) return false;

  const floor = NEGLIGIBLE * largestMagnitude(x);
  const ray = x.map((value) => (Math.abs(value) > floor ? value : 0));
  const sizes = ray.map(Math.abs);
  const magnitudes = magnitudesOf(form);
  const terms = new Float64Array(sums.length);
  measure(ray);
  rowValues(magnitudes, sizes, 0, terms);
  const edges = coneEdges(form.cones);
  return (
    dot(form.c, ray) > NEGLIGIBLE * dot(magnitudes.c, sizes) &&
    edges.slice(1).every((to, cone) => {
      const size = largestMagnitude(terms, edges[cone], to);
      return size === 0 || largestMagnitude(sums, edges[cone], to) <= AGAINST_TERMS * size;
    })
  );
}

function isBalanced(sums: Float64Array, gain: number, ray: Float64Array): boolean {
  return largestMagnitude(sums) <= Math.min(AGAINST_GAIN * gain, AGAINST_RAY * largestMagnitude(ray));
}

function magnitudesOf(form: StandardForm): StandardForm {
  return { ...form, b: form.b.map(Math.abs), c: form.c.map(Math.abs), values: form.values.map(Math.abs) };
}
