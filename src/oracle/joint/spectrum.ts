import { padded, type Address } from '../../linalg/kernels.js';
import { PositivePart } from '../../linalg/positive-part.js';
import { UNIT_ROUNDOFF } from '../../linalg/rounding.js';
import type { Workspace } from '../../linalg/workspace.js';

/**
 * η: the computed eigenvalues are exact for a matrix within η × the Frobenius norm of the given one, and the vectors
 * are within η of its own. There are `side` reflections and at most 4 (side + 7)² rotations, each backward stable.
 */
export function spectrumError(side: number): number {
  return 64 * (side + 8) ** 2 * UNIT_ROUNDOFF;
}

/** The eigenpairs of one small symmetric matrix after another, without allocating. */
export class Spectrum {
  /** Rows padded by zeros. The lower triangle is read, and the vectors replace it. */
  readonly matrix: Float64Array;
  /** From the largest down. */
  readonly values: Float64Array;
  /** Where the vector of each value starts in `matrix`. */
  readonly starts: Int32Array;
  private readonly header: Address;

  constructor(
    private readonly workspace: Workspace,
    largestSide: number,
  ) {
    this.header = new PositivePart(workspace, largestSide).header;
    this.matrix = workspace.doubles(padded(largestSide) ** 2);
    this.values = workspace.doubles(padded(largestSide));
    this.starts = new Int32Array(largestSide);
  }

  solve(side: number, withVectors: boolean): void {
    const { matrix, values, starts, header } = this;
    if (!this.workspace.kernels.spectrum(header, matrix.byteOffset, side, values.byteOffset, withVectors))
      throw new Error('the QL iteration did not converge');
    for (let next = 0; next < side; next++) {
      const value = values[next];
      let at = next;
      for (; at > 0 && values[at - 1] < value; at--) {
        values[at] = values[at - 1];
        starts[at] = starts[at - 1];
      }
      values[at] = value;
      starts[at] = next * padded(side);
    }
  }

  sumOfLargest(count: number): number {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += this.values[i];
    return sum;
  }
}
