import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import type { Side } from '../side/rows.js';
import { Tolerance } from '../tolerance.js';
import { Variant } from '../variant.js';
import { Block } from './block.js';
import { Columns } from './columns.js';
import { spectrumError } from './spectrum.js';

export interface CommonOptions {
  readonly cardinality: number;
  readonly rank: number;
  readonly gap: number;
  /** The gap is measured on the sum + shift, in the operator's unit. */
  readonly shift: number;
  readonly side?: Side;
}

export interface CommonSupport {
  /** Ascending. */
  readonly features: readonly number[];
  readonly value: number;
  readonly marked?: readonly number[];
}

/** Each test is exact for a nearby matrix. docs/components.md has the sum. */
class SumTolerance extends Tolerance {
  private readonly error: number;

  constructor(operator: Operator, { cardinality, rank, gap, shift }: CommonOptions) {
    super(operator, cardinality, gap, shift);
    this.error =
      8 * rank * cardinality * (spectrumError(cardinality) * operator.largest + operator.entryError);
  }

  override allowance(): number {
    return this.error;
  }
}

/** What the searches for a common support share: the problem, and the best support so far. */
export class Contest {
  incumbent: CommonSupport | undefined;
  /** A proof that no support passes this closes the gap. */
  target = -Infinity;
  nodes = 0;
  /** The features that some allowed support has, from the largest variance down. */
  pool: readonly number[] = [];
  /** At most λmin on any k features, so that each feature adds at most its variance less this. */
  floor = 0;
  readonly cardinality: number;
  readonly rank: number;
  readonly tolerance: SumTolerance;
  readonly variant: Variant;
  readonly columns: Columns;
  /** For values that are used at once. */
  readonly judge: Block;

  constructor(
    readonly operator: Operator,
    options: CommonOptions,
  ) {
    this.cardinality = options.cardinality;
    this.rank = options.rank;
    this.tolerance = new SumTolerance(operator, options);
    this.variant = new Variant(options.side);
    this.columns = new Columns(operator);
    this.judge = this.newBlock();
  }

  get best(): number {
    return this.incumbent?.value ?? -Infinity;
  }

  newBlock(): Block {
    return new Block(this.columns, this.rank, this.cardinality);
  }

  /** Makes these features the incumbent if they are enough, better and allowed. */
  *offer(features: readonly number[]): Task {
    if (features.length < this.rank) return;
    const value = this.judge.evaluate(features);
    if (!(value > this.best + 1e-14 * this.operator.largest)) return;
    const { completion } = this.variant;
    const marked = completion && (yield* completion.of(features));
    // Another task may have done better meanwhile, and the proofs rely on a target that never falls.
    if ((completion && !marked) || value <= this.best) return;
    this.incumbent = { features: features.toSorted((left, right) => left - right), value, marked };
    this.target = this.tolerance.thresholdFor(value);
  }
}
