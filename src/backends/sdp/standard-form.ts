/** A conic program packed for our own methods: maximise c'x over free x, with Ax + b in a product of cones. */
import { secondOrderRows, trianglePosition, triangleSide } from '../../problem/conic.js';
import type { Cone, ConicConstraint } from '../../problem/conic.js';
import type { Attempt, Iterate, Program } from '../layers/continuous.js';

/** The rows come in this order. Every cone but the first is its own dual, under the plain dot product. */
export interface Cones {
  readonly zero: number;
  readonly nonnegative: number;
  /** The length of each cone r₀ >= ‖(r₁, …)‖. */
  readonly secondOrder: readonly number[];
  /** The side of each matrix. Its rows are the lower triangle, row after row, with √2 on the entries off the diagonal. */
  readonly semidefinite: readonly number[];
}

export interface StandardForm {
  readonly c: Float64Array;
  readonly b: Float64Array;
  /** A in compressed rows: row r is the positions starts[r] to starts[r + 1] of `columns` and `values`. */
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly cones: Cones;
}

/** At the optimum, y is in the dual cones, A'y + c = 0, and c'x = b'y. */
export interface Pair {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export interface Control {
  /** The relative size of the residuals and the gap at which to stop. */
  readonly accuracy: number;
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  readonly start?: Pair;
  /** Sees an iterate now and then, and returns whether it is good enough. A call costs about ten products with A. */
  readonly watch?: (pair: Pair) => boolean;
}

/** `stopped` comes with the best pair so far: time ran out, or the method could get no further. */
export type Method = (form: StandardForm, control: Control) => { status: Attempt['status']; pair?: Pair };

export class Packing {
  readonly form: StandardForm;
  private readonly ordered: ConicConstraint[];

  constructor({ size, objective, constraints }: Pick<Program, 'size' | 'objective' | 'constraints'>) {
    const among = (...cones: Cone[]): ConicConstraint[] =>
      constraints.filter(({ cone }) => cones.includes(cone));
    const groups = [
      among('zero'),
      among('nonnegative'),
      among('second-order', 'rotated'),
      among('semidefinite'),
    ];
    this.ordered = groups.flat();
    const rows = this.ordered.flatMap(secondOrderRows);
    const factors = this.ordered.flatMap(factorsOf);
    const starts = new Int32Array(rows.length + 1);
    rows.forEach((row, at) => (starts[at + 1] = starts[at] + row.columns.length));
    const columns = new Int32Array(starts[rows.length]);
    const values = new Float64Array(columns.length);
    rows.forEach((row, at) =>
      row.columns.forEach((column, t) => {
        columns[starts[at] + t] = column;
        values[starts[at] + t] = factors[at] * row.values[t];
      }),
    );
    const c = new Float64Array(size);
    objective.columns.forEach((column, t) => (c[column] = objective.values[t]));
    const cones = {
      zero: groups[0].length,
      nonnegative: groups[1].length,
      secondOrder: groups[2].map(({ rows }) => rows.length),
      semidefinite: groups[3].map(({ rows }) => triangleSide(rows.length)),
    };
    this.form = {
      c,
      b: Float64Array.from(rows, (row, at) => factors[at] * row.constant),
      starts,
      columns,
      values,
      cones,
    };
  }

  pack({ point, duals }: Iterate): Pair {
    const y = new Float64Array(this.form.b.length);
    let from = 0;
    for (const constraint of this.ordered) {
      const factors = factorsOf(constraint);
      turned(constraint, duals.get(constraint)!).forEach((weight, at) => (y[from++] = weight / factors[at]));
    }
    return { x: point, y };
  }

  unpack({ x, y }: Pair): Iterate {
    const duals = new Map<ConicConstraint, Float64Array>();
    let from = 0;
    for (const constraint of this.ordered) {
      const weights = y.slice(from, (from += constraint.rows.length));
      if (constraint.cone === 'semidefinite')
        factorsOf(constraint).forEach((factor, at) => (weights[at] *= factor));
      duals.set(constraint, turned(constraint, weights));
    }
    return { point: x.slice(), duals };
  }
}

function factorsOf({ cone, rows }: ConicConstraint): number[] {
  if (cone !== 'semidefinite') return rows.map(() => 1);
  const factors = rows.map(() => Math.SQRT2);
  for (let i = 0; i < triangleSide(rows.length); i++) factors[trianglePosition(i, i)] = 1;
  return factors;
}

/** The reflection between the rotated and the second-order cone, which is its own inverse. */
function turned({ cone }: ConicConstraint, weights: Float64Array): Float64Array {
  if (cone !== 'rotated') return weights;
  const result = weights.slice();
  result[0] = Math.SQRT1_2 * (weights[0] + weights[1]);
  result[1] = Math.SQRT1_2 * (weights[0] - weights[1]);
  return result;
}
