/**
 * Anderson acceleration of a map v → g(v). From the last few changes of the move f = g(v) − v, it finds the
 * combination that best cancels the present move, and takes the same combination of the changes of g from g(v).
 * The plain map never lengthens the move, so a jump that does is taken back.
 */
import { padded, type Address } from '../../../linalg/kernels.js';
import type { Workspace } from '../../../linalg/workspace.js';
import { TINY } from './sparse.js';

/** The number of changes that are remembered. */
const MEMORY = 10;

const RIDGE = 1e-8;

export class Anderson {
  private readonly depth: number;
  /** Each holds a column of `depth` numbers for each remembered change. */
  private readonly moveChanges: Float64Array;
  private readonly imageChanges: Float64Array;
  private readonly slots: Int32Array;
  /** The latest v, f and g. */
  private readonly origin: Float64Array;
  private readonly move: Float64Array;
  private readonly image: Float64Array;
  private readonly products: Float64Array;
  private readonly weights: Float64Array;
  private readonly gram = Array.from({ length: MEMORY }, () => new Float64Array(MEMORY));
  private readonly system = this.gram.map((row) => row.slice());
  /** The squared length of each change of g. */
  private readonly sizes = new Float64Array(MEMORY);
  /** The images seen since the last restart. */
  private count = 0;
  private lastSquares = 0;

  /** `state` is v, which the caller maps in place. */
  constructor(
    private readonly workspace: Workspace,
    private readonly state: Float64Array,
  ) {
    this.depth = padded(state.length);
    this.moveChanges = workspace.doubles(MEMORY * this.depth);
    this.imageChanges = workspace.doubles(MEMORY * this.depth);
    this.slots = workspace.integers(MEMORY);
    this.slots.forEach((_, slot) => (this.slots[slot] = slot));
    this.origin = workspace.doubles(this.depth);
    this.move = workspace.doubles(this.depth);
    this.image = workspace.doubles(this.depth);
    this.products = workspace.doubles(MEMORY);
    this.weights = workspace.doubles(MEMORY);
  }

  /** Forgets the past, as one must when the map changes. */
  restart(): void {
    this.count = 0;
    this.origin.set(this.state);
  }

  /** Learns from the latest image, or takes back the jump that led to it. Returns whether there is a jump to make. */
  observe(): boolean {
    const { state, origin, move, image, moveChanges, imageChanges } = this;
    const slot = (this.count + MEMORY - 1) % MEMORY;
    const offset = slot * this.depth;
    let squares = 0;
    for (let row = 0; row < state.length; row++) squares += (state[row] - origin[row]) ** 2;
    if (this.count > 1 && !(squares <= this.lastSquares)) {
      for (let row = 0; row < state.length; row++) state[row] = image[row];
      this.restart();
      return false;
    }
    let size = 0;
    for (let row = 0; row < state.length; row++) {
      const latest = state[row] - origin[row];
      const change = state[row] - image[row];
      moveChanges[offset + row] = latest - move[row];
      imageChanges[offset + row] = change;
      size += change * change;
      move[row] = latest;
      image[row] = origin[row] = state[row];
    }
    this.sizes[slot] = size;
    this.lastSquares = squares;
    if (this.count++ === 0) return false;
    this.multiply(moveChanges.byteOffset + 8 * offset, this.products);
    for (let other = 0; other < this.used; other++) {
      this.gram[slot][other] = this.gram[other][slot] = this.products[other];
    }
    return true;
  }

  jump(): void {
    const { state, origin, slots, weights } = this;
    this.multiply(this.move.byteOffset, weights);
    this.solveForWeights();
    this.workspace.kernels.combineColumns(
      this.imageChanges.byteOffset,
      this.depth,
      slots.byteOffset,
      this.used,
      weights.byteOffset,
      origin.byteOffset,
    );
    for (let row = 0; row < state.length; row++) origin[row] = state[row] -= origin[row];
  }

  private get used(): number {
    return Math.min(this.count - 1, MEMORY);
  }

  /** The products of a vector with the changes of the move. */
  private multiply(vector: Address, result: Float64Array): void {
    const { moveChanges, depth, slots, used } = this;
    this.workspace.kernels.dotColumns(
      moveChanges.byteOffset,
      depth,
      slots.byteOffset,
      used,
      vector,
      result.byteOffset,
    );
  }

  /** Gauss-Jordan elimination. The ridge grows with the changes of g, which bounds a jump where f hardly changes. */
  private solveForWeights(): void {
    const { gram, system, sizes, weights, used } = this;
    for (let i = 0; i < used; i++) {
      system[i].set(gram[i]);
      system[i][i] += RIDGE * (gram[i][i] + sizes[i]) + TINY;
    }
    for (let pivot = 0; pivot < used; pivot++) {
      for (let i = 0; i < used; i++) {
        if (i === pivot) continue;
        const factor = system[i][pivot] / system[pivot][pivot];
        for (let j = pivot; j < used; j++) system[i][j] -= factor * system[pivot][j];
        weights[i] -= factor * weights[pivot];
      }
    }
    for (let i = 0; i < used; i++) weights[i] /= system[i][i];
  }
}
