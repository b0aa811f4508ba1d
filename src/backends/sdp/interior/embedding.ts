/**
 * The homogeneous self-dual embedding: with s and y in the cones and τ, κ >= 0,
 *
 *     A'y + cτ = 0,    Ax + bτ = s,    c'x − b'y = κ.
 *
 * A solution with τ > 0 is τ times an optimal pair, and one with κ > 0 holds a certificate that there is none.
 * Each step of Mehrotra's predictor and corrector shrinks the three residuals and s'y + τκ by the same factor.
 */
import { addMultiple, dot, largestMagnitude } from '../../../linalg/vectors.js';
import type { Workspace } from '../../../linalg/workspace.js';
import type { StandardForm } from '../standard-form.js';
import { NewtonSystem, Triple } from './newton-system.js';
import { NormalEquations } from './normal-equations.js';
import { ProductCone } from './product-cone.js';
import { columnValues, rowValues, setTo } from './vectors.js';

/** How much of the way to the boundary a step goes: the more, the further the predictor got. */
const LEAST_SHARE = 0.9;
const MOST_SHARE = 0.99;

/** The weight of an equality, against the weight y² / μ of an inequality that is tight. */
const STIFFNESS = 10;

/** A step that rounding puts outside a cone is halved, at most this often. */
const MOST_RETREATS = 4;

/** The error allowed in a step's equations, as a share of the residuals. */
const STEP_ERROR = 1e-4;

export class Embedding {
  readonly point: Triple;
  readonly slack: Float64Array;
  private kappa = 1;
  /** The left sides less the right, of the three equations. */
  readonly residual: Triple;

  private readonly cone: ProductCone;
  private readonly system: NewtonSystem;
  private readonly lambda: Float64Array;
  /** G × the rows' residual. */
  private readonly scaledResidual: Float64Array;
  /** The step: (dx, dy, dτ), ds and dκ, and then G ds and G'⁻¹dy. */
  private readonly direction: Triple;
  private readonly slackChange: Float64Array;
  private kappaChange = 0;
  private readonly scaledSlack: Float64Array;
  private readonly scaledDual: Float64Array;
  private readonly wanted: Triple;

  constructor(
    workspace: Workspace,
    readonly form: StandardForm,
    leafCount: number,
  ) {
    const byRow = (): Float64Array => new Float64Array(form.b.length);
    this.cone = new ProductCone(workspace, form);
    this.system = new NewtonSystem(form, new NormalEquations(workspace, form, this.cone, leafCount));
    this.point = this.system.createDirection();
    this.residual = this.system.createDirection();
    this.direction = this.system.createDirection();
    this.wanted = this.system.createImage();
    this.slack = byRow();
    this.lambda = byRow();
    this.scaledResidual = byRow();
    this.slackChange = byRow();
    this.scaledSlack = byRow();
    this.scaledDual = byRow();

    this.point.tau = 1;
    this.cone.addIdentity(this.slack, 1);
    this.cone.addIdentity(this.point.y, 1);
    // A loose bound starts as slack as it is.
    for (let row = form.cones.zero; row < form.cones.zero + form.cones.nonnegative; row++) {
      this.slack[row] = Math.max(1, form.b[row]);
      this.point.y[row] = 1 / this.slack[row];
    }
    this.settle();
  }

  /** μ, the mean of the products that a solution makes zero. */
  get complementarity(): number {
    return (dot(this.slack, this.point.y) + this.point.tau * this.kappa) / (this.cone.degree + 1);
  }

  /** Returns whether a step could be made. If not, the point is of no further use. */
  advance(): boolean {
    const { cone, lambda, scaledSlack, scaledDual, point, direction } = this;
    const mu = this.complementarity;
    this.factorise();

    setTo(scaledDual, -1, lambda);
    const predicted = Math.min(1, this.aim(1, -point.tau * this.kappa));
    const centring = (1 - predicted) ** 3;

    cone.multiply(scaledSlack, scaledDual, scaledDual);
    cone.addIdentity(scaledDual, -centring * mu);
    cone.divide(lambda, scaledDual);
    for (let row = 0; row < lambda.length; row++) scaledDual[row] = -lambda[row] - scaledDual[row];
    const product = centring * mu - point.tau * this.kappa - direction.tau * this.kappaChange;
    const share = LEAST_SHARE + (MOST_SHARE - LEAST_SHARE) * predicted;
    let length = Math.min(1, share * this.aim(1 - centring, product));
    if (!(length > 0)) return false;

    this.move(length);
    for (let retreats = 0; !this.settle(); retreats++) {
      if (retreats === MOST_RETREATS) return false;
      this.move(-(length /= 2));
    }
    return true;
  }

  /**
   * The direction that changes τ is sought near (x, −y, τ), which misses its equations by little. From zero, it
   * would be a difference of terms as large as G'Gb.
   */
  private factorise(): void {
    const { cone, direction: guess, point, scaledResidual } = this;
    cone.scale(this.residual.y, scaledResidual);
    guess.all.set(point.all);
    cone.unscale(scaledResidual, guess.y);
    for (let row = this.form.cones.zero; row < guess.y.length; row++)
      guess.y[row] = -guess.y[row] - point.y[row];
    const stiffness =
      (STIFFNESS * Math.max(largestMagnitude(point.y), point.tau) ** 2) / this.complementarity;
    this.system.factorise(this.kappa / point.tau, stiffness, guess);
  }

  /**
   * Finds the step that removes `share` of the residuals, with κ dτ + τ dκ = `product` and with G ds + G'⁻¹dy equal
   * to what `scaledDual` holds. Returns how far it can go within the cones.
   */
  private aim(share: number, product: number): number {
    const { form, cone, direction, wanted, residual, slackChange, scaledSlack, scaledDual, lambda } = this;
    const { tau } = this.point;
    direction.all.fill(0);
    direction.y.set(scaledDual);
    addMultiple(direction.y, -share, this.scaledResidual);
    cone.unscale(direction.y, direction.y);
    for (let at = 0; at < wanted.all.length - 1; at++) wanted.all[at] = -share * residual.all[at];
    wanted.tau = product / tau - share * residual.tau;
    const tolerance = STEP_ERROR * Math.min(largestMagnitude(residual.all), this.complementarity);
    this.system.solve(wanted, tolerance, direction);

    rowValues(form, direction.x, direction.tau, slackChange);
    addMultiple(slackChange, share, residual.y);
    slackChange.fill(0, 0, form.cones.zero);
    this.kappaChange = (product - this.kappa * direction.tau) / tau;
    cone.scale(slackChange, scaledSlack);
    addMultiple(scaledDual, -1, scaledSlack);
    const approach = Math.max(cone.approach(lambda, scaledSlack), cone.approach(lambda, scaledDual));
    return 1 / Math.max(0, approach, -direction.tau / tau, -this.kappaChange / this.kappa);
  }

  private move(length: number): void {
    addMultiple(this.point.all, length, this.direction.all);
    addMultiple(this.slack, length, this.slackChange);
    this.kappa += length * this.kappaChange;
  }

  /** Finds the residuals and the scaling at the point, and returns whether it is inside the cones. */
  private settle(): boolean {
    const { form, point, residual } = this;
    columnValues(form, point.y, point.tau, residual.x);
    rowValues(form, point.x, point.tau, residual.y);
    addMultiple(residual.y, -1, this.slack);
    residual.tau = dot(form.c, point.x) - dot(form.b, point.y) - this.kappa;
    return this.cone.rescale(this.slack, point.y, this.lambda);
  }
}
