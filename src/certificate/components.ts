/**
 * What the components reach, and what each leaves to the next. With the earlier ones as the columns of X, the
 * adjusted variance of y is the least (y − Xa)'Σ(y − Xa) over all a. For the first it is y'Σy.
 */
import { demand, type Claim } from './format.js';
import { dot, gramOf, ROUNDOFF, type Matrix } from './matrix.js';

type Vector = Pick<Claim, 'support' | 'loadings'>;

function combine({ support, loadings }: Vector, valueOf: (feature: number) => number): number {
  return support.reduce((sum, feature, at) => sum + loadings[at] * valueOf(feature - 1), 0);
}

export class Components {
  /** σ, with |Σ_ij| <= σ_i σ_j. The mass of a vector c is Σ |c_i| σ_i. */
  private readonly scales: number[];
  /** Of each component. */
  private readonly masses: number[];
  /** Q = X'ΣX, over all the components. */
  private readonly products: number[][];
  /** The rows of the Cholesky factor of Q − δ, as far as `reached` has come. */
  private readonly factor: number[][] = [];
  /** The error of c'Σd as it is computed here, relative to the product of their masses. */
  private readonly error: number;

  constructor(
    private readonly matrix: Matrix,
    private readonly vectors: readonly Vector[],
  ) {
    const longest = vectors.reduce((most, { support }) => Math.max(most, support.length), 0);
    const { size, largest, error } = matrix;
    // For observations the errors are relative to each column's own length. The floor covers underflow.
    const squareOf = (i: number): number =>
      matrix.vectors ? 1.01 * matrix.entry(i, i) + 1e-200 * largest : largest;
    this.scales = Array.from({ length: size }, (_, i) => Math.sqrt(squareOf(i)));
    this.masses = vectors.map(({ support, loadings }) =>
      combine({ support, loadings: loadings.map(Math.abs) }, (i) => this.scales[i]),
    );
    this.products = vectors.map((x) => vectors.map((y) => combine(x, (i) => this.image(y, i))));
    this.error = (largest > 0 ? error / largest : 0) + 4 * (longest + vectors.length + 8) * ROUNDOFF;
  }

  /**
   * A lower bound on the adjusted variance of the next component, at unit length. The diagonal δ outweighs
   * every error, so the computed factor is exact for a matrix below Q, and a smaller matrix has smaller pivots.
   */
  reached(): number {
    const { factor, masses, products, vectors } = this;
    const at = factor.length;
    const row = this.solveLower(products[at].slice(0, at));
    const explained = dot(row, row);
    const pivot =
      products[at][at] - vectors.length * this.error * Math.max(masses[at] ** 2, explained) - explained;
    demand(pivot > 0 || at + 1 === vectors.length, 'its variance is too small to adjust the next for');
    factor.push([...row, Math.sqrt(pivot)]);
    const { loadings } = vectors[at];
    const value = pivot / dot(loadings, loadings);
    return value - (loadings.length + 4) * ROUNDOFF * Math.abs(value);
  }

  /**
   * The matrix of the features c_j = e_j − X g_j, for the first `count` components. Any g gives a quadratic form
   * that is at least the adjusted variance, so the regression that finds g need not be accurate.
   */
  leftAfter(count: number): Matrix {
    const { matrix } = this;
    if (count === 0) return matrix;
    const earlier = this.vectors.slice(0, count);
    const images = Array.from({ length: matrix.size }, (_, j) => earlier.map((x) => this.image(x, j)));
    const slopes = images.map((image) => this.solveUpper(this.solveLower(image)));
    const masses = slopes.map((slope, j) => this.scales[j] + dot(slope.map(Math.abs), this.masses));
    const mass = masses.reduce((most, each) => Math.max(most, each));
    const error = this.error * mass * mass;
    demand(error < Infinity, 'the earlier components are too nearly dependent');

    const { vectors } = matrix;
    if (vectors) {
      const scores = Array.from(vectors[0], (_, row) =>
        earlier.map((x) => combine(x, (j) => vectors[j][row])),
      );
      const residuals = vectors.map((vector, j) =>
        vector.map((value, row) => value - dot(slopes[j], scores[row])),
      );
      return gramOf(residuals, matrix.unit, () => error);
    }
    // c_i'Σc_j = Σ_ij − g_i'r_j − r_i'g_j, where r_j = X'Σe_j − Q g_j / 2.
    const rests = images.map((image, j) =>
      image.map((value, t) => value - dot(slopes[j], this.products[t]) / 2),
    );
    const entry = (i: number, j: number): number =>
      matrix.entry(i, j) - (dot(slopes[i], rests[j]) + dot(rests[i], slopes[j]));
    return { ...matrix, largest: mass * mass + 2 * error, error, entry };
  }

  private image(x: Vector, i: number): number {
    return combine(x, (j) => this.matrix.entry(i, j));
  }

  private solveLower(right: readonly number[]): number[] {
    const solution: number[] = [];
    right.forEach((value, t) => solution.push((value - dot(solution, this.factor[t])) / this.factor[t][t]));
    return solution;
  }

  private solveUpper(solution: number[]): number[] {
    for (let t = solution.length - 1; t >= 0; t--) {
      solution[t] /= this.factor[t][t];
      for (let above = 0; above < t; above++) solution[above] -= this.factor[t][above] * solution[t];
    }
    return solution;
  }
}
