/** `level <= λmax on the support` as the cut loop sees it: a value at each point, and cuts from the oracle. */
import { createOperator } from '../../linalg/operator.js';
import type { Workspace } from '../../linalg/workspace.js';
import { CutOracle, type CutKind } from '../../oracle/cuts/cut-oracle.js';
import { columnOf, combination, constantOf, isLinear, scaled } from '../../problem/conic.js';
import type { Affine, ConicConstraint, ConicProblem, EigenvalueBlock } from '../../problem/conic.js';
import { largestValue } from '../../problem/propagation.js';

/** A row on the markers alone that holds wherever a column is above a value. */
export interface Clause {
  readonly column: number;
  readonly above: number;
  readonly constraint: ConicConstraint;
}

export interface LevelCut {
  readonly cut?: ConicConstraint;
  readonly clause?: Clause;
  /** A point on a better support, where the oracle met one. */
  readonly suggestion?: Float64Array;
}

export class EigenvalueCuts {
  readonly level: number;
  /** What one of the level's column is worth; scaling the problem changes it. */
  levelUnit = 1;
  private readonly cardinality: number;
  private readonly oracle: CutOracle;
  private readonly matrixUnit: number;

  constructor(
    workspace: Workspace,
    private readonly block: EigenvalueBlock,
    problem: ConicProblem,
    readonly kind: CutKind,
  ) {
    const operator = createOperator(workspace, block.matrix);
    this.level = block.level;
    this.matrixUnit = operator.unit;
    this.cardinality = Math.max(1, largestSupport(block, problem));
    this.oracle = new CutOracle(operator, this.cardinality, {}, block.side);
  }

  /** The level is at most this on every support. */
  get ceiling(): number {
    return this.oracle.ceiling * this.ratio;
  }

  /** λmax has no value on an empty support. */
  get nonEmpty(): ConicConstraint {
    const columns = [...new Set(this.block.markers)];
    const row = { columns, values: columns.map(() => 1), constant: -1 };
    return { name: this.block.name, cone: 'nonnegative', rows: [row] };
  }

  /** The most that the level may be at a point whose markers are whole. */
  valueAt(point: Float64Array): number {
    const support = this.supportOf(point);
    return support.length === 0 ? -Infinity : this.oracle.valueOn(support) * this.ratio;
  }

  /**
   * A cut that brings the level at this point down to `goal`, or to its true value if that is more. `cap` is the
   * level's upper bound.
   */
  cutAt(point: Float64Array, goal: number, cap: number): LevelCut {
    const { block, oracle, ratio } = this;
    const support = this.supportOf(point);
    if (support.length === 0 || support.length > this.cardinality) return {};
    const found = oracle.cut(this.kind, support, goal / ratio, cap / ratio);
    if (!found) return {};
    const markers = Array.from(found.slopes.keys(), (feature) => columnOf(block.markers[feature]));
    const slopes = [...found.slopes.values()];
    const constraintOf = (rows: Affine[], weights: number[]): ConicConstraint => ({
      name: block.name,
      cone: 'nonnegative',
      rows: [combination([...rows, ...markers], weights)],
    });
    const fallen = slopes.filter((slope) => slope < 0).length;
    return {
      cut: constraintOf(
        [columnOf(block.level), constantOf(found.constant)],
        [-1, ratio, ...slopes.map((slope) => slope * ratio)],
      ),
      clause:
        found.level === undefined
          ? undefined
          : {
              column: block.level,
              above: found.level * ratio,
              constraint: constraintOf([constantOf(fallen - 1)], [1, ...slopes.map(Math.sign)]),
            },
      suggestion: found.better && this.movedTo(point, oracle.polish(found.better), cap),
    };
  }

  private get ratio(): number {
    return this.matrixUnit / this.levelUnit;
  }

  private supportOf(point: Float64Array): number[] {
    return this.block.markers.flatMap((column, feature) => (point[column] > 0.5 ? [feature] : []));
  }

  private movedTo(point: Float64Array, support: readonly number[], cap: number): Float64Array {
    const { markers, level } = this.block;
    const moved = point.slice();
    for (const column of markers) moved[column] = 0;
    for (const feature of support) moved[markers[feature]] = 1;
    moved[level] = cap;
    return moved;
  }
}

/** The most markers that any single row lets be 1 together: each takes its cost from the row's largest value. */
function largestSupport({ markers }: EigenvalueBlock, problem: ConicProblem): number {
  const free = new Set(markers.filter((column) => problem.lower[column] < 0.5));
  let most = markers.length;
  for (const { cone, rows } of problem.constraints.filter(isLinear)) {
    for (const row of cone === 'zero' ? [rows[0], scaled(rows[0], -1)] : rows) {
      const costs = row.values.flatMap((value, t) => (value < 0 && free.has(row.columns[t]) ? [-value] : []));
      if (costs.length === 0) continue;
      let room = largestValue(row, problem);
      // A solver may accept a point that is a little outside the row.
      room += 1e-6 * Math.abs(room);
      const unaffordable = costs.sort((left, right) => left - right).filter((cost) => (room -= cost) < 0);
      most = Math.min(most, markers.length - unaffordable.length);
    }
  }
  return most;
}
