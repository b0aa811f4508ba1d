import type { Operator } from '../linalg/operator.js';
import type { RowLists } from '../linalg/row-lists.js';
import type { Node } from './node.js';
import type { Path } from './path.js';

/** Bounds on the rows of a node too large to be dense, from the row lists of Σ. It serves one node at a time. */
export class Listing {
  private readonly magnitudes: Float64Array;
  private readonly lengths: Float64Array;
  private readonly featureWeights: Float64Array;

  constructor(
    private readonly operator: Operator,
    private readonly lists: RowLists,
  ) {
    const { workspace, size } = operator;
    this.magnitudes = workspace.uninitialized(size * lists.length);
    this.lengths = workspace.doubles(size);
    this.featureWeights = workspace.doubles(size);
  }

  /** The number of entries that a row sum reads. */
  rowLength(node: Node): number {
    return this.lists.length + node.picks;
  }

  load({ features, size, clipped }: Node, path: Path, depth: number): void {
    const { header, margins } = this.lists;
    for (let i = 0; i < size; i++)
      this.lengths[features[i]] = Math.sqrt(path.squaredLength(features[i], depth));
    this.operator.workspace.kernels.listedMagnitudes(
      header,
      features.byteOffset,
      size,
      path.addresses.byteOffset,
      depth,
      margins.byteOffset,
      this.magnitudes.byteOffset,
      clipped,
    );
  }

  rowSums(
    node: Node,
    weights: Float64Array,
    squared: boolean,
    leads: Float64Array,
    lasts: Float64Array,
  ): void {
    const { features, size, picks } = node;
    const { featureWeights, lists, operator } = this;
    featureWeights.fill(0);
    for (let i = 0; i < size; i++) featureWeights[features[i]] = weights[i];
    operator.workspace.kernels.listedRowSums(
      lists.header,
      features.byteOffset,
      size,
      this.magnitudes.byteOffset,
      lists.margins.byteOffset,
      this.lengths.byteOffset,
      featureWeights.byteOffset,
      squared,
      picks - 1,
      leads.byteOffset,
      lasts.byteOffset,
      operator.scratch.byteOffset,
    );
  }
}
