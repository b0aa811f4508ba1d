import { createOperator } from '../../linalg/operator.js';
import type { SymmetricMatrix } from '../../linalg/symmetric.js';
import type { Task } from '../../linalg/task.js';
import { Workspace } from '../../linalg/workspace.js';
import { finalize, type Component } from '../component.js';
import { Search, type SearchOptions } from '../search.js';

/** The best single component whose z marks every required feature and no forbidden one. */
export interface Question {
  readonly cardinality: number;
  readonly required: readonly number[];
  readonly forbidden: readonly number[];
}

export interface Answer extends Component {
  /** The features that no other component may have. */
  readonly claimed: readonly number[];
  readonly marked?: readonly number[];
}

export class Oracle {
  nodes = 0;
  constructor(
    private readonly matrix: SymmetricMatrix,
    private readonly unit: number,
    private readonly options: Omit<SearchOptions, 'cardinality'>,
  ) {}

  *ask(
    { cardinality, forbidden }: Question,
    isExact: boolean,
    onBound?: (bound: number) => void,
  ): Task<Answer | undefined> {
    const { matrix } = this;
    const kept = Array.from({ length: matrix.size }, (_, i) => i).filter((i) => !forbidden.includes(i));
    if (kept.length === 0) return void onBound?.(-Infinity);
    const size = kept.length;
    let part: SymmetricMatrix;
    if (matrix.kind === 'dense') {
      const entries = new Float64Array(size * size);
      for (let i = 0; i < size; i++)
        for (let j = 0; j < size; j++)
          entries[i * size + j] = matrix.entries[kept[i] * matrix.size + kept[j]];
      part = { kind: 'dense', size, entries };
    } else {
      const { depth } = matrix;
      const factor = new Float64Array(size * depth);
      kept.forEach((feature, i) =>
        factor.set(matrix.factor.subarray(feature * depth, (feature + 1) * depth), i * depth),
      );
      part = { kind: 'gram', size, depth, factor };
    }
    const workspace = Workspace.acquire();
    try {
      const operator = createOperator(workspace, part);
      const scale = operator.largest > 0 ? operator.unit / this.unit : 1;
      const search = new Search(operator, {
        ...this.options,
        shift: (this.options.shift ?? 0) / scale,
        cardinality,
      });
      for (const task = isExact ? search.prove() : search.estimate('swap'); !task.next().done;) {
        onBound?.(search.bound * scale);
        yield;
      }
      onBound?.(search.bound * scale);
      this.nodes += search.nodes;
      const { support, loadings, value } = finalize(operator, search.incumbent);
      const features = support.map((i) => kept[i]);
      return { support: features, loadings, value: value * scale, claimed: [...features] };
    } finally {
      workspace.release();
    }
  }
}
