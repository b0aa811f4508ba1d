import { describe, expect, it } from 'vitest';
import { bind } from '../../src/compiler/compile.js';
import { lift } from '../../src/compiler/lift/lift.js';
import { basisOn } from '../../src/compiler/lift/subspace.js';
import { apply } from '../../src/compiler/scalar/algebra.js';
import { node } from '../../src/compiler/scalar/scalar.js';
import { denseTable, vectorTable } from '../../src/compiler/scalar/table.js';
import { termsOf } from '../../src/compiler/structure/terms.js';
import { bilinear, dot, orthogonalEigenvectors, range } from '../random-models/arithmetic.js';
import { bindings, compileText, conicOf, type Edit, edited, read, routeOf, SIGMA } from './support.js';
import { bestComponent, blamed, expectOptimum, sourceOptimum, variant } from './variant-support.js';

const VALUES = { Sigma: SIGMA, k: 3 };
const without = (...barred: number[]) => range(5).filter((feature) => !barred.includes(feature));

describe('loadings fixed at zero', () => {
  it.each<[string, number[]]>([
    ['2 * x[3] == 0', [2]],
    ['c[i in 1..p where Sigma[i, i] > 3]: x[i] == 0', [0, 2]],
    ['norm2(x[3..4]) <= 0', [2, 3]],
    ['x[1] <= 0\nx[1] >= 0', [0]],
    ['c[i in 1..p]: abs(x[i]) <= (if i == 3 then 0 else 1)', [2]],
  ])('are forbidden features in %j', (extra, barred) => {
    expectOptimum(edited('natural', { extra }), VALUES, bestComponent(SIGMA, without(...barred), 3).value);
  });

  it.each(['x[1] <= 0', 'c[i in 1..p]: x[i] <= (if i == 1 then 0 else 1) * z[i]'])(
    'follow from the sign in %j',
    (line) =>
      expectOptimum(variant('nonnegative', line), VALUES, bestComponent(SIGMA, without(0), 3, true).value),
  );

  it("fix the user's own marker where nothing needs it to be 1", () => {
    const { side } = routeOf(edited('marked', { extra: 'barred: x["ash"] == 0' })).problem;
    expect(side).toMatchObject({ size: 5, rows: [{}, { name: 'barred[2]', columns: [1], upper: 0 }] });
  });

  it.each<Edit>([
    { extra: 'x[3] == 0\nz[3] == 1' },
    { extra: 'x[3] == 0\nz[1] <= z[3]' },
    { extra: 'x[3] == 0', budget: 'sum(z) == 5' },
    { extra: 'x[3] == 0', budget: 'sum(z) == 4' },
  ])('lose no choice of the marker in %j', (edit) => {
    const text = edited('marked', edit);
    const worth = ({ z }: Record<string, number[]>) => {
      const features = without(2).filter((feature) => z[feature]);
      return features.length > 0 ? bestComponent(SIGMA, features, 5).value : -Infinity;
    };
    expectOptimum(text, VALUES, sourceOptimum(text, VALUES, worth));
  });

  it('do not bar the feature from another vector on the same marker', () => {
    const text = [
      'param A: real[2, 2]\nvar x: real[2]\nvar y: real[2]\nvar z: binary[2]',
      "maximize x' * A * y\nsubject to\nnorm2(x) == 1\nnorm2(y) == 1",
      'abs(x) <= z\nabs(y) <= z\nx[1] == 0',
    ].join('\n');
    const A = [
      [9, 8],
      [4, 3],
    ];
    expectOptimum(text, { A }, 5);
  });

  it('keep a row and a column out of a singular pair', () => {
    const A = [
      [9, 8],
      [7, 3],
      [6, -4],
    ];
    expectOptimum(variant('rectangular', 'x[1] == 0', 'y[1] == 0'), { A, k: 2 }, 5);
  });

  it.each([
    'x[1] == 1e-30',
    'x[1] <= 0',
    'abs(x[1]) - x[2] <= 0',
    'c[i in 1..p]: abs(x[i]) <= (if i == 3 then 0 else 0.9)',
    'abs(x[1]) <= 1 - z[2]',
  ])('are not read into %j', (extra) => {
    expect(blamed(edited('marked', { extra }), VALUES)).toEqual(['unsupported', extra]);
  });
});

describe('equations on the loadings', () => {
  it('have an orthonormal basis, even where one follows from the others', () => {
    const normals = [
      [1, 0.1, 0, 0.3],
      [0, 1, 1, -0.7],
      [1, 1.1, 1, -0.4],
    ];
    const equations = normals.map((normal) => ({ normal: Float64Array.from(normal) }));
    const basis = basisOn(range(4), equations, 1e-12).map((vector) => [...vector]);
    expect(basis).toHaveLength(2);
    for (const vector of basis) {
      for (const other of [...normals, ...basis])
        expect(dot(vector, other)).toBeCloseTo(Number(vector === other), 14);
    }
  });

  it('take the general route, named as its reason', () => {
    const { route } = compileText(edited('natural', { extra: 'contrast: sum(x) == 0' }));
    expect(route).toMatchObject({ kind: 'conic', reason: expect.stringContaining('contrast') });
  });

  it('hold to rounding at the best vector on the support that a solver marks', () => {
    const normal = [1, 2, -0.5, 0, 3];
    const text = edited('natural', { extra: `dot([${normal}], x) == 0` });
    const step = lift.apply(bind(read(text), bindings(VALUES)));
    if (step.kind !== 'rewritten') throw new Error(step.summary);
    const point = new Map([
      ['X', denseTable(5, 5, new Float64Array(25))],
      ['z', vectorTable(Float64Array.of(1, 1, 1, 0, 0))],
    ]);
    const found = step.forSolver().back(point).get('x')!;
    const x = range(5).map((at) => found.at(at + 1, 1));
    const values = orthogonalEigenvectors(SIGMA, range(3), normal).map((v) => bilinear(v, SIGMA, v));
    expect(bilinear(x, SIGMA, x)).toBeCloseTo(Math.max(...values), 12);
    expect(dot(normal, x)).toBeCloseTo(0, 14);
  });
});

describe('deep nesting', () => {
  it('of abs is lowered', () => {
    const text = `var t: real in [0, 1]\nminimize ${'abs('.repeat(40)}t${')'.repeat(40)}`;
    expect(conicOf(text).kind).toBe('conic');
  });

  it('of squares is seen at once to have no normal form', () => {
    const t = node({ kind: 'variable', name: 't' }, []);
    expect(termsOf(range(40).reduce((inner) => apply('square', inner), t))).toBeUndefined();
  });
});
