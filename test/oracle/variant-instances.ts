/** Random side constraints, and the optimum of each variant by enumeration. */
import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { gaussian, smallInstances } from '../support/instances.js';

export const range = (count, from = 0) => Array.from({ length: count }, (_, at) => from + at);

export const countRow = (name, columns, lower, upper) => ({
  name,
  columns,
  values: columns.map(() => 1),
  lower,
  upper,
});

/** Rows of the kinds that models have, and of no kind at all. */
export function randomSide(seed, features, cardinality) {
  const normal = gaussian(seed);
  const below = (count) => Math.floor(1e6 * Math.abs(normal())) % count;
  const size = features + below(3);
  const all = range(features);
  const some = (count) => range(count).filter(() => below(2));
  const weighted = (columns, value, limits) => {
    const values = columns.map(value);
    const reached = values.reduce((sum, term) => sum + term * below(2), 0);
    return { columns, values, ...limits(reached) };
  };
  const atMost = (upper) => ({ lower: -Infinity, upper });
  const kinds = [
    () => [countRow('', all, -Infinity, cardinality)],
    () => [countRow('', all, below(2) * cardinality, cardinality), countRow('', [below(features)], 1, 1)],
    () => [countRow('', [below(size)], 0, 0)],
    () => [countRow('', some(size), below(3), 1 + below(4))],
    () => {
      const groups = all.map(() => below(4));
      return range(4).map((group) =>
        countRow(
          '',
          all.filter((i) => groups[i] === group),
          below(4) ? 0 : 1,
          1 + below(2),
        ),
      );
    },
    () => [weighted(all, () => 1 + below(5), atMost)],
    () => [weighted(some(size), () => Math.abs(normal()), atMost)],
    () => [
      weighted(
        some(size),
        () => (below(7) - 3) / 10,
        (sum) => ({ lower: sum, upper: sum }),
      ),
    ],
    () => [weighted(some(size), normal, (sum) => ({ lower: sum, upper: Infinity }))],
    () => some(size - 1).map((i) => ({ columns: [i, size - 1], values: [1, -1], ...atMost(0) })),
  ];
  const rows = range(1 + below(3)).flatMap(() => kinds[below(kinds.length)]());
  return { size, rows: rows.map((row, at) => ({ ...row, name: `row[${at + 1}]` })) };
}

export const maskOf = (columns) => [...columns].reduce((mask, column) => mask | (1 << column), 0);

export const meets = (rows, mask) =>
  rows.every(({ columns, values, lower, upper }) => {
    const terms = values.filter((_, t) => (mask >> columns[t]) & 1);
    const sum = terms.reduce((total, term) => total + term, 0);
    const noise = 1e-12 * terms.reduce((total, term) => total + Math.abs(term), 0);
    return sum >= lower - noise && sum <= upper + noise;
  });

/** Every allowed, non-empty support within the cardinality. */
export function allowedSupports(features, cardinality, side = { size: features, rows: [] }) {
  const allowed = new Uint8Array(2 ** features);
  for (let mask = 0; mask < 2 ** side.size; mask++)
    if (meets(side.rows, mask)) allowed[mask % 2 ** features] = 1;
  const supports = [];
  for (let mask = allowed.length - 1; mask > 0; mask--) {
    if (!allowed[mask]) continue;
    const support = range(features).filter((i) => (mask >> i) & 1);
    for (const i of support) allowed[mask ^ (1 << i)] = 1;
    if (support.length <= cardinality) supports.push(support);
  }
  return supports;
}

/** λmax on a support. With `nonnegative` it counts only if its vector has one sign, as the optimum's has. */
function valueOn(rows, support, nonnegative) {
  const block = new Matrix(support.map((i) => support.map((j) => rows[i][j])));
  const unit = Math.max(block.max(), -block.min()) || 1;
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(block.div(unit), {
    assumeSymmetric: true,
  });
  const vector = eigenvectorMatrix.getColumn(support.length - 1);
  const isMixed = Math.min(...vector) < 0 && Math.max(...vector) > 0;
  return nonnegative && isMixed ? -Infinity : unit * realEigenvalues.at(-1);
}

/** −Infinity where no support is allowed. */
export const variantOptimum = ({ rows, cardinality, side, nonnegative }) =>
  allowedSupports(rows.length, cardinality, side).reduce(
    (best, support) => Math.max(best, valueOn(rows, support, nonnegative)),
    -Infinity,
  );

export const variantInstances = (...variants) =>
  fc
    .tuple(smallInstances, fc.noBias(fc.nat()), fc.constantFrom(...variants))
    .map(([instance, seed, variant]) => ({
      ...instance,
      side:
        variant === 'nonnegative' ? undefined : randomSide(seed, instance.rows.length, instance.cardinality),
      nonnegative: variant !== 'side',
    }));
