/**
 * What the method asks of a self-dual cone. The Nesterov-Todd scaling of a slack s and a multiplier y is the map G
 * of the cone onto itself with Gs = λ and G'λ = y. Vectors span all rows; a cone reads and writes only its own, and
 * a target may be one of the sources.
 */
import type { NormalMatrix } from './normal-matrix.js';

export interface Cone {
  /** e'e, where e is the identity of the cone's Jordan product. */
  readonly degree: number;
  /** target += weight × e. */
  addIdentity(target: Float64Array, weight: number): void;
  /** Finds G and λ, and returns whether s and y are inside the cone. */
  rescale(slack: Float64Array, dual: Float64Array, lambda: Float64Array): boolean;
  /** target = G source. */
  scale(source: Float64Array, target: Float64Array): void;
  /** target = G' source. */
  unscale(source: Float64Array, target: Float64Array): void;
  /** target = G'G source. */
  weigh(source: Float64Array, target: Float64Array): void;
  /** target = left ∘ right. */
  multiply(left: Float64Array, right: Float64Array, target: Float64Array): void;
  /** Solves λ ∘ u = vector, in place. */
  divide(lambda: Float64Array, vector: Float64Array): void;
  /** The least t for which tλ + direction is in the cone. No step beyond 1 / t stays inside. */
  approach(lambda: Float64Array, direction: Float64Array): number;
  /** Adds A'G'GA. */
  addTo(normal: NormalMatrix): void;
}
