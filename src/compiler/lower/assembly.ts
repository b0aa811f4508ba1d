/** The problem while it is built, and what is known so far of the range of each column. */
import type { Affine, ConicConstraint, ConicProblem, EigenvalueBlock } from '../../problem/conic.js';
import { impliedBox } from '../../problem/propagation.js';
import { infeasible } from '../pass.js';
import type { Interval } from '../scalar/interval.js';

/**
 * Rows that need bounds wait for the rest. The signs of a cone's factors come before the big-M constants, so that
 * the constants can draw on those cones.
 */
const STAGES = ['signs', 'switches'] as const;
export type Stage = (typeof STAGES)[number];

/** Where `off` is 0 the column must equal the value, which a solver may miss by its tolerance times `reach`. */
export interface Pin {
  readonly off: Affine;
  readonly column: number;
  readonly value: number;
  readonly reach: number;
}

export interface Bounds {
  readonly lower: number[];
  readonly upper: number[];
}

export class Assembly {
  readonly names: string[] = [];
  /** The bounds that the solver is given. */
  readonly declared: Bounds = { lower: [], upper: [] };
  /** These hold at every feasible point, and tighten as the stages pass. */
  readonly known: Bounds = { lower: [], upper: [] };
  readonly integers = new Set<number>();
  readonly constraints: ConicConstraint[] = [];
  readonly blocks: EigenvalueBlock[] = [];
  readonly pins: Pin[] = [];
  readonly notes = new Set<string>();
  isApproximate = false;
  /** The auxiliary columns of terms that have been met, by what they stand for. */
  readonly shared = new Map<string, number>();
  private readonly waiting = new Map<Stage, (() => void)[]>(STAGES.map((stage) => [stage, []]));

  addColumn(name: string, { low, high }: Interval, isInteger: boolean): number {
    const column = this.names.push(name) - 1;
    for (const { lower, upper } of [this.declared, this.known]) {
      lower.push(low + 0);
      upper.push(high + 0);
    }
    if (isInteger) this.integers.add(column);
    return column;
  }

  /** Runs the task when its stage comes, or now if it has come. */
  atStage(stage: Stage, task: () => void): void {
    const tasks = this.waiting.get(stage);
    if (tasks) tasks.push(task);
    else task();
  }

  finish(objective: Affine): ConicProblem {
    for (const [stage, tasks] of this.waiting) {
      this.waiting.delete(stage);
      if (tasks.length > 0) this.tighten();
      for (const task of tasks) task();
    }
    const { names, constraints, blocks, declared } = this;
    const [lower, upper] = [Float64Array.from(declared.lower), Float64Array.from(declared.upper)];
    return {
      kind: 'conic',
      names,
      lower,
      upper,
      integers: [...this.integers],
      objective,
      constraints,
      blocks,
      ...(this.isApproximate && { isApproximate: true }),
    };
  }

  private tighten(): void {
    const { known, constraints } = this;
    const integers = [...this.integers];
    const start = { lower: Float64Array.from(known.lower), upper: Float64Array.from(known.upper) };
    const box = impliedBox(constraints, integers, start);
    if (!box) {
      const culprits = conflictIn(constraints, (some) => !impliedBox(some, integers, start));
      throw infeasible(`no point within the bounds of the variables satisfies ${culprits.join(' and ')}`);
    }
    box.lower.forEach((bound, column) => (known.lower[column] = bound));
    box.upper.forEach((bound, column) => (known.upper[column] = bound));
  }
}

/** The statements that remain once each that the conflict can do without is dropped. */
function conflictIn(
  constraints: readonly ConicConstraint[],
  conflicts: (some: readonly ConicConstraint[]) => boolean,
): string[] {
  const statements = constraints.map(({ name }) => name.replace(/\[[\d, -]*\]$/, ''));
  const needed = new Set(statements);
  for (const statement of [...needed]) {
    needed.delete(statement);
    if (!conflicts(constraints.filter((_, at) => needed.has(statements[at])))) needed.add(statement);
  }
  return [...needed];
}
