/** All the cones of a problem, as one. The equalities belong to none, and their rows are left as they are. */
import type { Workspace } from '../../../linalg/workspace.js';
import type { StandardForm } from '../standard-form.js';
import type { Cone } from './cone.js';
import type { NormalMatrix } from './normal-matrix.js';
import { Orthant } from './orthant.js';
import { SecondOrderCone } from './second-order-cone.js';
import { SemidefiniteCone } from './semidefinite-cone.js';
import { Squares } from './squares.js';

export class ProductCone implements Cone {
  readonly degree: number;
  readonly orthant: Orthant;
  private readonly cones: Cone[];

  constructor(workspace: Workspace, form: StandardForm) {
    const { zero, nonnegative, secondOrder, semidefinite } = form.cones;
    let from = zero + nonnegative;
    this.orthant = new Orthant(zero, from);
    this.cones = [this.orthant];
    const points = new Float64Array(form.b.length);
    for (const length of secondOrder) this.cones.push(new SecondOrderCone(from, (from += length), points));
    const squares = new Map(
      Array.from(new Set(semidefinite), (side) => [side, new Squares(workspace, side)]),
    );
    for (const side of semidefinite) {
      this.cones.push(new SemidefiniteCone(form, from, squares.get(side)!));
      from += (side * (side + 1)) / 2;
    }
    this.degree = this.cones.reduce((sum, { degree }) => sum + degree, 0);
  }

  addIdentity(target: Float64Array, weight: number): void {
    for (const cone of this.cones) cone.addIdentity(target, weight);
  }

  rescale(slack: Float64Array, dual: Float64Array, lambda: Float64Array): boolean {
    return this.cones.every((cone) => cone.rescale(slack, dual, lambda));
  }

  scale(source: Float64Array, target: Float64Array): void {
    for (const cone of this.cones) cone.scale(source, target);
  }

  unscale(source: Float64Array, target: Float64Array): void {
    for (const cone of this.cones) cone.unscale(source, target);
  }

  weigh(source: Float64Array, target: Float64Array): void {
    for (const cone of this.cones) cone.weigh(source, target);
  }

  multiply(left: Float64Array, right: Float64Array, target: Float64Array): void {
    for (const cone of this.cones) cone.multiply(left, right, target);
  }

  divide(lambda: Float64Array, vector: Float64Array): void {
    for (const cone of this.cones) cone.divide(lambda, vector);
  }

  approach(lambda: Float64Array, direction: Float64Array): number {
    let most = -Infinity;
    for (const cone of this.cones) most = Math.max(most, cone.approach(lambda, direction));
    return most;
  }

  addTo(normal: NormalMatrix): void {
    for (const cone of this.cones) cone.addTo(normal);
  }
}
