/** The ways back from X to x. */
import { type Eigenpair, leadingEigenpair } from '../../linalg/lanczos.js';
import { entryOf } from '../../linalg/symmetric.js';
import { SOLVER_TOLERANCE } from '../scalar/magnitude.js';
import { type Rows, symmetricBlock } from '../scalar/spectral.js';
import { type Table, vectorTable } from '../scalar/table.js';
import type { Multiple } from '../structure/matrix.js';
import type { Candidates } from '../structure/monomial.js';
import type { Equation } from './restrictions.js';
import { basisOn } from './subspace.js';

/** The best unit vector on some members of a support; nothing where the equations leave none. */
type Leading = (face: readonly number[]) => Eigenpair | undefined;

/** What is left of an equation that follows from the earlier ones. */
const ROUNDING = 1e-12;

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

/** The marked features; if they are more than `most`, those with the largest X_ii. */
export function supportOf(marks: Table, X: Table, most: number): number[] {
  const marked = Array.from({ length: marks.rows }, (_, feature) => feature).filter(
    (f) => marks.at(f + 1, 1) !== 0,
  );
  return marked
    .sort((a, b) => X.at(b + 1, b + 1) - X.at(a + 1, a + 1))
    .slice(0, most)
    .sort((a, b) => a - b);
}

/**
 * The x that maximises x'Wx on a support, among the candidates. A solver's X need be neither optimal nor of rank
 * one, and then its own leading eigenvector can fall short of ⟨W, X⟩. Unless it must be non-negative, this x cannot.
 */
export function bestOnSupport(
  support: readonly number[],
  { matrix, factor }: Multiple,
  { size, squaredLength, isNonnegative }: Candidates,
  equations: readonly Equation[] = [],
): Table {
  const entries = new Float64Array(size);
  if (support.length === 0) return vectorTable(entries);
  const block = symmetricBlock(support, (i, j) => Math.sign(factor) * entryOf(matrix, i, j));
  const bestWithin = (tolerance: number): Eigenpair | undefined => {
    const leadingOn: Leading = (face) => {
      const part = symmetricBlock(face, (i, j) => block[i][j]);
      if (equations.length === 0) return leading(part);
      const features = face.map((member) => support[member]);
      return leadingWithin(part, basisOn(features, equations, tolerance));
    };
    return isNonnegative ? bestNonnegative(block.length, leadingOn) : leadingOn([...block.keys()]);
  };
  // The solver may have chosen a support on which the equations hold only to its tolerance.
  const best = bestWithin(ROUNDING) ?? bestWithin(SOLVER_TOLERANCE);
  if (!best) return vectorTable(entries);
  const { value, vector } = best;

  const lead = vector.reduce((most, entry) => (Math.abs(entry) > Math.abs(most) ? entry : most));
  const length = Math.sign(lead) * Math.sqrt(value > 0 ? squaredLength.high : squaredLength.low);
  support.forEach((feature, at) => (entries[feature] = length * vector[at]));
  return vectorTable(entries);
}

function leading(block: Rows): Eigenpair {
  const unit = block.reduce((most, row) => row.reduce((a, b) => Math.max(a, Math.abs(b)), most), 0) || 1;
  const multiply = (vector: Float64Array, result: Float64Array): void =>
    block.forEach(
      (row, i) => (result[i] = row.reduce((sum, entry, j) => sum + (entry / unit) * vector[j], 0)),
    );
  // No symmetry of the data makes an eigenvector orthogonal to this start.
  const start = Float64Array.from(block, (_, at) => 2 + Math.sin((at + 1) ** 2));
  const { value, vector } = leadingEigenpair(multiply, start, 1e-13);
  return { value: value * unit, vector };
}

/** With the basis as the columns of N, the best x = N y has y the leading eigenvector of N'WN. */
function leadingWithin(block: Rows, basis: readonly Float64Array[]): Eigenpair | undefined {
  if (basis.length === 0) return undefined;
  const times = (left: ArrayLike<number>, right: Float64Array): number =>
    right.reduce((sum, entry, at) => sum + left[at] * entry, 0);
  const images = basis.map((column) => Float64Array.from(block, (row) => times(row, column)));
  const { value, vector } = leading(symmetricBlock([...basis.keys()], (i, j) => times(basis[i], images[j])));
  const combined = basis[0].map((_, i) => vector.reduce((sum, weight, at) => sum + weight * basis[at][i], 0));
  return { value, vector: combined };
}

/** Every face of a support of 12 features. */
const MOST_FACES = 4096;

/**
 * The best unit x >= 0 is the leading eigenvector of the face on which it is positive. Faces are tried from the
 * whole support down, the most negative loading dropped first, and λmax bounds all that lie below one.
 */
function bestNonnegative(size: number, leadingOn: Leading): Eigenpair | undefined {
  const members = Array.from({ length: size }, (_, member) => member);
  let best: Eigenpair | undefined;
  const isBetter = (pair?: Eigenpair): pair is Eigenpair => !!pair && pair.value > (best?.value ?? -Infinity);
  for (const member of members) {
    const pair = leadingOn([member]);
    if (isBetter(pair)) best = { ...pair, vector: Float64Array.from(members, (i) => Number(i === member)) };
  }
  let faces = 0;
  const visit = (face: readonly number[], kept: readonly number[]): void => {
    if (face.length < 2 || faces++ >= MOST_FACES) return;
    const pair = leadingOn(face);
    if (!isBetter(pair)) return;
    const { value, vector } = pair;
    const sign = vector.reduce((sum, entry) => sum + entry * Math.abs(entry), 0) < 0 ? -1 : 1;
    const loadings = new Float64Array(size);
    face.forEach((member, at) => (loadings[member] = sign * vector[at]));
    if (loadings.every((loading) => loading >= 0)) {
      best = { value, vector: loadings };
      return;
    }
    const free = face.filter((member) => !kept.includes(member)).sort((a, b) => loadings[a] - loadings[b]);
    free.forEach((dropped, at) => {
      visit(
        face.filter((member) => member !== dropped),
        [...kept, ...free.slice(0, at)],
      );
    });
  };
  visit(members, []);
  return best;
}
