/**
 * Solves (D + A'A) x = h, where the diagonal D is just large enough to make the matrix definite. A short row is
 * folded into the product. A long one would fill it, so it keeps an unknown of its own:
 *
 *     [ D + S'S   L' ] [ x ]   [ h ]
 *     [    L     −I  ] [ u ] = [ 0 ]
 *
 * This matrix is quasi-definite, so it has a factorisation with a diagonal middle in every order of elimination.
 */
import { eliminate, type Elimination } from './elimination.js';
import { transposed, type Sparse, type Transposed } from './sparse.js';

/** D as a share of the diagonal of A'A. */
const DAMPING = 1e-9;

/** The longest row that is always folded. */
const SHORT_ROW = 12;

/** The unknowns are the nodes of a graph: first the columns, then the long rows. */
interface System {
  readonly matrix: Sparse;
  readonly width: number;
  readonly byColumn: Transposed;
  readonly longRows: readonly number[];
  /** For each row its node, or −1 if it is folded. */
  readonly nodes: Int32Array;
}

export class NormalEquations {
  /** In multiplications. */
  readonly factorizationWork: number;
  readonly solutionWork: number;
  private readonly unknowns: Float64Array;
  /** The unknowns that are x. */
  private readonly head: Float64Array;
  /** For each node, the columns of the factor that reach it. */
  private readonly earlier: Transposed;
  private readonly multipliers: Float64Array;
  private readonly pivots: Float64Array;

  /** Plans the elimination, or returns nothing once the deadline has passed. The values may change afterwards. */
  static of(matrix: Sparse, width: number, deadline: number): NormalEquations | undefined {
    const { starts } = matrix;
    const longRows: number[] = [];
    const nodes = starts
      .slice(1)
      .map((end, row) => (end - starts[row] > SHORT_ROW ? width + longRows.push(row) - 1 : -1));
    const system = { matrix, width, byColumn: transposed(matrix, width), longRows, nodes };
    const elimination = eliminate(graphOf(system), deadline);
    return elimination && new NormalEquations(system, elimination);
  }

  private constructor(
    private readonly system: System,
    private readonly elimination: Elimination,
  ) {
    const { order, starts, columns } = elimination;
    this.earlier = transposed(elimination, order.length);
    this.multipliers = new Float64Array(columns.length);
    this.pivots = new Float64Array(order.length);
    this.unknowns = new Float64Array(order.length);
    this.head = this.unknowns.subarray(0, system.width);
    this.factorizationWork = order.reduce((sum, _, t) => sum + (starts[t + 1] - starts[t]) ** 2 / 2, 0);
    this.solutionWork = 2 * columns.length;
  }

  /** Returns false once the deadline has passed. */
  factorize(deadline: number): boolean {
    const { order, starts, columns } = this.elimination;
    const { unknowns: work, earlier, multipliers, pivots } = this;
    work.fill(0);
    for (let t = 0; t < order.length; t++) {
      if (t % 64 === 0 && performance.now() >= deadline) return false;
      const node = order[t];
      // Entries for earlier nodes land in places that are not read again.
      const least = node < this.system.width ? this.addColumn(node, work) : this.addLongRow(node, work);
      for (let link = earlier.starts[node]; link < earlier.starts[node + 1]; link++) {
        const source = earlier.columns[link];
        const from = earlier.sources[link];
        const factor = multipliers[from] * pivots[source];
        for (let at = from, end = starts[source + 1]; at < end; at++)
          work[columns[at]] -= factor * multipliers[at];
      }
      // Only rounding can bring a pivot nearer to zero than that.
      pivots[t] = work[node] / least >= 1 ? work[node] : least;
      for (let at = starts[t]; at < starts[t + 1]; at++) {
        multipliers[at] = work[columns[at]] / pivots[t];
        work[columns[at]] = 0;
      }
    }
    return true;
  }

  /** Replaces h by x. */
  solve(vector: Float64Array): void {
    const { order, starts, columns } = this.elimination;
    const { unknowns, multipliers, pivots } = this;
    unknowns.set(vector);
    unknowns.fill(0, vector.length);
    for (let t = 0, at = 0; t < order.length; t++) {
      const value = unknowns[order[t]];
      for (const end = starts[t + 1]; at < end; at++) unknowns[columns[at]] -= value * multipliers[at];
    }
    for (let t = order.length - 1; t >= 0; t--) {
      let value = unknowns[order[t]] / pivots[t];
      for (let at = starts[t], end = starts[t + 1]; at < end; at++)
        value -= multipliers[at] * unknowns[columns[at]];
      unknowns[order[t]] = value;
    }
    vector.set(this.head);
  }

  /** Adds a column of the system to `work`, and returns the pivot nearest to zero that it can have. */
  private addColumn(column: number, work: Float64Array): number {
    const { starts, columns, values } = this.system.matrix;
    const { byColumn, nodes } = this.system;
    let squares = 0;
    for (let link = byColumn.starts[column]; link < byColumn.starts[column + 1]; link++) {
      const row = byColumn.columns[link];
      const value = values[byColumn.sources[link]];
      squares += value * value;
      if (nodes[row] >= 0) work[nodes[row]] += value;
      else for (let at = starts[row]; at < starts[row + 1]; at++) work[columns[at]] += value * values[at];
    }
    const damping = DAMPING * (squares || 1);
    work[column] += damping;
    return damping;
  }

  private addLongRow(node: number, work: Float64Array): number {
    const { starts, columns, values } = this.system.matrix;
    const row = this.system.longRows[node - this.system.width];
    for (let at = starts[row]; at < starts[row + 1]; at++) work[columns[at]] += values[at];
    work[node] -= 1;
    return -1;
  }
}

function graphOf({ matrix: { starts, columns }, width, byColumn, longRows, nodes }: System): number[][] {
  const seenBy = new Int32Array(width).fill(-1);
  const ofColumns = Array.from({ length: width }, (_, column) => {
    const neighbours: number[] = [];
    seenBy[column] = column;
    for (let link = byColumn.starts[column]; link < byColumn.starts[column + 1]; link++) {
      const row = byColumn.columns[link];
      if (nodes[row] >= 0) {
        neighbours.push(nodes[row]);
        continue;
      }
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        if (seenBy[columns[at]] !== column) neighbours.push(columns[at]);
        seenBy[columns[at]] = column;
      }
    }
    return neighbours;
  });
  return ofColumns.concat(longRows.map((row) => [...columns.subarray(starts[row], starts[row + 1])]));
}
