/**
 * The baseline: best-first branch and bound after Berk and Bertsimas (2019), in plain single-threaded JavaScript on
 * a stored Σ. A node fixes some features in and some out. Its bound is the smaller of the trace and Gershgorin
 * bounds, its candidate comes from the truncated power method, and it branches on the candidate's largest free loading.
 */
import { Heap } from 'heap-js';
import { leadingEigenpair } from '../dist/linalg/lanczos.js';
import { entryOf, type SymmetricMatrix } from '../dist/linalg/symmetric.js';
import { largestPositions } from '../dist/oracle/heuristics/ranking.js';

export interface BaselineResult {
  readonly objective: number;
  readonly bound: number;
  readonly nodes: number;
  readonly finished: boolean;
}

interface Node {
  readonly included: readonly number[];
  readonly excluded: readonly number[];
  readonly bound: number;
  /** The row that gave the Gershgorin bound. */
  readonly row: number;
}

const FREE = 0;
const INCLUDED = 1;
const EXCLUDED = 2;
const POWER_STEPS = 3;

function rowsOf(matrix: SymmetricMatrix): Float64Array[] {
  const rows = Array.from({ length: matrix.size }, () => new Float64Array(matrix.size));
  for (let i = 0; i < matrix.size; i++) {
    for (let j = 0; j <= i; j++) rows[i][j] = rows[j][i] = entryOf(matrix, i, j);
  }
  return rows;
}

class Bounds {
  private readonly state: Uint8Array;
  private readonly byVariance: number[];
  /** Each row's first columns by magnitude, extended when a node excludes too many of them. */
  private readonly byMagnitude: number[][];

  constructor(
    private readonly rows: Float64Array[],
    private readonly k: number,
  ) {
    this.state = new Uint8Array(rows.length);
    this.byVariance = largestPositions(
      Float64Array.from(rows, (row, i) => row[i]),
      rows.length,
    );
    this.byMagnitude = rows.map(() => []);
  }

  node(included: readonly number[], excluded: readonly number[]): Node {
    const { rows, state } = this;
    this.fix(included, excluded);
    const picks = this.k - included.length;
    let trace = included.reduce((sum, i) => sum + rows[i][i], 0);
    for (let at = 0, left = picks; left > 0 && at < rows.length; at++) {
      const i = this.byVariance[at];
      if (state[i] === FREE) [trace, left] = [trace + rows[i][i], left - 1];
    }
    let [disc, row] = [-Infinity, 0];
    for (let i = 0; i < rows.length; i++) {
      if (state[i] === EXCLUDED || (state[i] === FREE && picks === 0)) continue;
      let sum = state[i] === FREE ? rows[i][i] + this.largestFree(i, picks - 1) : this.largestFree(i, picks);
      for (const j of included) sum += Math.abs(rows[i][j]);
      if (sum > disc) [disc, row] = [sum, i];
    }
    return { included, excluded, bound: Math.min(trace, disc), row };
  }

  /** A support within the node, its value, and the free feature to branch on; none if the node is a leaf. */
  candidate({ included, excluded, row }: Node): { value: number; branch: number | undefined } {
    const { rows, state } = this;
    this.fix(included, excluded);
    const picks = Math.min(this.k - included.length, rows.length - included.length - excluded.length);
    let gradient = rows[row];
    let support: number[] = [];
    let vector = new Float64Array();
    for (let step = 0; step < POWER_STEPS; step++) {
      const scores = gradient.map((entry, j) => (state[j] === FREE ? Math.abs(entry) : -1));
      support = [...(picks > 0 ? largestPositions(scores, picks) : []), ...included];
      vector = Float64Array.from(support, (j) => gradient[j] || 1e-9);
      gradient = new Float64Array(rows.length);
      for (const [at, i] of support.entries()) {
        for (let j = 0; j < rows.length; j++) gradient[j] += vector[at] * rows[i][j];
      }
    }
    const multiply = (input: Float64Array, result: Float64Array): void => {
      result.fill(0);
      for (const [at, i] of support.entries()) {
        for (let other = 0; other < support.length; other++)
          result[at] += rows[i][support[other]] * input[other];
      }
    };
    return {
      value: leadingEigenpair(multiply, vector, 1e-6).value,
      branch: picks > 0 ? support[0] : undefined,
    };
  }

  private fix(included: readonly number[], excluded: readonly number[]): void {
    this.state.fill(FREE);
    for (const i of included) this.state[i] = INCLUDED;
    for (const i of excluded) this.state[i] = EXCLUDED;
  }

  private largestFree(i: number, count: number): number {
    const row = this.rows[i];
    let sum = 0;
    for (let at = 0, left = count; left > 0 && at < row.length; at++) {
      if (at === this.byMagnitude[i].length) {
        this.byMagnitude[i] = largestPositions(row.map(Math.abs), 2 * (at + this.k));
      }
      const j = this.byMagnitude[i][at];
      if (j === i || this.state[j] !== FREE) continue;
      sum += Math.abs(row[j]);
      left--;
    }
    return sum;
  }
}

export function branchAndBound(
  matrix: SymmetricMatrix,
  k: number,
  gap: number,
  deadline: number,
): BaselineResult {
  const bounds = new Bounds(rowsOf(matrix), k);
  const open = new Heap<Node>((left, right) => right.bound - left.bound);
  open.push(bounds.node([], []));
  let objective = 0;
  for (let nodes = 0; ; nodes++) {
    const threshold = objective / (1 - gap);
    const node = open.pop();
    if (!node || node.bound <= threshold) return { objective, bound: threshold, nodes, finished: true };
    if (performance.now() > deadline) return { objective, bound: node.bound, nodes, finished: false };
    const { value, branch } = bounds.candidate(node);
    objective = Math.max(objective, value);
    if (branch === undefined) continue;
    const { included, excluded } = node;
    for (const child of [
      bounds.node([...included, branch], excluded),
      bounds.node(included, [...excluded, branch]),
    ]) {
      if (child.bound > threshold) open.push(child);
    }
  }
}
