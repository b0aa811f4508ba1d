/** The split of a problem into the master that a solver holds and the rest, which is enforced by cuts. */
import {
  isLinear,
  valueAt,
  type Affine,
  type Box,
  type Cone,
  type ConicConstraint,
  type ConicProblem,
} from '../../problem/conic.js';
import { largestValue } from '../../problem/propagation.js';
import type { Master } from '../backend.js';
import type { Ledger } from '../layers/ledger.js';
import { cleaned, normalized } from '../layers/scaling.js';
import { cutsAt, firstCuts } from './cone-cuts.js';
import type { Clause, EigenvalueCuts, LevelCut } from './eigenvalue-cuts.js';
import { forcedRows } from './face.js';
import { LargeM } from './large-m.js';
import { violationOf } from './violation.js';

/** A cut on an eigenvalue aims this far from the incumbent to the cutoff, so that solvers' errors stay inside. */
const GOAL_SHARE = 0.8;

export interface Separated {
  /** Cuts of cones, which are worth keeping only while they are tight. */
  readonly cuts: ConicConstraint[];
  /** The largest violation that was cut off, by these or by new lasting cuts; 0 if there is none. */
  readonly violation: number;
}

export class Separation {
  readonly master: Master;
  /** Whether the last point violated a semidefinite cone that there was no round left to cut. */
  isOutOfRounds = false;
  readonly largeM: LargeM;
  /** What the master would hold but for a large M. Each box gets it in a form of its own. */
  readonly switched: ConicConstraint[] = [];
  /** Lazy constraints that were once violated, and cuts on eigenvalues. They stay for good. */
  private readonly lasting: ConicConstraint[] = [];
  /** The cones that the solver lacks. */
  readonly approximated: ConicConstraint[] = [];
  private readonly clauses: Clause[] = [];
  private readonly waiting = new Set<ConicConstraint>();
  /** The equation for each row of a cone that some box has forced to 0. */
  private readonly equations = new Map<Affine, ConicConstraint>();
  private readonly integers: ReadonlySet<number>;

  /** The box holds every feasible point. Semidefinite cones are cut in at most `rounds` rounds. */
  constructor(
    private readonly problem: ConicProblem,
    private readonly box: Box,
    private readonly cones: readonly Cone[],
    private readonly blocks: readonly EigenvalueCuts[],
    private rounds = Infinity,
  ) {
    this.integers = new Set(problem.integers);
    this.largeM = new LargeM(problem);
    const constraints = problem.constraints.flatMap((constraint) => {
      const isKnown = cones.includes(constraint.cone);
      if (this.largeM.constraints.has(constraint)) {
        this.switched.push(...(isKnown ? [constraint] : firstCuts(constraint, cones)));
        if (!isKnown) this.approximated.push(constraint);
        return [];
      }
      if (isKnown && !constraint.lazy) return [constraint];
      if (isKnown) this.waiting.add(constraint);
      else this.approximated.push(constraint);
      return constraint.lazy ? [] : firstCuts(constraint, cones).map((cut) => normalized(cut));
    });
    this.master = { ...problem, ...box, constraints };
  }

  /** Whether the master with the lasting cuts is the whole problem. */
  get isComplete(): boolean {
    return (
      this.waiting.size + this.largeM.constraints.size + this.approximated.length + this.blocks.length === 0
    );
  }

  /** The lasting cuts, and the far stronger clauses that they amount to where a box asks for a high level. */
  lastingIn({ lower }: Box): ConicConstraint[] {
    const clauses = this.clauses.filter(({ column, above }) => lower[column] > above);
    return this.lasting.concat(clauses.map(({ constraint }) => constraint));
  }

  /** The equations that hold where a box's fixed integers put a cone on a face. No finite set of tangents says so. */
  facesIn(box: Box): ConicConstraint[] {
    const isFixed = (column: number): boolean =>
      this.integers.has(column) && box.lower[column] === box.upper[column];
    const exactValue = (row: Affine): number => (row.columns.every(isFixed) ? valueAt(row, box.lower) : NaN);
    const equations = this.problem.constraints.flatMap((constraint) =>
      forcedRows(constraint, exactValue)
        .filter((row) => largestValue(row, box) > 0 || largestValue(row, box, -1) > 0)
        .map((row) => {
          const { name } = constraint;
          if (!this.equations.has(row))
            this.equations.set(row, normalized({ name, cone: 'zero', rows: [row] }));
          return this.equations.get(row)!;
        }),
    );
    return [...new Set(equations)];
  }

  /** Cuts off a point wherever it is violated by more than the tolerance. Eigenvalues need whole markers. */
  separate(point: Float64Array, isWhole: boolean, tolerance: number, ledger: Ledger): Separated {
    const cuts: ConicConstraint[] = [];
    const before = this.lasting.length;
    let largest = 0;
    const exceeds = (violation: number): boolean => {
      if (violation > tolerance) largest = Math.max(largest, violation);
      return violation > tolerance;
    };

    for (const constraint of this.waiting) {
      if (!exceeds(violationOf(constraint, point, ledger.isInteger))) continue;
      this.waiting.delete(constraint);
      this.lasting.push(constraint);
    }
    const hasRound = this.rounds > 0;
    let usesRound = false;
    for (const constraint of this.approximated) {
      const violation = violationOf(constraint, point);
      const needsRound = constraint.cone === 'semidefinite' && violation > tolerance;
      usesRound ||= needsRound;
      if ((needsRound && !hasRound) || !exceeds(violation)) continue;
      for (const cut of cutsAt(constraint, point, this.cones)) {
        cuts.push(isLinear(cut) ? cleaned(cut, this.box) : normalized(cut));
      }
    }
    if (usesRound) this.rounds--;
    this.isOutOfRounds = usesRound && !hasRound;
    for (const block of isWhole ? this.blocks : []) {
      const { cut, clause } = this.eigenvalueCut(block, point, ledger);
      if (!cut || !exceeds(-valueAt(cut.rows[0], point))) continue;
      this.lasting.push(cleaned(cut, this.box));
      if (clause) this.clauses.push(clause);
    }
    ledger.cuts += cuts.length + this.lasting.length - before;
    return { cuts, violation: largest };
  }

  /** The level need fall only until the point no longer beats the incumbent, and a higher goal gives a wider cut. */
  private eigenvalueCut(block: EigenvalueCuts, point: Float64Array, ledger: Ledger): LevelCut {
    const { objective } = this.problem;
    const weight = objective.values[objective.columns.indexOf(block.level)] ?? 0;
    for (;;) {
      const incumbent = ledger.objective;
      const excess = valueAt(objective, point) - (incumbent + GOAL_SHARE * (ledger.cutoff - incumbent));
      const goal = weight > 0 && excess > 0 ? point[block.level] - excess / weight : -Infinity;
      const found = block.cutAt(point, goal, this.box.upper[block.level]);
      if (found.suggestion) ledger.offer(found.suggestion);
      if (ledger.objective === incumbent) return found;
    }
  }
}
