import type { Instance, Unknown } from '../flatten/instance.js';

/** The two variables of the row relaxation. */
export interface Parts {
  readonly matrix: Unknown;
  readonly vector: Unknown;
  /** The name of X. */
  readonly main: string;
  /** The name of z. */
  readonly marker: string;
  readonly size: number;
}

/** Nothing, unless the variables are just a symmetric matrix, not declared psd, and a real vector of its size. */
export function partsOf({ unknowns }: Instance): Parts | undefined {
  const declared = (base: string): Unknown | undefined =>
    [...unknowns.values()].find(({ declaration: { type } }) => type.base === base && !type.members);
  const [matrix, vector] = [declared('symmetric'), declared('real')];
  if (unknowns.size !== 2 || !matrix || vector?.sizes.length !== 1) return undefined;
  const [size] = vector.sizes;
  const [main, marker] = [matrix.declaration.name, vector.declaration.name];
  return matrix.sizes[0] === size ? { matrix, vector, main, marker, size } : undefined;
}
