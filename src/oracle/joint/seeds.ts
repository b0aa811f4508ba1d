import { WORK_PER_SLICE } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import type { Contest } from './contest.js';
import type { SetTable } from './set-table.js';

/**
 * The first links of the chains. On r + 1 features f is the trace less λmin, so it is below a quota exactly when the
 * matrix less (trace − quota) I has a Cholesky factorisation. Sets that differ in their last feature share its start.
 */
export class Seeds {
  private work = 0;
  /** Positions in the pool, ascending. */
  private readonly prefix: Int32Array;
  /** Σ on the pool, with the raised diagonal. */
  private readonly rows: Float64Array[] = [];
  /** For each length of the prefix, every later feature's squared length over it. */
  private readonly lengths: Float64Array[];
  /** The Cholesky factor, with rows r apart and inverses on the diagonal. */
  private readonly factor: Float64Array;

  constructor(
    private readonly contest: Contest,
    private readonly diagonal: Float64Array,
    private readonly found: SetTable,
  ) {
    const { rank, pool } = contest;
    this.prefix = new Int32Array(rank);
    this.lengths = Array.from({ length: rank }, () => new Float64Array(pool.length));
    this.factor = new Float64Array((rank + 1) * rank);
  }

  *find(quota: number): Task {
    const { pool, columns } = this.contest;
    for (const feature of pool) {
      const column = columns.of(feature);
      this.rows.push(Float64Array.from(pool, (other) => (other === feature ? this.diagonal : column)[other]));
      if (this.rows.length % 32 === 0) yield;
    }
    yield* this.lengthen(0, 0, quota);
  }

  private *lengthen(length: number, trace: number, quota: number): Task {
    const { contest, prefix, rows, lengths } = this;
    const { rank, pool } = contest;
    for (let at = length > 0 ? prefix[length - 1] + 1 : 0; at < pool.length; at++) {
      const row = rows[(prefix[length] = at)];
      if (length + 1 < rank) {
        for (let j = at + 1; j < row.length; j++)
          lengths[length + 1][j] = lengths[length][j] + row[j] * row[j];
        yield* this.lengthen(length + 1, trace + row[at], quota);
        continue;
      }
      // Side constraints may allow r features and no more.
      if (trace + row[at] > contest.best) yield* contest.offer(this.features());
      // The pool descends, so no later variance is larger than the next.
      if (at + 1 < pool.length) this.close(trace + row[at] - quota, rows[at + 1][at + 1]);
      if (this.work >= WORK_PER_SLICE) {
        this.work = 0;
        yield;
      }
    }
  }

  private features(): number[] {
    return Array.from(this.prefix, (at) => this.contest.pool[at]).sort((left, right) => left - right);
  }

  /** Tries every last feature, as if it had the given variance. The surplus is the prefix's trace less the quota. */
  private close(surplus: number, variance: number): void {
    const { prefix, rows, contest } = this;
    const { rank, pool } = contest;
    const shift = surplus + variance;
    const last = prefix[rank - 1];
    let isDefinite = true;
    // Gershgorin's bound on λmin of the shifted prefix, which spares most features the substitution.
    let least = Infinity;
    for (let i = 0; i < rank && isDefinite; i++) {
      const row = rows[prefix[i]];
      const pivot = row[prefix[i]] - shift - this.substitute(prefix[i], i);
      isDefinite = pivot > 0;
      this.factor[i * rank + i] = 1 / Math.sqrt(pivot);
      let disc = row[prefix[i]] - shift;
      for (let j = 0; j < rank; j++) if (j !== i) disc -= Math.abs(row[prefix[j]]);
      least = Math.min(least, disc);
    }
    const harmless = isDefinite && least > 0 ? -surplus * least : 0;
    const [lengths, row] = [this.lengths[rank - 1], rows[last]];
    let features: number[] | undefined;
    for (let at = last + 1; at < row.length; at++) {
      if (lengths[at] + row[at] * row[at] < harmless) continue;
      if (isDefinite && this.substitute(at, rank) < -surplus) continue;
      this.found.add((features ??= this.features()), pool[at]);
      this.work += 200;
    }
    this.work += 2 * (row.length - last);
  }

  /** Writes row `length` of the factor, for the feature at this position. Returns its squared length. */
  private substitute(at: number, length: number): number {
    const { factor, prefix, rows } = this;
    const rank = prefix.length;
    let squares = 0;
    for (let i = 0; i < length; i++) {
      let entry = rows[prefix[i]][at];
      for (let j = 0; j < i; j++) entry -= factor[i * rank + j] * factor[length * rank + j];
      factor[length * rank + i] = entry *= factor[i * rank + i];
      squares += entry * entry;
    }
    this.work += 10 * length + 10;
    return squares;
  }
}
