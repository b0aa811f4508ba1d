import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fewRuns } from '../support/depth.js';
import { enumeratedOptimum, largestEigenvalue, subsets } from '../support/enumeration.js';
import { covarianceOf, factorModel, gaussian, table } from '../support/instances.js';
import { entries, maximum } from './cutting-planes.js';
import { conicOf, shipped } from './support.js';

const instances = fc
  .record({
    seed: fc.nat(),
    size: fc.integer({ min: 1, max: 5 }),
    budget: fc.nat(),
    isDefinite: fc.boolean(),
  })
  .map(({ seed, size, budget, isDefinite }) => {
    const noise = table(size, size, gaussian(seed + 1000));
    const indefinite = table(size, size, (i, j) => noise[i][j] + noise[j][i]);
    return {
      Sigma: isDefinite ? covarianceOf(factorModel(seed, 8, size)) : indefinite,
      k: 1 + (budget % size),
    };
  });

function* supports(size: number, k: number): Generator<number[]> {
  for (let count = 1; count <= k; count++) yield* subsets(size, count);
}

const marks = (size: number, support: number[]) =>
  entries(
    'z',
    Array.from({ length: size }, (_, feature) => Number(support.includes(feature))),
  );

const radius = (Sigma: number[][], support: number[], i: number) =>
  support.reduce((sum, s) => sum + (s === i ? 0 : Math.abs(Sigma[i][s])), 0);

/** The bounds of Theorems 7 and 11 on one support. */
const bounds = {
  gershgorin: (Sigma: number[][], support: number[]) =>
    Math.max(...support.map((i) => Math.abs(Sigma[i][i]) + radius(Sigma, support, i))),
  cassini: (Sigma: number[][], support: number[]) =>
    Math.max(
      ...support.flatMap((i) =>
        support.map((j) => {
          const product = i === j ? 0 : radius(Sigma, support, i) * radius(Sigma, support, j);
          return (Sigma[i][i] + Sigma[j][j]) / 2 + Math.sqrt(product + (Sigma[i][i] - Sigma[j][j]) ** 2 / 4);
        }),
      ),
    ),
};

describe.each(['gershgorin', 'cassini'] as const)('the %s cuts', (name) => {
  const include = `include "cuts/${name}.spca"`;

  it('allow theta up to their bound on every support, and so allow the largest eigenvalue', () => {
    const property = fc.property(instances, ({ Sigma, k }) => {
      const alone = conicOf(`${include}\nmaximize theta`, { Sigma, k });
      const master = conicOf(`${shipped('outer-approximation')}${include}`, { Sigma, k });
      for (const support of supports(Sigma.length, k)) {
        const z = marks(Sigma.length, support);
        expect(maximum(alone.problem, z)?.value).toBeCloseTo(bounds[name](Sigma, support), 3);
        const found = maximum(master.problem, { ...z, theta: largestEigenvalue(Sigma, support) });
        expect(() => master.recover(found!.point)).not.toThrow();
      }
    });
    fc.assert(property, fewRuns(1 / 10));
  });

  it('keep the optimum of the semidefinite model', () => {
    const Sigma = covarianceOf(factorModel(3, 8, 3));
    const { problem } = conicOf(`${shipped('misdo')}${include}\ntheta == dot(Sigma, X)`, { Sigma, k: 2 });
    expect(maximum(problem)?.value).toBeCloseTo(enumeratedOptimum(Sigma, 2), 5);
  });
});

it('needs the corrected Cassini cone: the printed one has no point for [[1, 0.5], [0.5, 1]]', () => {
  const values = { Sigma: [[1, 0.5], [0.5, 1]], k: 2 }; // prettier-ignore
  const corrected = `${shipped('cuts/cassini')}\nmaximize theta`;
  const printed = corrected.replace(
    'square(Sigma[i, i] - Sigma[j, j]) / 4',
    '-3 / 4 * Sigma[i, i] * Sigma[j, j]',
  );
  const pair = { 'cassini_pair[1, 2]': 1 };
  expect(maximum(conicOf(corrected, values).problem, pair)?.value).toBeCloseTo(1.5, 5);
  expect(maximum(conicOf(printed, values).problem, pair)).toBeUndefined();
  expect(maximum(conicOf(printed, values).problem, { theta: 1.5 })).toBeUndefined();
});

describe('the minors', () => {
  const triangle = (entry: (i: number, j: number) => number, size: number) =>
    Object.fromEntries(
      table(size, size, (i, j) => (j <= i ? [[`X[${i + 1}, ${j + 1}]`, entry(i, j)]] : [])).flat(2),
    );

  it("allow x x' for the component on every support", () => {
    const property = fc.property(instances, ({ Sigma, k }) => {
      const { problem, recover } = conicOf(`${shipped('misdo')}include "cuts/minors.spca"`, { Sigma, k });
      for (const support of supports(Sigma.length, k)) {
        const block = new Matrix(Sigma).selection(support, support);
        const { eigenvectorMatrix } = new EigenvalueDecomposition(block, { assumeSymmetric: true });
        const x = Sigma.map(
          (_, i) => eigenvectorMatrix.getColumn(support.length - 1)[support.indexOf(i)] ?? 0,
        );
        const found = maximum(problem, {
          ...marks(x.length, support),
          ...triangle((i, j) => x[i] * x[j], x.length),
        });
        expect(recover(found!.point).objective).toBeCloseTo(largestEigenvalue(Sigma, support), 6);
      }
    });
    fc.assert(property, fewRuns(1 / 5));
  });

  it('cut off a matrix with a negative minor', () => {
    const { problem } = conicOf(shipped('cuts/minors'), { Sigma: table(3, 3, () => 1) });
    expect(
      maximum(
        problem,
        triangle((i, j) => (i === j ? 1 : -1), 3),
      ),
    ).toBeDefined();
    expect(
      maximum(
        problem,
        triangle((i, j) => (i === j ? 1 : 1.01), 3),
      ),
    ).toBeUndefined();
  });
});

it('gives the best-subset example the least squares of a support, and allows no larger one', () => {
  const example = (suffix: string) =>
    readFileSync(new URL(`../../examples/best-subset${suffix}`, import.meta.url), 'utf8');
  const [A, y] = ['-A.csv', '-y.csv'].map((file) =>
    example(file)
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number)),
  );
  const { problem, recover } = conicOf(example('.spca'), { A, y, k: 3 });
  const markers = problem.integers.map((column) => problem.names[column]);
  const only = (support: number[]) =>
    Object.fromEntries(markers.map((name, j) => [name, Number(support.includes(j))]));
  const columns = new Matrix(A).subMatrixColumn([0, 3, 6]);
  const residual = columns.mmul(solve(columns, new Matrix(y))).sub(new Matrix(y));
  expect(recover(maximum(problem, only([0, 3, 6]))!.point).objective).toBeCloseTo(residual.norm() ** 2, 4);
  expect(maximum(problem, only([0, 1, 3, 6]))).toBeUndefined();
});
