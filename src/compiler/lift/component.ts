/** The ways back from X to x. */
import { leadingEigenpair } from '../../linalg/lanczos.js';
import { entryOf } from '../../linalg/symmetric.js';
import type { Interval } from '../scalar/interval.js';
import { symmetricBlock } from '../scalar/spectral.js';
import { type Table, vectorTable } from '../scalar/table.js';
import type { Multiple } from '../structure/matrix.js';

/** x from X = x x'. */
export function factorOf({ rows: size, at }: Table): Table {
  const diagonal = new Float64Array(size).map((_, i) => at(i + 1, i + 1));
  const pivot = diagonal.reduce((best, entry, i) => (entry > diagonal[best] ? i : best), 0);
  const column = diagonal.map((_, i) => (diagonal[pivot] > 0 ? at(i + 1, pivot + 1) / diagonal[pivot] : 0));
  const trace = diagonal.reduce((sum, entry) => sum + entry);
  const squares = column.reduce((sum, entry) => sum + entry * entry, 0);
  const stretch = squares > 0 ? Math.sqrt(trace / squares) : 0;
  return vectorTable(column.map((entry) => entry * stretch));
}

/**
 * The x that maximises x'Wx on the support that z marks, among the allowed squared lengths. A solver's X need be
 * neither optimal nor of rank one, and then its own leading eigenvector can fall short of ⟨W, X⟩. This x cannot.
 */
export function bestOnSupport(marks: Table, { matrix, factor }: Multiple, squaredLength: Interval): Table {
  const entries = new Float64Array(marks.rows);
  const support = [...entries.keys()].filter((feature) => marks.at(feature + 1, 1) !== 0);
  if (support.length === 0) return vectorTable(entries);
  const block = symmetricBlock(support, (i, j) => Math.sign(factor) * entryOf(matrix, i, j));
  const unit = block.reduce((most, row) => row.reduce((a, b) => Math.max(a, Math.abs(b)), most), 0) || 1;
  const multiply = (vector: Float64Array, result: Float64Array): void =>
    block.forEach(
      (row, i) => (result[i] = row.reduce((sum, entry, j) => sum + (entry / unit) * vector[j], 0)),
    );
  // No symmetry of the data makes an eigenvector orthogonal to this start.
  const start = Float64Array.from(support, (_, at) => 2 + Math.sin((at + 1) ** 2));
  const { value, vector } = leadingEigenpair(multiply, start, 1e-13);

  const lead = vector.reduce((most, entry) => (Math.abs(entry) > Math.abs(most) ? entry : most));
  const length = Math.sign(lead) * Math.sqrt(value > 0 ? squaredLength.high : squaredLength.low);
  support.forEach((feature, at) => (entries[feature] = length * vector[at]));
  return vectorTable(entries);
}
