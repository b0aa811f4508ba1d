/**
 * The scale of each row. The splitting is the same under any scaling of the columns, so these are its only free
 * parameters: a row's scale, squared, is its penalty. A slack row should have a small penalty, so that it does not
 * drag on x, and a tight row a large one. Each scale therefore drifts towards the one under which the row's slack
 * and multiplier are of equal size, which is the scaling of an interior-point method, kept diagonal.
 */
import type { ConeProduct } from './cones.js';
import type { Iteration } from './iteration.js';
import { TINY } from './sparse.js';

/** The limits are on ratios of scales: of one to its last, of one to the common level, and of that to the first. */
const LARGEST_CHANGE = 2;
const LARGEST_DEPARTURE = 30;
const LARGEST_LEVEL = 1e4;

/** Degenerate problems converge sooner with the level this far below balance. */
const LEVEL_SHARE = 0.5;

export class Metric {
  readonly scales: Float64Array;
  /** The multiple of the base that balances all the slacks against all the multipliers. */
  private level = 1;
  private readonly factors: Float64Array;

  constructor(
    private readonly base: Float64Array,
    private readonly cones: ConeProduct,
  ) {
    this.scales = base.slice();
    this.factors = base.slice();
  }

  /** Moves each scale halfway, in its logarithm, to the one that the iterate asks for. */
  adapt(iteration: Iteration): void {
    const { scales, base, factors, cones } = this;
    const { state, slacks, values } = iteration;
    this.adaptLevel(iteration);
    // Slack and multiplier are only known to within the residual, so a row where both are smaller keeps its scale.
    for (let row = 0; row < scales.length; row++) factors[row] = Math.abs(values[row] - slacks[row]) + TINY;
    cones.gather(factors);
    for (let row = 0; row < scales.length; row++) {
      const doubt = factors[row];
      const balance = Math.sqrt(
        (Math.abs(slacks[row] - state[row]) + doubt) / (Math.abs(slacks[row]) + doubt),
      );
      const centre = (this.level * base[row]) / scales[row];
      const departure = row < cones.zeroEnd ? LARGEST_DEPARTURE : clamp(balance / centre, LARGEST_DEPARTURE);
      factors[row] = clamp(Math.sqrt(centre * departure), LARGEST_CHANGE);
    }
    cones.spread(factors);
    for (let row = 0; row < scales.length; row++) scales[row] *= factors[row];
  }

  private adaptLevel({ state, slacks }: Iteration): void {
    let primal = 0;
    let dual = 0;
    for (let row = this.cones.zeroEnd; row < state.length; row++) {
      const ratio = this.scales[row] / this.base[row];
      primal += (slacks[row] / ratio) ** 2;
      dual += ((slacks[row] - state[row]) * ratio) ** 2;
    }
    if (primal > 0 && dual > 0) this.level = clamp(LEVEL_SHARE * (dual / primal) ** 0.25, LARGEST_LEVEL);
  }
}

/** The nearest number to a ratio between 1 / limit and limit. */
function clamp(ratio: number, limit: number): number {
  return Math.min(limit, Math.max(1 / limit, ratio));
}
