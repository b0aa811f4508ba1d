/** The vectors on a support that meet the equations a'x = 0. */
import type { Equation } from './restrictions.js';

/**
 * An orthonormal basis of them, with one entry for each feature of the support. For each equation, plane rotations
 * gather all of a'x in one vector of the basis, which is dropped unless that is within the tolerance.
 */
export function basisOn(
  support: readonly number[],
  equations: readonly Pick<Equation, 'normal'>[],
  tolerance: number,
): Float64Array[] {
  let basis = support.map((own) => Float64Array.from(support, (feature) => Number(feature === own)));
  for (const { normal } of equations) {
    const shares = basis.map((vector) =>
      vector.reduce((sum, entry, at) => sum + entry * normal[support[at]], 0),
    );
    if (Math.hypot(...shares) <= tolerance) continue;
    const pivot = shares.findIndex((share) => share !== 0);
    let [carrier, carried] = [basis[pivot], shares[pivot]];
    basis = basis.flatMap((vector, at) => {
      if (at === pivot) return [];
      if (shares[at] === 0) return [vector];
      const length = Math.hypot(carried, shares[at]);
      const [cosine, sine] = [carried / length, shares[at] / length];
      const freed = vector.map((entry, i) => cosine * entry - sine * carrier[i]);
      [carrier, carried] = [carrier.map((entry, i) => cosine * entry + sine * vector[i]), length];
      return [freed];
    });
  }
  return basis;
}
