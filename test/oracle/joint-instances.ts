/** Random joint problems, and their optima by enumeration. */
import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { smallInstances } from '../support/instances.js';
import { allowedSupports, maskOf, meets, randomSide, range } from './variant-instances.js';

function spectrumOn(rows, support) {
  const block = new Matrix(support.map((i) => support.map((j) => rows[i][j])));
  const unit = Math.max(block.max(), -block.min()) || 1;
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(block.div(unit), {
    assumeSymmetric: true,
  });
  return {
    values: realEigenvalues.map((value) => unit * value).reverse(),
    leading: eigenvectorMatrix.getColumn(support.length - 1),
  };
}

function commonOptimum(rows, { cardinalities, side }) {
  const rank = cardinalities.length;
  const sums = allowedSupports(rows.length, cardinalities[0], side)
    .filter((support) => support.length >= rank)
    .map((support) =>
      spectrumOn(rows, support).values.reduce((sum, value, t) => sum + (t < rank ? value : 0), 0),
    );
  return Math.max(...sums);
}

/** For each set of features, the largest part(marked) + rest(the others) over the ways to divide it. */
const combined = (part, rest) =>
  rest.map((_, mask) => {
    let most = -Infinity;
    for (let marked = mask; marked > 0; marked = (marked - 1) & mask)
      most = Math.max(most, part[marked] + rest[mask ^ marked]);
    return most;
  });

function disjointOptimum(rows, { cardinalities, side, nonnegative }) {
  const masks = range(2 ** rows.length);
  const isMarking = masks.map(() => !side);
  for (const z of side ? range(2 ** side.size) : []) isMarking[z % masks.length] ||= meets(side.rows, z);
  const supports = allowedSupports(rows.length, Math.max(...cardinalities), side).map((support) => {
    const { values, leading } = spectrumOn(rows, support);
    const isMixed = Math.min(...leading) < 0 && Math.max(...leading) > 0;
    return { support, value: nonnegative && isMixed ? -Infinity : values[0] };
  });

  let best = masks.map(() => 0);
  for (const cardinality of cardinalities) {
    const within = masks.map(() => -Infinity);
    for (const { support, value } of supports)
      if (support.length <= cardinality) within[maskOf(support)] = value;
    for (const mask of masks)
      rows.forEach((_, i) => (within[mask | (1 << i)] = Math.max(within[mask | (1 << i)], within[mask])));
    best = combined(
      within.map((value, mask) => (isMarking[mask] ? value : -Infinity)),
      best,
    );
  }
  return best.at(-1);
}

/** −Infinity where the problem is infeasible. */
export const jointOptimum = ({ rows, problem }) =>
  (problem.supports === 'common' ? commonOptimum : disjointOptimum)(rows, problem);

/** Disjoint supports may have unequal cardinalities, more places than features, and signs to keep. */
export const jointInstances = (supports) =>
  fc
    .record({
      instance: smallInstances,
      rank: fc.constantFrom(2, 3, 2, 3, 1, 4),
      sizes: fc.array(fc.integer({ min: 1, max: 6 }), { maxLength: 3 }),
      sideSeed: fc.option(fc.noBias(fc.nat()), { freq: 2 }),
      nonnegative: fc.constantFrom(false, false, supports === 'disjoint'),
    })
    .map(({ instance: { rows, matrix, cardinality }, rank, sizes, sideSeed, nonnegative }) => {
      const cardinalities = range(rank).map((t) =>
        supports === 'common' ? cardinality : Math.min(rows.length, sizes[t] ?? cardinality),
      );
      const side = sideSeed === null ? undefined : randomSide(sideSeed, rows.length, cardinality);
      return {
        rows,
        problem: { kind: 'joint', matrix, supports, cardinalities, side, nonnegative, scale: 1, offset: 0 },
      };
    });
