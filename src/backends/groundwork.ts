/** What searches on one matrix can share: the operator, the row lists of its tiled pass, and the last answer. */
import type { Instructions } from '../linalg/kernels.js';
import { createOperator, type Operator } from '../linalg/operator.js';
import { packLists, unpackLists, type PackedLists } from '../linalg/packed-lists.js';
import { buildRowLists, type RowLists } from '../linalg/row-lists.js';
import type { SymmetricMatrix } from '../linalg/symmetric.js';
import type { Task } from '../linalg/task.js';
import { Workspace } from '../linalg/workspace.js';
import { defaultTuning } from '../oracle/tuning.js';

/** It serves one search at a time, and holds a workspace until `release`. No bound passes between searches. */
export class Groundwork {
  /** The support that the last search ended with. */
  start: readonly number[] | undefined;
  private held: { readonly matrix: SymmetricMatrix; readonly operator: Operator } | undefined;
  private workspace: Workspace | undefined;
  /** Where the shared arrays end, and those of one search begin. */
  private mark = 0;
  private pass: Task<RowLists> | undefined;
  private lists: RowLists | undefined;

  /** `cardinality` is the largest that will be searched. Lists of any length are valid for any other. */
  constructor(
    private readonly cardinality: number,
    private readonly instructions?: Instructions,
  ) {}

  /** Frees the arrays of the last search. */
  operatorOf(matrix: SymmetricMatrix): Operator {
    if (this.held && this.holds(matrix)) {
      this.held.operator.workspace.rewind(this.mark);
      return this.held.operator;
    }
    this.release();
    this.workspace = Workspace.acquire(this.instructions);
    this.held = { matrix, operator: createOperator(this.workspace, matrix) };
    this.mark = this.workspace.mark;
    return this.held.operator;
  }

  /** A search that is stopped during the pass leaves it for the next one to finish. */
  *rowLists(threads: number): Task<RowLists> {
    const { operator } = this.held!;
    const { size, workspace } = operator;
    const length = Math.min(defaultTuning(size, this.cardinality).listLength, size);
    while (!this.lists) {
      const pass = this.pass ?? buildRowLists(operator, length, threads);
      // A pass that throws cannot be resumed.
      this.pass = undefined;
      const step = pass.next();
      this.mark = workspace.mark;
      if (step.done) return (this.lists = step.value);
      this.pass = pass;
      yield;
    }
    return this.lists;
  }

  /** Whether a search of this size would still have to make the pass. */
  owesPass(size: number, cardinality: number): boolean {
    return !this.lists && size > defaultTuning(size, cardinality).alwaysDense;
  }

  /** The lists of this matrix for another thread or machine, if the pass is done. */
  packedLists(matrix: SymmetricMatrix): PackedLists | undefined {
    return this.lists && this.holds(matrix) ? packLists(this.held!.operator, this.lists) : undefined;
  }

  /** Takes the lists of another's pass over this matrix, unless it has them. */
  adopt(matrix: SymmetricMatrix, lists: PackedLists): void {
    const operator = this.operatorOf(matrix);
    this.lists ??= unpackLists(operator, lists);
    this.mark = operator.workspace.mark;
  }

  release(): void {
    (this.pass as Task<unknown> | undefined)?.return(undefined);
    this.workspace?.release();
    this.held = this.workspace = this.pass = this.lists = this.start = undefined;
  }

  private holds(matrix: SymmetricMatrix): boolean {
    return this.held !== undefined && numbersOf(this.held.matrix) === numbersOf(matrix);
  }
}

function numbersOf(matrix: SymmetricMatrix): Float64Array {
  return matrix.kind === 'dense' ? matrix.entries : matrix.factor;
}
