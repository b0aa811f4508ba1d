/** The one cut loop: solve the master, separate its point, add the cuts, until the bound meets the incumbent. */
import { valueAt, type Box, type ConicConstraint } from '../../problem/conic.js';
import { copyOf, impliedBox } from '../../problem/propagation.js';
import type { Reply, Request, Solver } from '../backend.js';
import { CutPool } from '../cuts/cut-pool.js';
import type { Separation } from '../cuts/separation.js';
import { ACCEPTABLE_VIOLATION, violationOf } from '../cuts/violation.js';
import { Horizon } from './horizon.js';
import type { Ledger } from './ledger.js';
import { Stall } from './stall.js';

/** An iterative solver starts this roughly, and gains these factors when cuts have nothing more to say. */
const FIRST_ACCURACY = 1e-5;
const ACCURACY_STEP = 1e-2;

/** A solver that branches is asked for its best point after this long, since a cut may make its proof needless. */
const FIRST_PATIENCE_MILLISECONDS = 500;

/** Tangents that chase a cone's face grow ever flatter, until a solver misjudges them. After this many, branching is safer. */
const ROUNDS_ON_A_FACE = 8;

/** Once tangents have driven a column this far along an endless range, a solver takes a distant point for none. */
const FAR = 1e6;

export interface Region {
  readonly box: Box;
  readonly cuts: readonly ConicConstraint[];
  /** Whether the solver is to branch. */
  readonly integral?: boolean;
  /** Whether the region is the whole problem, so that its bounds are the problem's. */
  readonly isRoot?: boolean;
}

export interface Refined {
  /** `closed` holds nothing above the cutoff. `open` has fractional integers, or cuts have stopped helping. */
  readonly status: 'closed' | 'open' | 'limit' | 'unbounded' | 'failed';
  readonly bound: number;
  /** Where to branch. */
  readonly point?: Float64Array;
  /** The cuts that the bound rests on. */
  readonly cuts: readonly ConicConstraint[];
}

export class CutLoop {
  constructor(
    private readonly solver: Solver,
    private readonly separation: Separation,
    private readonly ledger: Ledger,
    /** Whether the whole problem has a direction that raises the objective without limit. */
    private readonly hasRay: () => Promise<boolean>,
  ) {}

  /** Every feasible point that it meets goes to the ledger. */
  async refine(region: Region): Promise<Refined> {
    const { ledger, separation } = this;
    const { objective, integers } = separation.master;
    const { box, integral = false } = region;
    const isFixed = integers.every((column) => box.lower[column] === box.upper[column]);
    const pool = new CutPool(region.cuts);
    const stall = new Stall();
    const horizon = new Horizon();
    const settled = new Set<string>();
    const misses = new Map<ConicConstraint, number>();
    let accuracy = FIRST_ACCURACY;
    let patience = integral && !separation.isComplete ? FIRST_PATIENCE_MILLISECONDS : Infinity;
    let bound = Infinity;
    let isFarOut = false;
    let branching: Float64Array | undefined;
    const end = (status: Refined['status']): Refined => ({
      status,
      bound,
      point: branching,
      cuts: pool.tight,
    });

    while (!ledger.isLate) {
      const request = this.requestFor(region, pool, accuracy, patience);
      let reply = await this.solve(request);
      const isBoxed = reply.status === 'unbounded';
      // Before the bound, whose report carries the guess.
      if (region.isRoot) ledger.guess = reply.point ?? ledger.guess;
      if (reply.status === 'infeasible' && isFarOut) return end('failed');
      if (isBoxed && (await this.hasRay())) return end('unbounded');
      if (isBoxed) reply = await this.solve({ ...request, box: horizon.around(box), onBound: undefined });
      else {
        bound = Math.min(bound, reply.bound);
        request.onBound?.(bound, reply.proved === true);
      }
      const { point } = reply;
      branching = point;
      if (region.isRoot && ledger.isClosed) return end('closed');
      if (reply.status === 'infeasible') {
        if (!isBoxed) return { status: 'closed', bound, cuts: pool.all };
        if (!horizon.widen()) return end('failed');
        continue;
      }
      if (reply.status === 'limit' && request.deadline < ledger.goal.deadline) {
        const isPromising = point !== undefined && valueAt(objective, point) > ledger.cutoff;
        patience *= isPromising ? 1.2 : 4;
        if (!isPromising) continue;
      }
      if (!point) return end(reply.status === 'limit' ? 'limit' : 'failed');

      const noise = reply.rough ? 10 * accuracy : 0;
      const slack = 1e-6 + 10 * noise;
      branching = separation.largeM.withFractions(point, box, slack);
      const isWhole = integral || isWholeAt(branching, integers, slack);
      if (!integral) pool.age(point, 1e-9 + noise, valueAt(objective, point));
      const isFeasible = isWhole && ledger.offer(point) === 'feasible';
      if (bound <= ledger.cutoff) return end('closed');
      if (ledger.isLate) break;

      const { cuts, violation } = separation.separate(point, isWhole, ledger.tolerance + noise, ledger);
      pool.add(cuts);
      isFarOut = !isBoxed && cuts.some(({ rows }) => rows[0].columns.some((at) => isFar(at, point, box)));
      const isMasterSolved = Math.abs(bound - valueAt(objective, point)) <= ledger.goal.gap * Math.abs(bound);
      if (violation === 0 && separation.isOutOfRounds && (isMasterSolved || !reply.rough)) break;
      const assignment = integers.map((column) => Math.round(point[column])).join();
      const isNew = isWhole && !settled.has(assignment);
      if (isNew) settled.add(assignment);
      if (isNew && !isFeasible && !isFixed) pool.add(await this.settle(point, region, pool));
      if (bound <= ledger.cutoff) return end('closed');
      for (const face of isWhole && !isFeasible && !isFixed && !isBoxed
        ? this.missedFaces(point, box, slack)
        : []) {
        misses.set(face, (misses.get(face) ?? 0) + 1);
        if (misses.get(face) === ROUNDS_ON_A_FACE) return end('open');
      }

      if (isNew) stall.reset();
      const reached = isBoxed ? valueAt(objective, point) : bound;
      const isStalled = stall.after({
        bound: reached,
        cutoff: ledger.cutoff,
        violation,
        isWhole: isWhole || isBoxed,
      });
      if ((violation > 0 && !isStalled) || reply.status === 'limit') continue;
      stall.reset();
      // Where only noise may hold the bound above the cutoff, branching would meet the same noise again.
      const isNearlyClosed = bound - ledger.cutoff <= noise * Math.abs(bound);
      if (isBoxed) {
        if (!horizon.widen()) return end('failed');
      } else if ((isWhole || isNearlyClosed) && reply.rough) accuracy *= ACCURACY_STEP;
      else {
        if (isWhole) ledger.offer(point, ACCEPTABLE_VIOLATION);
        return end(bound <= ledger.cutoff ? 'closed' : 'open');
      }
    }
    return end('limit');
  }

  /** What remains of a box by propagation, of the points that beat the cutoff if asked; nothing if it is empty. */
  narrow(box: Box, byCutoff: boolean): Box | undefined {
    const { separation } = this;
    const { objective, constraints, integers } = separation.master;
    const { cutoff } = this.ledger;
    const row = { ...objective, constant: objective.constant - cutoff };
    const goal: ConicConstraint[] =
      byCutoff && cutoff > -Infinity ? [{ name: 'the objective', cone: 'nonnegative', rows: [row] }] : [];
    const start = impliedBox(goal, integers, box);
    return (
      start &&
      impliedBox(
        goal.concat(constraints, separation.lastingIn(start), separation.approximated, [
          ...separation.largeM.constraints,
        ]),
        integers,
        start,
      )
    );
  }

  /** Solves the continuous problem that a point's integers leave, which is far cheaper than branching again. */
  private async settle(
    point: Float64Array,
    region: Region,
    pool: CutPool,
  ): Promise<readonly ConicConstraint[]> {
    const fixed = this.fixedAt(point, region.box);
    // A solver that branches by itself will not propagate as we do, so it needs cuts that do without.
    const box = region.integral ? fixed : this.narrow(fixed, false);
    return box ? (await this.refine({ box, cuts: pool.all })).cuts : [];
  }

  private fixedAt(point: Float64Array, box: Box): Box {
    const fixed = copyOf(box);
    for (const column of this.separation.master.integers) {
      fixed.lower[column] = fixed.upper[column] = Math.round(point[column]);
    }
    return fixed;
  }

  /** The equations that the point's own integers call for, and that it breaks. */
  private missedFaces(point: Float64Array, box: Box, tolerance: number): ConicConstraint[] {
    const faces = this.separation.facesIn(this.fixedAt(point, box));
    return faces.filter((face) => violationOf(face, point) > tolerance);
  }

  private requestFor(
    { box, integral = false, isRoot }: Region,
    pool: CutPool,
    accuracy: number,
    patience: number,
  ): Request {
    const { ledger, separation } = this;
    const isContinuous = separation.master.integers.length === 0 && separation.isComplete;
    return {
      box,
      cuts: separation
        .lastingIn(box)
        .concat(
          separation.largeM.relaxedIn(box, separation.switched.concat(pool.all, separation.facesIn(box))),
        ),
      integral,
      gap: 0.4 * ledger.goal.gap,
      accuracy,
      deadline: Math.min(ledger.goal.deadline, performance.now() + patience),
      start: ledger.point,
      onPoint: (point) => ledger.offer(point),
      watch: isRoot && isContinuous ? (sighting) => ledger.sight(sighting) : undefined,
      onBound: isRoot ? (bound, proved) => this.isCredible(bound) && ledger.lower(bound, proved) : undefined,
    };
  }

  /** A solver whose bound on the whole problem is below a point that we checked has gone wrong. */
  private isCredible(bound: number): boolean {
    const { objective } = this.ledger;
    return bound >= objective - 1e-5 * Math.max(1, Math.abs(objective));
  }

  private async solve(request: Request): Promise<Reply> {
    const reply = await this.solver.solve(request);
    this.ledger.nodes += reply.nodes ?? 0;
    return request.onBound && !this.isCredible(reply.bound) ? { status: 'failed', bound: Infinity } : reply;
  }
}

function isFar(column: number, point: Float64Array, { lower, upper }: Box): boolean {
  return Math.abs(point[column]) > FAR && upper[column] - lower[column] === Infinity;
}

function isWholeAt(point: Float64Array, integers: readonly number[], tolerance: number): boolean {
  return integers.every((column) => Math.abs(point[column] - Math.round(point[column])) <= tolerance);
}
