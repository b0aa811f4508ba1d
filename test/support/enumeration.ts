import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

/** Every subset of 0..size − 1 with exactly `count` members. */
export function* subsets(size, count, from = 0) {
  if (count === 0) return yield [];
  for (let first = from; first <= size - count; first++) {
    for (const rest of subsets(size, count - 1, first + 1)) yield [first, ...rest];
  }
}

/** λmax of the rows and columns in `support`, by ml-matrix. */
export function largestEigenvalue(rows, support = rows.map((_, i) => i)) {
  const block = new Matrix(support.map((i) => support.map((j) => rows[i][j])));
  const unit = Math.max(block.max(), -block.min()) || 1;
  const { realEigenvalues } = new EigenvalueDecomposition(block.div(unit), { assumeSymmetric: true });
  return unit * Math.max(...realEigenvalues);
}

/** The optimum of sparse PCA on an array of rows, by trying every support. */
export function enumeratedOptimum(rows, k) {
  let best = -Infinity;
  for (const support of subsets(rows.length, Math.min(k, rows.length))) {
    best = Math.max(best, largestEigenvalue(rows, support));
  }
  return best;
}
