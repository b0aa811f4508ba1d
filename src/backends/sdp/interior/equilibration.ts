/** The same problem with its numbers near 1, and with its leaves as the last columns. */
import { largestMagnitude } from '../../../linalg/vectors.js';
import type { Pair, StandardForm } from '../standard-form.js';
import { findLeaves } from './leaves.js';
import { coneEdges } from './vectors.js';

const ROUNDS = 8;

export class Equilibration {
  readonly form: StandardForm;
  readonly leafCount: number;
  /** What an objective of 1 in the given problem is here. */
  readonly objectiveUnit: number;
  private readonly places: Int32Array;
  /** What takes each entry of x and of y back to the given problem. */
  private readonly primalScales: Float64Array;
  private readonly dualScales: Float64Array;

  constructor(given: StandardForm) {
    const { starts, columns, cones } = given;
    const leaves = findLeaves(given);
    const places = new Int32Array(given.c.length).fill(-1);
    leaves.forEach((column, at) => (places[column] = places.length - leaves.length + at));
    let next = 0;
    this.places = places.map((place) => (place < 0 ? next++ : place));
    this.leafCount = leaves.length;

    const { values, rowScales, columnScales } = balanced(given);
    const b = given.b.map((constant, row) => constant * rowScales[row]);
    const c = new Float64Array(places.length);
    given.c.forEach((cost, column) => (c[this.places[column]] = cost * columnScales[column]));
    const constantScale = reciprocal(typical(b));
    const costScale = reciprocal(largestMagnitude(c));
    this.form = {
      c: c.map((cost) => cost * costScale),
      b: b.map((constant) => constant * constantScale),
      starts,
      columns: columns.map((column) => this.places[column]),
      values,
      cones,
    };
    this.objectiveUnit = constantScale * costScale;
    this.primalScales = columnScales.map((scale) => scale / constantScale);
    this.dualScales = rowScales.map((scale) => scale / costScale);
  }

  /** The pair (x, y) / τ, in the given problem. */
  restore({ x, y }: Pair, tau: number): Pair {
    const pair = { x: this.primalScales.slice(), y: this.dualScales.slice() };
    for (let column = 0; column < x.length; column++) pair.x[column] *= x[this.places[column]] / tau;
    for (let row = 0; row < y.length; row++) pair.y[row] *= y[row] / tau;
    return pair;
  }
}

/** Ruiz's iteration: divide each cone and each column by the root of its largest entry, and repeat. */
function balanced(form: StandardForm): Record<'values' | 'rowScales' | 'columnScales', Float64Array> {
  const { starts, columns, b, c } = form;
  const edges = coneEdges(form.cones);
  const values = form.values.slice();
  const rowScales = new Float64Array(b.length).fill(1);
  const columnScales = new Float64Array(c.length).fill(1);
  const factors = new Float64Array(c.length);
  for (let round = 0, isSettled = false; round < ROUNDS && !isSettled; round++) {
    isSettled = true;
    const factorFor = (size: number): number => {
      isSettled &&= size === 0 || (size > 0.5 && size < 2);
      return Math.sqrt(reciprocal(size));
    };
    factors.fill(0);
    for (let at = 0; at < values.length; at++) {
      factors[columns[at]] = Math.max(factors[columns[at]], Math.abs(values[at]));
    }
    for (let column = 0; column < c.length; column++) {
      columnScales[column] *= factors[column] = factorFor(factors[column]);
    }
    for (let cone = 1; cone < edges.length; cone++) {
      const [from, to] = [starts[edges[cone - 1]], starts[edges[cone]]];
      const factor = factorFor(largestMagnitude(values, from, to));
      for (let row = edges[cone - 1]; row < edges[cone]; row++) rowScales[row] *= factor;
      for (let at = from; at < to; at++) values[at] *= factor * factors[columns[at]];
    }
  }
  return { values, rowScales, columnScales };
}

/** The median of the magnitudes that are not zero. Unlike the largest, it ignores a few very loose bounds. */
function typical(vector: Float64Array): number {
  const sizes = vector.map(Math.abs).sort();
  return sizes[(sizes.lastIndexOf(0) + sizes.length) >> 1] ?? 0;
}

function reciprocal(size: number): number {
  return size > 0 ? 1 / size : 1;
}
