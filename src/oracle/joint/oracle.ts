import { createOperator } from '../../linalg/operator.js';
import type { SymmetricMatrix } from '../../linalg/symmetric.js';
import type { Task } from '../../linalg/task.js';
import { Workspace } from '../../linalg/workspace.js';
import { finalize, type Component } from '../component.js';
import { Search, type SearchOptions } from '../search.js';
import type { Row, Side } from '../side/rows.js';
import { Variant } from '../variant.js';
import { countRow } from './markings.js';

/** The best single component whose z marks every required feature and no forbidden one. */
export interface Question {
  readonly cardinality: number;
  readonly required: readonly number[];
  readonly forbidden: readonly number[];
  /** The prices of the marked features must sum to at most the limit. */
  readonly budget?: { readonly prices: Float64Array; readonly limit: number };
  /** In place of the oracle's own, and measured without its shift. */
  readonly gap?: number;
}

export interface Answer extends Component {
  /** The features that no other component may have. */
  readonly claimed: readonly number[];
  /** Under the problem's own side constraints: the ones of z. */
  readonly marked?: readonly number[];
}

/** The engine, as the search for disjoint supports consults it. */
export class Oracle {
  nodes = 0;
  readonly side: Side | undefined;
  readonly variant: Variant;

  constructor(
    private readonly matrix: SymmetricMatrix,
    private readonly options: Omit<SearchOptions, 'cardinality'>,
  ) {
    this.side = options.side;
    this.variant = new Variant(options.side, options.nonnegative);
  }

  /**
   * Nothing if no component is allowed. An estimate is the engine's answer after its heuristics and one slice of
   * branching. `onBound` hears of proved bounds, in the operator's unit, as they come.
   */
  *ask(
    question: Question,
    manner: 'prove' | 'estimate',
    onBound?: (bound: number) => void,
  ): Task<Answer | undefined> {
    const { matrix, options } = this;
    // A workspace frees nothing before its end, so each question has its own.
    const workspace = Workspace.acquire();
    try {
      const operator = createOperator(workspace, matrix);
      const { cardinality, gap } = question;
      const accuracy = gap === undefined ? {} : { gap, shift: 0 };
      const search = new Search(operator, {
        ...options,
        ...accuracy,
        cardinality,
        side: this.sideOf(question),
      });
      const task = search.prove();
      try {
        for (let done = false; !done;) {
          done = Boolean(task.next().done) || (manner === 'estimate' && search.nodes > 1);
          if (search.conflict) return void onBound?.(-Infinity);
          onBound?.(search.bound);
          yield;
        }
      } finally {
        task.return();
      }
      this.nodes += search.nodes;
      const component = finalize(operator, search.incumbent, options.nonnegative);
      if (!options.side) return { ...component, claimed: [...component.support] };
      const { marked } = search;
      return { ...component, marked, claimed: marked!.filter((column) => column < matrix.size) };
    } finally {
      workspace.release();
    }
  }

  private sideOf({ cardinality, required, forbidden, budget }: Question): Side | undefined {
    const { size, rows } = this.side ?? { size: this.matrix.size, rows: [] };
    const added: Row[] = [];
    if (forbidden.length > 0) added.push(countRow(forbidden, -Infinity, 0));
    if (required.length > 0) added.push(countRow(required, required.length, Infinity));
    // Without rows of the problem's own, z is the support itself, and a required feature takes one of its places.
    if (required.length > 0 && !this.side)
      added.push(countRow([...Array(size).keys()], -Infinity, cardinality));
    if (budget && budget.limit < Infinity) {
      const columns = [...budget.prices.keys()].filter((feature) => budget.prices[feature] > 0);
      const values = columns.map((feature) => budget.prices[feature]);
      added.push({ name: '', columns, values, lower: -Infinity, upper: budget.limit });
    }
    return added.length > 0 ? { size, rows: [...rows, ...added] } : this.side;
  }
}
