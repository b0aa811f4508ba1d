import type { Operator } from '../../linalg/operator.js';
import type { Task } from '../../linalg/task.js';
import { Tolerance } from '../tolerance.js';
import { Block } from './block.js';
import { Columns } from './columns.js';
import { spectrumError } from './spectrum.js';

export interface CommonOptions {
  readonly cardinality: number;
  readonly rank: number;
  readonly gap: number;
  /** The gap is measured on the sum + shift, in the operator's unit. */
  readonly shift: number;
  /** The ones of a z that allows these features, if there is one. */
  readonly complete?: (features: readonly number[]) => Task<readonly number[] | undefined>;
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
  readonly columns: Columns;
  private readonly judge: Block;

  constructor(
    readonly operator: Operator,
    private readonly options: CommonOptions,
  ) {
    this.cardinality = options.cardinality;
    this.rank = options.rank;
    this.tolerance = new SumTolerance(operator, options);
    this.columns = new Columns(operator);
    this.judge = this.newBlock();
  }

  get constrained(): boolean {
    return this.options.complete !== undefined;
  }

  get best(): number {
    return this.incumbent?.value ?? -Infinity;
  }

  newBlock(): Block {
    return new Block(this.columns, this.rank, this.cardinality);
  }

  *allows(features: readonly number[]): Task<boolean> {
    const { complete } = this.options;
    return !complete || (yield* complete(features)) !== undefined;
  }

  /** Makes these features the incumbent if they are enough, better and allowed. */
  *offer(features: readonly number[]): Task {
    if (features.length < this.rank) return;
    const value = this.judge.evaluate(features);
    if (!(value > this.best + 1e-14 * this.operator.largest)) return;
    const marked = this.options.complete && (yield* this.options.complete(features));
    if (this.constrained && !marked) return;
    this.incumbent = { features: features.toSorted((left, right) => left - right), value, marked };
    this.target = this.tolerance.thresholdFor(value);
  }
}
