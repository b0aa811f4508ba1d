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
import { transposed, type Sparse } from './sparse.js';

/** D as a share of the diagonal of A'A. */
const DAMPING = 1e-9;

/** The longest row that is always folded. */
const SHORT_ROW = 12;

export class NormalEquations {
  /** The diagonal of D. */
  readonly damping: Float64Array;
  /** The right-hand side, and after `solve` the solution. */
  readonly vector: Float64Array;
  private readonly unknowns: Float64Array;
  private readonly byColumn: ReturnType<typeof transposed>;
  private readonly longRows: number[] = [];
  /** For each row of A the number of its unknown, or −1 if it is folded. */
  private readonly nodes: Int32Array;
  private elimination!: Elimination;
  private earlier!: ReturnType<typeof transposed>;
  private multipliers!: Float64Array;
  private readonly pivots: Float64Array;

  /** The values of the matrix may change between factorisations. */
  constructor(
    private readonly matrix: Sparse,
    private readonly width: number,
  ) {
    const { starts } = matrix;
    this.nodes = starts.slice(1).map((end, row) => {
      return end - starts[row] > SHORT_ROW ? width + this.longRows.push(row) - 1 : -1;
    });
    this.byColumn = transposed(matrix, width);
    this.damping = new Float64Array(width);
    this.unknowns = new Float64Array(width + this.longRows.length);
    this.vector = this.unknowns.subarray(0, width);
    this.pivots = new Float64Array(this.unknowns.length);
  }

  /** Returns false once the deadline has passed. */
  factorize(deadline: number): boolean {
    if (!this.elimination) {
      const elimination = eliminate(this.graph(), deadline);
      if (!elimination) return false;
      this.elimination = elimination;
      this.earlier = transposed(elimination, this.pivots.length);
      this.multipliers = new Float64Array(elimination.columns.length);
    }
    const { order, starts, columns } = this.elimination;
    const { unknowns: work, earlier, multipliers, pivots } = this;
    work.fill(0);
    for (let t = 0; t < order.length; t++) {
      if (t % 64 === 0 && performance.now() >= deadline) return false;
      const node = order[t];
      // Entries for earlier nodes land in places that are not read again.
      const least = node < this.width ? this.addColumn(node, work) : this.addLongRow(node, work);
      for (let link = earlier.starts[node]; link < earlier.starts[node + 1]; link++) {
        const source = earlier.columns[link];
        const from = earlier.sources[link];
        const factor = multipliers[from] * pivots[source];
        for (let at = from, end = starts[source + 1]; at < end; at++)
          work[columns[at]] -= factor * multipliers[at];
      }
      pivots[t] = work[node] / least >= 1 ? work[node] : least;
      for (let at = starts[t]; at < starts[t + 1]; at++) {
        multipliers[at] = work[columns[at]] / pivots[t];
        work[columns[at]] = 0;
      }
    }
    return true;
  }

  solve(): void {
    const { order, starts, columns } = this.elimination;
    const { unknowns, multipliers, pivots } = this;
    unknowns.fill(0, this.width);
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
  }

  /** Adds a column of the system to `work`, and returns the pivot nearest to zero that it can have. */
  private addColumn(column: number, work: Float64Array): number {
    const { starts, columns, values } = this.matrix;
    const { byColumn, nodes } = this;
    let squares = 0;
    for (let link = byColumn.starts[column]; link < byColumn.starts[column + 1]; link++) {
      const row = byColumn.columns[link];
      const value = values[byColumn.sources[link]];
      squares += value * value;
      if (nodes[row] >= 0) work[nodes[row]] += value;
      else for (let at = starts[row]; at < starts[row + 1]; at++) work[columns[at]] += value * values[at];
    }
    this.damping[column] = DAMPING * (squares || 1);
    work[column] += this.damping[column];
    return this.damping[column];
  }

  private addLongRow(node: number, work: Float64Array): number {
    const { starts, columns, values } = this.matrix;
    const row = this.longRows[node - this.width];
    for (let at = starts[row]; at < starts[row + 1]; at++) work[columns[at]] += values[at];
    work[node] -= 1;
    return -1;
  }

  private graph(): number[][] {
    const { starts, columns } = this.matrix;
    const { byColumn, nodes } = this;
    const seenBy = new Int32Array(this.width).fill(-1);
    const ofColumns = Array.from({ length: this.width }, (_, column) => {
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
    return ofColumns.concat(this.longRows.map((row) => [...columns.subarray(starts[row], starts[row + 1])]));
  }
}
