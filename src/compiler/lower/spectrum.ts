/** The matrix of `sparse_eig`. A positive multiple of a parameter is passed on as it was bound, and never copied. */
import type { Span } from '../../dsl/syntax.js';
import { entryErrorOf, type SymmetricMatrix, traceOf } from '../../linalg/symmetric.js';
import { settle } from '../flatten/settle.js';
import type { Cells } from '../scalar/evaluate.js';
import { type Interval, widened } from '../scalar/interval.js';
import { TOLERANCE } from '../scalar/magnitude.js';
import { number, type Scalar, substitute } from '../scalar/scalar.js';
import { diagonalOf, rangeOf } from '../scalar/table.js';
import { positiveMultipleOf } from '../structure/matrix.js';
import type { Spectrum } from './expansion.js';

interface Scaled {
  readonly spectrum: Spectrum;
  readonly factor: number;
}

/** Reads the matrix at the indices that the cells hold, once for each different one. */
export function spectrumReader(
  { row, column, operands: [, , formula] }: Scalar & { kind: 'eigenvalue' },
  cells: Cells,
  span: Span,
): (size: number) => Scaled {
  const used = [...cells].filter(([index]) => formula.free.includes(index));
  const known = new Map<string, Scaled>();
  const read = (size: number): Scaled => {
    const entry = settle(substitute(formula, new Map(used.map(([index, { low }]) => [index, number(low)]))));
    const { matrix, factor } = positiveMultipleOf({ size, row, column, entry }, span);
    return { spectrum: { matrix, range: eigenvalueRange(matrix) }, factor };
  };
  return (size) => {
    const key = [size, ...used.map(([, { low }]) => low)].join();
    const scaled = known.get(key) ?? read(size);
    known.set(key, scaled);
    return scaled;
  };
}

/** On any support, λmax is at least a diagonal entry, and at most the trace of B'B or Gershgorin's bound. */
function eigenvalueRange(matrix: SymmetricMatrix): Interval {
  const { size } = matrix;
  let high = matrix.kind === 'gram' ? traceOf(matrix) : 0;
  for (let i = 0; matrix.kind === 'dense' && i < size; i++) {
    let radius = 0;
    for (let j = 0; j < size; j++) radius += Math.abs(matrix.entries[i * size + j]);
    high = Math.max(high, radius);
  }
  const error = matrix.kind === 'dense' ? entryErrorOf(matrix) : 0;
  return widened({ low: rangeOf(diagonalOf(matrix)).low - error, high: high + size * error }, TOLERANCE);
}
