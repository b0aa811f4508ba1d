import { describe, expect, it } from 'vitest';
import { bind } from '../../src/compiler/compile.js';
import type { Binding } from '../../src/compiler/index.js';
import { recognise } from '../../src/compiler/recognise/recognise.js';
import { recoverComponents } from '../../src/compiler/recover/sparse-vector.js';
import { constantTable, denseTable, type Table } from '../../src/compiler/scalar/table.js';
import { entryOf } from '../../src/linalg/symmetric.js';
import { bindings, compileText, edited, read, routeOf, SHIPPED, shipped, SIGMA } from './support.js';

const PAIR = { support: [0, 2], loadings: [-0.6, 0.8] };
const PAIR_VARIANCE = 0.36 * 4 + 0.96 * 2 + 0.64 * 5;
const scaled = (unit: number) => SIGMA.map((row) => row.map((entry) => entry * unit));

/** Recovers through a way back that puts another value in one variable. */
function tampered(model: string, name: string, value: Table, unit = 1) {
  const source = bind(read(shipped(model)), bindings({ Sigma: scaled(unit), k: 3 }));
  const recognition = recognise().apply(source);
  return () => recoverComponents(source, recognition, (point) => new Map(point).set(name, value), [PAIR]);
}

describe('recover', () => {
  it('gives the variables of the source model', () => {
    const close = (values: number[]) => values.map((value) => expect.closeTo(value, 14));
    expect(routeOf(shipped('sparse-pca')).recover(PAIR).variables).toEqual({
      x: close([-0.6, 0, 0.8, 0, 0]),
    });
    expect(routeOf(edited('master', { budget: 'sum(z) == k' })).recover(PAIR).variables).toEqual({
      theta: expect.closeTo(PAIR_VARIANCE, 14),
      z: [1, 1, 1, 0, 0],
    });
    const { X } = routeOf(shipped('misdo')).recover(PAIR).variables;
    expect((X as number[][])[0]).toEqual(close([0.36, 0, -0.48, 0, 0]));
  });

  it.each(SHIPPED)('rejects too many features, a wrong length and a malformed solution in %s', (name) => {
    const { recover } = routeOf(shipped(name));
    expect(() => recover({ support: [0, 1, 2, 3], loadings: [0.5, 0.5, 0.5, 0.5] })).toThrow(
      /sparse|sum\(z\) <= k/,
    );
    expect(() => recover({ support: [0, 1], loadings: [0.6, 0.7] })).toThrow(/unit|trace\(X\) == 1/);
    expect(() => recover({ support: [], loadings: [] })).toThrow(/violates/);
    expect(() => recover({ support: [5], loadings: [1] })).toThrow(/ascending features/);
    expect(() => recover({ support: [0], loadings: [NaN] })).toThrow(/finite/);
  });

  it.each([1e-12, 1, 1e12])('tells right from wrong at a scale of %s', (unit) => {
    for (const name of SHIPPED) {
      const { objective } = routeOf(shipped(name), { Sigma: scaled(unit) }).recover(PAIR);
      expect(objective / unit).toBeCloseTo(PAIR_VARIANCE, 12);
    }
    const withTheta = (theta: number) =>
      tampered('outer-approximation', 'theta', constantTable(theta * unit), unit);
    expect(withTheta((4.5 + Math.sqrt(4.25)) * (1 + 1e-7))).toThrow(/constraint spectral/);
    expect(withTheta(PAIR_VARIANCE * (1 - 1e-7))).toThrow(/objective/);
  });

  it('checks types, and names the instance of an indexed constraint', () => {
    const vector = (entries: number[]) => denseTable(5, 1, Float64Array.from(entries));
    expect(tampered('misdo', 'z', vector([1, 0.5, 1, 0, 0]))).toThrow(/z be 0 or 1.*entry \[2\]/);
    expect(tampered('misdo', 'z', vector([1, 0, 0, 0, 0]))).toThrow(/constraint link.* at i = 3, j = 1/);
    const indefinite = new Float64Array(25);
    [indefinite[0], indefinite[2], indefinite[10], indefinite[12]] = [0.1, 0.4, 0.4, 0.9];
    expect(tampered('misdo', 'X', denseTable(5, 5, indefinite))).toThrow(/X be positive semidefinite/);
  });
});

describe('10,000 features', () => {
  const [size, depth] = [10_000, 40];
  const factor = new Float64Array(size * depth).map((_, t) => Math.sin(t * t));
  const matrix = { kind: 'gram', size, depth, factor } as const;
  const Sigma: Binding = { origin: 'wide.csv', kind: 'symmetric', matrix };
  const support = Array.from({ length: 16 }, (_, at) => 613 * at + 7);
  const solution = { support, loadings: support.map(() => 0.25) };
  const variance = support
    .flatMap((i) => support.map((j) => entryOf(matrix, i, j) / 16))
    .reduce((a, b) => a + b);

  it.each(SHIPPED)('take no pass over the pairs in %s', (name) => {
    const started = performance.now();
    const { problem, recover } = routeOf(shipped(name), { Sigma, k: 16 });
    expect(problem.matrix).toBe(matrix);
    expect(recover(solution).objective).toBeCloseTo(variance, 10);
    expect(performance.now() - started).toBeLessThan(1000);
  });

  it('have X listed by its non-zeros', () => {
    const entries = support.flatMap((i) => support.map((j) => [i + 1, j + 1, 1 / 16]));
    const { X } = routeOf(shipped('misdo'), { Sigma, k: 16 }).recover(solution).variables;
    expect(X).toEqual({ rows: size, columns: size, entries });
  });

  it('have one bad link among 10⁸ found', () => {
    const link =
      'link[i in 1..p, j in 1..p]: abs(X[i, j]) <= (if i == 9001 and j == 77 then 0.4 else 1) * z[i]';
    const { route } = compileText(edited('lifted', { link }), { Sigma });
    const messages = [/10000 x 10000 variable X/, /the constraint link may cut off/];
    expect(route).toMatchObject({
      diagnostics: messages.map((text) => ({ message: expect.stringMatching(text) })),
    });
  });

  it('are too many for a matrix that must be written out', () => {
    const text = edited('natural', { objective: 'maximize quad(x, Sigma - eye(p))' });
    expect(() => routeOf(text, { Sigma })).toThrow(/unsupported: .*too large/);
  });
});
