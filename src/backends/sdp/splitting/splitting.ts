/**
 * A first-order method for a standard form of any size. It runs in rounds, and between them it judges the pair and
 * rescales the rows. The rounds grow, so the scales stay fixed for ever longer, as the method's convergence assumes.
 */
import { Workspace } from '../../../linalg/workspace.js';
import type { Control, Method, Pair, StandardForm } from '../standard-form.js';
import { ConeProduct } from './cones.js';
import { equilibrated } from './equilibration.js';
import { Iteration } from './iteration.js';
import { Judge } from './judge.js';
import { Metric } from './metric.js';
import { ScaledForm } from './scaled-form.js';

type Outcome = ReturnType<Method>;

/** Lengths in steps. A share is of the steps made so far. */
const FIRST_ROUND = 10;
const ROUND = { least: 25, share: 0.1 };
const DETOUR = { least: 80, share: 0.25 };

/** A detour is made after this many steps, and again whenever they have grown by half. */
const FIRST_DETOUR = 150;

/** With an error above this, the detour is for a certificate. Otherwise it is for a feasible point. */
const SUSPECT_ERROR = 0.1;

/** A run has stalled when this many steps, and as many as it took to get there, do not halve its error. */
const PATIENCE = 20_000;

/** A ray shows that the objective is unbounded once a point is this nearly feasible. */
const FEASIBLE = 1e-8;

/** A run that `watch` ends counts as converged. */
export const splitting: Method = (form, control) => {
  const outcome = solve(form, control);
  if (outcome.status !== 'unbounded') return outcome;
  const withoutCosts = { ...form, c: new Float64Array(form.c.length) };
  const { status } = solve(withoutCosts, { accuracy: FEASIBLE, deadline: control.deadline });
  return status === 'converged' ? outcome : { status };
};

/** Here `unbounded` means only that there is a ray. */
function solve(form: StandardForm, control: Control): Outcome {
  const workspace = Workspace.acquire();
  try {
    const cones = new ConeProduct(workspace, form.cones);
    const scaled = ScaledForm.of(form, cones, equilibrated(form, cones), control.deadline);
    return scaled ? new Run(workspace, scaled, control).finish() : { status: 'stopped' };
  } finally {
    workspace.release();
  }
}

class Run {
  private readonly iteration: Iteration;
  private polisher?: Iteration;
  private refuter?: Iteration;
  private readonly metric: Metric;
  private readonly judge: Judge;
  private steps = 0;
  private nextDetour = FIRST_DETOUR;
  private nextRescale = 0;
  private best: { pair?: Pair; error: number } = { error: Infinity };
  /** When the error last halved. */
  private milestone = { steps: 0, error: Infinity };

  constructor(
    private readonly workspace: Workspace,
    private readonly scaled: ScaledForm,
    private readonly control: Control,
  ) {
    this.iteration = new Iteration(workspace, scaled, 'optimum');
    this.metric = new Metric(scaled.scales.slice(), scaled.cones);
    this.judge = new Judge(workspace, scaled.form, scaled.cones);
    if (control.start) this.iteration.startFrom(control.start);
  }

  finish(): Outcome {
    while (this.steps < 2 * this.milestone.steps + PATIENCE) {
      const length = this.steps === 0 ? FIRST_ROUND : this.lengthOf(ROUND);
      const isInTime = this.iteration.run(length, this.control.deadline);
      this.steps += length;
      const pair = this.iteration.pair();
      const error = this.judge.errorOf(pair);
      if (!Number.isFinite(error))
        return { status: this.best.pair ? 'stopped' : 'failed', pair: this.best.pair };
      if (error < this.best.error) this.best = { pair, error };
      if (error < this.milestone.error / 2) this.milestone = { steps: this.steps, error };
      if (error <= this.control.accuracy) return { status: 'converged', pair };
      if (!isInTime) break;

      if (this.control.watch?.(pair)) return { status: 'converged', pair };
      if (this.steps >= this.nextDetour) {
        this.nextDetour = 1.5 * this.steps;
        const outcome = error > SUSPECT_ERROR ? this.refute() : this.polish(pair);
        if (outcome) return outcome;
      }
      if (!this.rescale()) break;
    }
    return { status: 'stopped', pair: this.best.pair };
  }

  /** Without an optimum the pair runs off along a certificate, from which it differs by the traces of b and c. */
  private refute(): Outcome | undefined {
    this.refuter ??= new Iteration(this.workspace, this.scaled, 'certificate');
    this.refuter.branchFrom(this.iteration);
    this.refuter.run(this.lengthOf(DETOUR), this.control.deadline);
    const { x, y } = this.refuter.pair();
    if (this.judge.provesInfeasible(y)) return { status: 'infeasible' };
    return this.judge.provesRay(x) ? { status: 'unbounded' } : undefined;
  }

  /** Shows the multipliers with a feasible point near the pair's, which is found long before the pair is as feasible. */
  private polish({ y }: Pair): Outcome | undefined {
    const { watch, deadline } = this.control;
    if (!watch) return undefined;
    this.polisher ??= new Iteration(this.workspace, this.scaled, 'point');
    this.polisher.branchFrom(this.iteration);
    if (!this.polisher.run(this.lengthOf(DETOUR), deadline)) return undefined;
    const pair = { x: this.polisher.pair().x, y };
    return watch(pair) ? { status: 'converged', pair } : undefined;
  }

  /** Waits until the steps have cost as much as a factorisation does. Returns false once the deadline has passed. */
  private rescale(): boolean {
    if (this.steps < this.nextRescale) return true;
    this.nextRescale = this.steps + this.scaled.rescaleCost;
    this.metric.adapt(this.iteration);
    this.iteration.convertTo(this.metric.scales);
    return this.scaled.rescale(this.metric.scales, this.control.deadline);
  }

  private lengthOf({ least, share }: typeof ROUND): number {
    return Math.max(least, Math.round(share * this.steps));
  }
}
