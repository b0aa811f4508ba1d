import { FREE, type Assignment } from './assignment.js';

const PASSES = 64;

/** Far above the rounding in the sum of the rows, relative to the size of its terms. */
const MARGIN = 1e-10;

/**
 * Looks for multipliers y >= 0 whose sum of the rows no z in [0, 1] meets, as where a demand and a budget are each
 * possible but not together. Coordinate descent minimises the squared violations, which at their least are such a y.
 */
export class Surrogate {
  private readonly point: Float64Array;
  /** Each row's value at the point, less its limit. */
  private readonly excesses: Float64Array;
  /** The inverse square of each row's largest coefficient. */
  private readonly scales: Float64Array;

  constructor(private readonly assignment: Assignment) {
    const { rows, states } = assignment;
    this.point = new Float64Array(states.length);
    this.excesses = new Float64Array(rows.length);
    this.scales = Float64Array.from(rows, ({ values }) =>
      values.length === 0 ? 0 : Math.max(-values[0], values.at(-1)!) ** -2,
    );
  }

  /** True only if the assignment has no completion. */
  refutes(): boolean {
    const { point, excesses } = this;
    const { rows, states } = this.assignment;
    states.forEach((state, column) => state !== FREE && (point[column] = state));
    rows.forEach(({ columns, values, limit }, row) => {
      excesses[row] = values.reduce((sum, value, t) => sum + value * point[columns[t]], -limit);
    });
    for (let pass = 1; pass <= PASSES && this.descend(); pass++) {
      if (pass % 4 === 0 && this.isCertificate()) return true;
    }
    return this.isCertificate();
  }

  private multiplierOf(row: number): number {
    return Math.max(0, this.excesses[row]) * this.scales[row];
  }

  /** Returns whether the point moved. */
  private descend(): boolean {
    const { assignment, point, excesses, scales } = this;
    let hasMoved = false;
    for (let column = 0; column < point.length; column++) {
      if (assignment.states[column] !== FREE) continue;
      const entries = assignment.entries[column];
      let slope = 0;
      let curvature = 0;
      for (const { row, value } of entries) {
        slope += this.multiplierOf(row) * value;
        curvature += scales[row] * value * value;
      }
      assignment.work += 16 * entries.length;
      const step = Math.max(-point[column], Math.min(1 - point[column], -slope / curvature));
      if (!(Math.abs(step) > 1e-9)) continue;
      point[column] += step;
      for (const { row, value } of entries) excesses[row] += step * value;
      hasMoved = true;
    }
    return hasMoved;
  }

  private isCertificate(): boolean {
    const { rows, entries, states } = this.assignment;
    let least = 0;
    let size = 0;
    rows.forEach(({ limit }, row) => {
      least -= this.multiplierOf(row) * limit;
      size += this.multiplierOf(row) * Math.abs(limit);
    });
    for (let column = 0; column < states.length; column++) {
      if (states[column] === 0) continue;
      let coefficient = 0;
      for (const { row, value } of entries[column]) {
        coefficient += this.multiplierOf(row) * value;
        size += this.multiplierOf(row) * Math.abs(value);
      }
      least += states[column] === 1 ? coefficient : Math.min(0, coefficient);
    }
    return least > MARGIN * size + 1e-100;
  }
}
