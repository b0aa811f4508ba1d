/**
 * The scale of each row. The splitting is the same under any scaling of the columns, so these are its only free
 * parameters: a row's scale, squared, is its penalty. A slack row should have a small penalty, so that it does not
 * drag on x, and a tight row a large one. Each scale therefore drifts towards the one under which the row's slack
 * and multiplier are of equal size, which is the scaling of an interior-point method, kept diagonal.
 */
import type { StandardForm } from '../standard-form.js';
import type { ConeProduct } from './cones.js';
import { dot } from './sparse.js';

const EQUILIBRATION_PASSES = 6;

export class Metric {
  readonly scales: Float64Array;
  /** The scales that equilibrate the data. */
  private readonly base: Float64Array;
  /** The multiple of the base that balances all the slacks against all the multipliers. */
  private level = 1;
  private readonly factors: Float64Array;

  constructor(
    form: StandardForm,
    private readonly cones: ConeProduct,
  ) {
    this.base = equilibrated(form, cones);
    this.scales = this.base.slice();
    this.factors = this.base.slice();
  }

  /** From the scaled slacks, multipliers and residuals. */
  adapt(slacks: Float64Array, multipliers: Float64Array, residuals: Float64Array): void {
    const { scales, base, factors, cones } = this;
    let [primal, dual] = [0, 0];
    for (let row = 0; row < scales.length; row++) {
      const ratio = scales[row] / base[row];
      if (row >= cones.zeroEnd) {
        primal += (slacks[row] / ratio) ** 2;
        dual += (multipliers[row] * ratio) ** 2;
      }
      factors[row] = Math.abs(residuals[row]);
    }
    if (primal > 0 && dual > 0) this.level = clamp(Math.sqrt(Math.sqrt(dual / primal)), 1e4);
    cones.gather(factors);
    for (let row = 0; row < scales.length; row++) {
      const doubt = factors[row] + 1e-300;
      const balance = Math.sqrt((Math.abs(multipliers[row]) + doubt) / (Math.abs(slacks[row]) + doubt));
      const centre = (this.level * base[row]) / scales[row];
      const wanted = centre * (row < cones.zeroEnd ? 30 : clamp(balance / centre, 30));
      factors[row] = clamp(Math.sqrt(wanted), 2);
    }
    cones.spread(factors);
    for (let row = 0; row < scales.length; row++) scales[row] *= factors[row];
  }
}

/** The nearest number to a ratio between 1 / limit and limit. */
function clamp(ratio: number, limit: number): number {
  return Math.min(limit, Math.max(1 / limit, ratio));
}

/** Ruiz's equilibration, within the scalings that the cones allow, with c and b then brought to equal lengths. */
function equilibrated({ starts, columns, values, b, c }: StandardForm, cones: ConeProduct): Float64Array {
  const scales = b.map(() => 1);
  const columnScales = c.map(() => 1);
  const [rowSizes, columnSizes] = [b.slice(), c.slice()];
  for (let pass = 0; pass <= EQUILIBRATION_PASSES; pass++) {
    rowSizes.fill(0);
    columnSizes.fill(0);
    for (let row = 0; row < b.length; row++) {
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const size = Math.abs(scales[row] * values[at] * columnScales[columns[at]]);
        rowSizes[row] = Math.max(rowSizes[row], size);
        columnSizes[columns[at]] = Math.max(columnSizes[columns[at]], size);
      }
    }
    cones.gather(rowSizes);
    for (let row = 0; row < b.length; row++) rowSizes[row] ||= 1;
    cones.spread(rowSizes);
    for (let row = 0; row < b.length; row++) scales[row] /= Math.sqrt(rowSizes[row]);
    for (let column = 0; column < c.length; column++)
      columnScales[column] /= Math.sqrt(columnSizes[column] || 1);
  }
  for (let row = 0; row < cones.linearEnd; row++) {
    let squares = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++)
      squares += (values[at] * columnScales[columns[at]]) ** 2;
    scales[row] = 1 / Math.sqrt(squares || 1);
  }
  const costs = c.map((cost, column) => cost * columnScales[column]);
  const constants = b.map((constant, row) => constant * scales[row]);
  const level = ((dot(costs, costs) || 1) / (dot(constants, constants) || 1)) ** 0.25;
  return scales.map((scale) => level * scale);
}
