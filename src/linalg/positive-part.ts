/** The nearest positive semidefinite matrix, in the Frobenius norm. The method is in assembly/eigen.ts. */
import { padded, type Address } from './kernels.js';
import type { Workspace } from './workspace.js';

/** QL makes about side² rotations. There is room for four times as many. */
const ROTATION_ROOM = 4;

export class PositivePart {
  /** The buffers, which the `spectrum` kernel can use too. */
  readonly header: Address;

  constructor(
    private readonly workspace: Workspace,
    largestSide: number,
  ) {
    const stride = padded(largestSide);
    const capacity = ROTATION_ROOM * (stride + 4) ** 2;
    const sizes = [
      8 * stride ** 2,
      8 * 5 * stride,
      8 * stride * (stride / 2 + 2),
      16 * capacity,
      4 * capacity,
    ];
    const fields = [...sizes.map((bytes) => workspace.reserve(bytes)), capacity];
    const header = workspace.integers(fields.length);
    header.set(fields);
    this.header = header.byteOffset;
  }

  /**
   * Source and target are lower triangles in the workspace, row after row, with √2 on the entries off the diagonal.
   * They may be the same. Returns false, with nothing written, if the eigenvalues cannot be found, as with a NaN.
   */
  write(source: Address, side: number, target: Address): boolean {
    return this.workspace.kernels.positivePart(this.header, source, side, target) !== 0;
  }
}
