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
const POLISH = { least: 80, share: 0.25 };

/** The point is first polished after this many steps, and again whenever they have grown by half. */
const FIRST_POLISH = 150;

/** A run has stalled when this many steps, and as many as it took to get there, do not halve its error. */
const PATIENCE = 20_000;

/** A ray shows that the objective is unbounded once a point is this nearly feasible. */
const FEASIBLE = 1e-8;

/** A run that `watch` ends counts as converged. */
export const splitting: Method = (form, control) => {
  const outcome = solve(form, control);
  if (outcome.status !== 'unbounded') return outcome;
  const { status } = solve(withoutCosts(form), { accuracy: FEASIBLE, deadline: control.deadline });
  return status === 'converged' ? outcome : { status };
};

/** Here `unbounded` means only that there is a ray. */
function solve(form: StandardForm, control: Control): Outcome {
  const workspace = Workspace.acquire();
  try {
    const cones = new ConeProduct(workspace, form.cones);
    const scaled = ScaledForm.of(form, cones, equilibrated(form, cones), control.deadline);
    return scaled ? new Run(workspace, form, scaled, control).finish() : { status: 'stopped' };
  } finally {
    workspace.release();
  }
}

function withoutCosts(form: StandardForm): StandardForm {
  return { ...form, c: new Float64Array(form.c.length) };
}

class Run {
  private readonly iteration: Iteration;
  private readonly polisher: Iteration;
  private readonly metric: Metric;
  private readonly judge: Judge;
  private steps = 0;
  private nextPolish = FIRST_POLISH;
  private nextRescale = 0;
  private best: { pair?: Pair; error: number } = { error: Infinity };
  /** When the error last halved. */
  private milestone = { steps: 0, error: Infinity };

  constructor(
    workspace: Workspace,
    form: StandardForm,
    private readonly scaled: ScaledForm,
    private readonly control: Control,
  ) {
    this.iteration = new Iteration(workspace, scaled, form.c, { accelerated: true });
    this.polisher = new Iteration(workspace, scaled, withoutCosts(form).c, { accelerated: false });
    this.metric = new Metric(scaled.scales.slice(), scaled.cones);
    this.judge = new Judge(workspace, form, scaled.cones);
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

      const outcome = this.verdictOn(pair) ?? this.watched(pair);
      if (outcome) return outcome;
      if (!this.rescale()) break;
    }
    return { status: 'stopped', pair: this.best.pair };
  }

  /** Without an optimum the pair runs off along a certificate. Its drift shows that first, and the pair itself later. */
  private verdictOn(pair: Pair): Outcome | undefined {
    if (this.milestone.steps === this.steps) return undefined;
    for (const { x, y } of [this.iteration.drift(), pair]) {
      if (this.judge.provesInfeasible(y)) return { status: 'infeasible' };
      if (this.judge.provesRay(x)) return { status: 'unbounded' };
    }
    return undefined;
  }

  /**
   * Shows the pair, and now and then also its multipliers with a polished point. Without costs the same iteration
   * only seeks a feasible point near the present one, which it finds long before the main one is as feasible.
   */
  private watched(pair: Pair): Outcome | undefined {
    const { watch, deadline } = this.control;
    if (watch?.(pair)) return { status: 'converged', pair };
    if (!watch || this.steps < this.nextPolish) return undefined;
    this.nextPolish = 1.5 * this.steps;
    this.polisher.startFromSlacks(this.iteration);
    if (!this.polisher.run(this.lengthOf(POLISH), deadline)) return undefined;
    const polished = { x: this.polisher.pair().x, y: pair.y };
    return watch(polished) ? { status: 'converged', pair: polished } : undefined;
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
