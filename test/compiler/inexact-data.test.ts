/** The error of a computed Σ reaches the engine, however the model spells its matrix. */
import { describe, expect, it } from 'vitest';
import type { Binding } from '../../src/compiler/index.js';
import { entryErrorOf, type DenseSymmetric } from '../../src/linalg/symmetric.js';
import { compileText, type Edit, edited, routeOf, SIGMA } from './support.js';

const ERROR = 2 ** -20;
const entries = Float64Array.from(SIGMA.flat());
const radii = new Float64Array(5).fill(Math.sqrt(ERROR));
const Sigma: Binding = {
  origin: 'tall.csv',
  kind: 'symmetric',
  matrix: { kind: 'dense', size: 5, entries, radii, semidefinite: true },
};
const objective = 'maximize quad(x, S)';

describe('the error of a computed matrix', () => {
  // The last figure is how far some entry moves when each of Σ's moves by 1.
  it.each<[Edit, number]>([
    [{ declare: 'let S = Sigma * Sigma', objective }, 17.5],
    [{ declare: 'let T = Sigma * Sigma\nlet S = T * eye(p)', objective }, 17.5],
    [{ declare: 'param S: symmetric[p] = Sigma', objective }, 1],
    [{ declare: 'param S: real[p, p] = 8 * Sigma', objective }, 8],
    [{ declare: 'param a: real[p] = Sigma[1, :]', objective: 'maximize square(dot(a, x))' }, 8],
    [
      {
        variables: 'var x: real[p]\nvar y: real[2]',
        objective: "maximize x' * (8 * Sigma[:, 1..2]) * y",
        extra: 'norm2(y) == 1',
      },
      8,
    ],
  ])('is carried through %j', (edit, growth) => {
    const text = edited('natural', edit);
    const matrix = routeOf(text, { Sigma }).problem.matrix as DenseSymmetric;
    expect(entryErrorOf(matrix)).toBeGreaterThanOrEqual(growth * ERROR);
    expect(entryErrorOf(matrix)).toBeLessThan(16 * growth * ERROR);
    expect(matrix.semidefinite).toBeUndefined();
    expect(routeOf(text).problem.matrix).not.toHaveProperty('radii');
  });

  it('is not lost where another component has the same entries exactly', () => {
    const text = [
      'param Sigma: symmetric[p]\nparam S: symmetric[p]\nparam k: integer',
      'var x: real[p]\nvar y: real[p]\nvar w: binary[p]\nvar z: binary[p]',
      'maximize quad(x, S) + quad(y, Sigma)\nsubject to\nnorm2(x) == 1\nnorm2(y) == 1',
      'abs(x) <= w\nabs(y) <= z\nsum(w) <= k\nsum(z) <= k\nw + z <= 1',
    ].join('\n');
    expect(compileText(text, { S: SIGMA }).route.kind).toBe('joint');
    expect(compileText(text, { S: SIGMA, Sigma }).route.kind).toBe('conic');
  });
});
