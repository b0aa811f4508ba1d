import { normalize } from '../../linalg/lanczos.js';
import type { Task } from '../../linalg/task.js';
import { addMultiple, dot } from '../../linalg/vectors.js';

const BASIS_LIMIT = 120;

/**
 * Solves a linear system by GMRES, until the residual is no longer than `tolerance` or the basis is full.
 * Givens rotations keep the projected matrix triangular, so the residual's length is known at every step.
 */
export function* solveByGmres(
  multiply: (vector: Float64Array) => Float64Array,
  rightSide: Float64Array,
  tolerance: number,
): Task<Float64Array> {
  const basis: Float64Array[] = [rightSide.slice()];
  const projected = [normalize(basis[0])];
  const triangle: number[][] = [];
  const rotations: { cosine: number; sine: number }[] = [];

  for (let count = 0; count < BASIS_LIMIT && Math.abs(projected[count]) > tolerance; count++) {
    const next = multiply(basis[count]);
    const column = basis.map((earlier) => {
      const overlap = dot(earlier, next);
      addMultiple(next, -overlap, earlier);
      return overlap;
    });
    rotations.forEach(({ cosine, sine }, t) => {
      const upper = column[t];
      column[t] = cosine * upper + sine * column[t + 1];
      column[t + 1] = cosine * column[t + 1] - sine * upper;
    });
    const length = normalize(next);
    const pivot = Math.hypot(column[count], length);
    if (!(pivot > 0)) break;
    const [cosine, sine] = [column[count] / pivot, length / pivot];
    column[count] = pivot;
    projected.push(-sine * projected[count]);
    projected[count] *= cosine;
    rotations.push({ cosine, sine });
    triangle.push(column);
    basis.push(next);
    yield;
  }

  const solution = new Float64Array(rightSide.length);
  for (let t = triangle.length - 1; t >= 0; t--) {
    const coordinate = projected[t] / triangle[t][t];
    for (let above = 0; above < t; above++) projected[above] -= coordinate * triangle[t][above];
    addMultiple(solution, coordinate, basis[t]);
  }
  return solution;
}
