/** The kinds of proof. Bounds are in the matrix's unit, and no allowed support has more than k features. */
import { demand, type Dual, type Proof, type Split, type Step } from './format.js';
import type { Groups } from './groups.js';
import { gramOf, largestOf, ROUNDOFF, type Matrix } from './matrix.js';
import { allowance, checkTree } from './tree.js';

export function checkBound(matrix: Matrix, groups: Groups, k: number, bound: number, proof: Proof): void {
  if (proof.kind === 'tree') checkTree(matrix, groups, k, bound, proof.steps);
  else if (proof.kind === 'dual') checkDual(matrix, k, bound, proof);
  else if (proof.kind === 'split') checkSplit(matrix, groups, k, bound, proof);
  else if (proof.kind === 'trace') checkTrace(matrix, k, bound);
  else checkSpectrum(matrix, k, bound);
}

function sumOfLargest(values: Float64Array, count: number): number {
  return values
    .sort()
    .subarray(values.length - count)
    .reduce((sum, value) => sum + value, 0);
}

/** No eigenvalue of a semidefinite matrix passes its trace. */
function checkTrace(matrix: Matrix, k: number, bound: number): void {
  demand(matrix.vectors !== undefined, 'the trace is a bound only for observations');
  const diagonal = Float64Array.from(matrix.vectors, (_, i) => matrix.entry(i, i));
  demand(sumOfLargest(diagonal, k) <= bound - allowance(matrix, k, bound), 'the trace is above the bound');
}

/** One factorisation of the whole of Σ = B'B; or of BB', which has the same eigenvalues, where that is smaller. */
function checkSpectrum(matrix: Matrix, k: number, bound: number): void {
  const { vectors, unit } = matrix;
  if (vectors && vectors[0].length < vectors.length) {
    const rows = Array.from(vectors[0], (_, row) => Float64Array.from(vectors, (vector) => vector[row]));
    const transposed = gramOf(rows, unit, (largest) => (vectors.length + 2) * ROUNDOFF * largest);
    return checkSpectrum(transposed, k, bound - allowance(matrix, k, bound));
  }
  const { size } = matrix;
  const steps = Array.from({ length: size }, (_, i): Step => ['include', i + 1]);
  checkTree(matrix, { groupOf: new Uint8Array(size), room: [size] }, size, bound, [...steps, ['close']]);
}

/** For any V, λmax(Σ_S) <= λmax(Σ − V'V) + λmax((V'V)_S). */
function checkSplit(matrix: Matrix, groups: Groups, k: number, bound: number, split: Split): void {
  const { size, unit } = matrix;
  const { vectors } = split;
  demand(
    vectors.length > 0 && vectors.every(({ length }) => length === size),
    `each vector needs an entry for each of ${size} features`,
  );
  const columns = vectors[0].map((_, j) =>
    Float64Array.from(vectors, (vector) => vector[j] / Math.sqrt(unit)),
  );
  const low = gramOf(columns, unit, (largest) => (vectors.length + 2) * ROUNDOFF * largest);
  const entry = (i: number, j: number): number => matrix.entry(i, j) - low.entry(i, j);
  const error = matrix.error + low.error + 2 * ROUNDOFF * (matrix.largest + low.largest);
  const rows = Float64Array.from(columns, (_, i) =>
    largestOf(Float64Array.from(columns, (_, j) => entry(i, j))),
  );
  const rest = split.rest / unit;
  checkSpectrum({ size, unit, largest: largestOf(rows) + error, error, entry }, k, rest);
  const rounding = 4 * ROUNDOFF * (Math.abs(bound) + Math.abs(rest) + matrix.largest);
  checkBound(low, groups, k, bound - rest - rounding, split.proof);
}

/**
 * For ρ >= 0 and a > 0, x'Σx <= λ + kρ + Σ_{i in S} φ_i, where φ_i = (δ_i + sqrt(δ_i² + Σ_{j≠i} w_ij²)) / 2,
 * δ_i = Σ_ii − ρ − λ, and w_ij = 2 max(|Σ_ij| − ρ, 0) a_i / (a_i + a_j).
 */
function checkDual(matrix: Matrix, k: number, bound: number, dual: Dual): void {
  const { size, unit, entry, error, largest } = matrix;
  const { weights } = dual;
  const [rho, lambda] = [dual.rho / unit, dual.lambda / unit];
  demand(rho >= 0, 'rho is negative');
  demand(weights.length === size, `it needs a weight for each of ${size} features`);
  demand(
    weights.every((weight) => weight > 0),
    'a weight is not a positive number',
  );
  const squares = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const excess = Math.abs(entry(i, j)) - rho;
      if (excess <= 0) continue;
      squares[i] += ((2 * excess) / (1 + weights[j] / weights[i])) ** 2;
      squares[j] += ((2 * excess) / (1 + weights[i] / weights[j])) ** 2;
    }
  }
  const gains = squares.map((sum, i) => {
    const surplus = entry(i, i) - rho - lambda;
    return (surplus + Math.sqrt(surplus * surplus + sum)) / 2;
  });
  const total = sumOfLargest(gains, k);
  const rounding =
    k * (error + 12 * ROUNDOFF * (largest + rho + Math.abs(lambda))) + (size + k + 24) * ROUNDOFF * total;
  demand(lambda + k * rho + total + rounding <= bound, 'the dual parameters give more than the bound');
}
