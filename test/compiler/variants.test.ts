import { describe, expect, it } from 'vitest';
import { compile } from '../../src/compiler/index.js';
import { bestOnSupport } from '../../src/compiler/lift/component.js';
import { ONE } from '../../src/compiler/scalar/interval.js';
import { solve } from '../../src/index.js';
import { denseOf } from '../support/instances.js';
import { bindings, compileText, type Edit, edited, type FormName, read, routeOf, table } from './support.js';
import { bestComponent, blamed, compiled, expectOptimum, onesOf, randomMatrix } from './variant-support.js';
import { randomSigma, sourceOptimum, spectrumOn, variant, WIDE } from './variant-support.js';

const Sigma = randomSigma(3, 5);
const FEATURES = [0, 1, 2, 3, 4];
const A = randomMatrix(2, 3, 4);

/** What each kind of model is worth, once its binaries are fixed. */
function singularValue({ w, z }: Record<string, number[]>): number {
  const [rows, columns] = [onesOf(w), onesOf(z)];
  if (rows.length === 0 || columns.length === 0) return -Infinity;
  const gram = A.map((a) => A.map((b) => columns.reduce((sum, j) => sum + a[j] * b[j], 0)));
  return Math.sqrt(spectrumOn(gram, rows)[0].value);
}
const commonWorth =
  (r: number) =>
  ({ z }: Record<string, number[]>) =>
    onesOf(z).length < r
      ? -Infinity
      : spectrumOn(Sigma, onesOf(z)).reduce((sum, { value }, at) => sum + (at < r ? value : 0), 0);
const disjointWorth =
  (nonnegative: boolean) =>
  ({ z }: Record<string, number[]>) =>
    [0, 1].reduce(
      (sum, t) =>
        sum +
        bestComponent(
          Sigma,
          FEATURES.filter((i) => z[2 * i + t]),
          5,
          nonnegative,
        ).value,
      0,
    );

const replaced = (text: string, ...pairs: [string, string][]) =>
  pairs.reduce((edited, [from, to]) => (expect(edited).toContain(from), edited.replace(from, to)), text);

describe('non-negative loadings', () => {
  it.each<[FormName, Edit]>([
    ['natural', { extra: 'x >= 0' }],
    ['natural', { variables: 'var x: real[p] in [0, inf]' }],
    ['natural', { variables: 'var x: real[p] in [0, 1]', extra: 'sum(x) <= sqrt(k)' }],
    ['natural', { extra: '0 <= 2 * x[1]\nrest[i in 2..p]: -x[i] <= 0', length: 'norm2(x) <= 1' }],
    ['marked', { link: '0 <= x <= z' }],
  ])('are recognised in the %s form with %j', (form, edit) => {
    expect(routeOf(edited(form, edit)).problem).toMatchObject({ nonnegative: true, cardinality: 3 });
    expectOptimum(edited(form, edit), { Sigma, k: 3 }, bestComponent(Sigma, FEATURES, 3, true).value);
  });

  it('are checked on the way back', () => {
    const { recover } = routeOf(variant('nonnegative'));
    expect(() => recover({ support: [0, 2], loadings: [-0.6, 0.8] })).toThrow('the constraint nonnegative');
  });

  it('are not what X >= 0 says', () => {
    expect(compileText(variant('nonnegative-bound')).route.kind).toBe('conic');
  });

  it.each([
    [4, 'exact', 0],
    [5, 'relaxing', 1],
  ])('reach a general solver, with k = %i, by a pass that is %s', (k, effect, count) => {
    const { passes, notes } = compile(read(variant('nonnegative')), bindings({ Sigma, k }), {
      recognition: false,
    });
    expect(passes.find(({ name }) => name === 'relax')?.effect).toBe(effect);
    expect(notes).toEqual(Array(count).fill(expect.stringContaining('the gap may stay open')));
  });

  it.each([1, 2, 3, 4, 5, 6])('are the best on the support that a solver marks (%i)', (seed) => {
    const rows = randomSigma(seed, 7);
    const all = [...rows.keys()];
    const candidates = { size: 7, squaredLength: ONE, count: ONE, cardinality: 7, isNonnegative: true };
    const { at } = bestOnSupport(all, { matrix: denseOf(rows), factor: 1 }, candidates);
    const [{ support, loadings }] = bestComponent(rows, all, 7, true).components;
    expect(all.map((i) => at(i + 1, 1))).toEqual(
      all.map((i) => expect.closeTo(loadings[support.indexOf(i)] ?? 0, 9)),
    );
  });
});

describe('a rectangular matrix', () => {
  const values = { A, k: 2, l: 3 };
  const CARDS = `param A: real[m, n]\nparam k: integer\nparam l: integer\nvar x: real[m]\nvar y: real[n]
    maximize x' * A * y\nsubject to\nnorm2(x) == 1\nnorm2(y) == 1\ncard(x) <= k\ncard(y) <= l`;
  const optimum = sourceOptimum(variant('rectangular'), values, singularValue);

  it.each<[[string, string][], number]>([
    [[], 1],
    [[["x' * A * y", "dot(y, A' * x)"]], 1],
    [[["x' * A * y", 'sum(A[i, j] * y[j] * x[i] for i in 1..m, j in 1..n) / 2']], 0.5],
    [[['maximize', 'minimize']], -1],
    [
      [
        ['(x) == 1', '(x) == 3'],
        ['(y) == 1', '(y) <= 2'],
      ],
      6,
    ],
    [
      [
        ['(x) == 1', '(x) <= 1'],
        ['(y) == 1', '(y) <= 1'],
      ],
      1,
    ],
  ])('is recognised with %j', (edits, factor) => {
    for (const text of [CARDS, variant('rectangular')])
      expectOptimum(replaced(text, ...edits), values, factor * optimum);
  });

  it.each([
    'w[1] == 1\nz[1] + z[2] <= 1',
    'w[2] <= z[4]\nw[2] == 1\nz[3] == 1 => w[1] == 0',
    'z <= 0',
    'sum(w) >= 2',
  ])('takes the side constraints %j', (rows) => {
    const text = variant('rectangular', rows);
    expectOptimum(text, values, sourceOptimum(text, values, singularValue));
  });

  it('keeps card(x) apart from a marker that has rows of its own', () => {
    const text = variant('rectangular', 'card(x) <= 1', 'w[1] == 1', 'w[1] + w[3] <= 1');
    const worth = ({ w, z }) =>
      Math.max(...onesOf(w).map((i) => singularValue({ w: w.map((_, j) => +(i === j)), z })));
    expectOptimum(text, values, sourceOptimum(text, values, worth));
  });

  it('labels both sides, and fills one that the solution leaves empty', () => {
    const names = { rowNames: ['a', 'b'], columnNames: ['c', 'd', 'e'] };
    const zero = table(
      [
        [0, 0, 0],
        [0, 0, 0],
      ],
      names,
    );
    const { route } = compiled(variant('rectangular', 'z["c"] == 0'), { A: zero, k: 1 });
    if (route.kind !== 'sparse-eigenvalue') return expect.fail(route.reason);
    expect(route).toMatchObject({ sides: { rows: 2, ...names }, featureNames: [...'abcde'] });
    const { variables } = route.recover({ support: [3], loadings: [1], marked: [3] });
    expect(variables).toEqual({ x: [1, 0], y: [0, 1, 0], w: [1, 0], z: [0, 1, 0] });
  });

  it.each(['x >= 0', 'x[1] == y[1]', 'sum(y) == 0'])('is refused at %s', (line) => {
    expect(blamed(variant('rectangular', line), values)).toEqual(['unsupported', line]);
  });

  it('is refused where its embedding is too large', () => {
    const { route } = compiled(variant('rectangular'), { A: [Array(10_000).fill(1)], k: 1 });
    expect(route).toMatchObject({
      kind: 'unsupported',
      reason: expect.stringContaining('10001 rows and columns'),
    });
  });
});

describe('components on a common support', () => {
  const values = { Sigma, k: 3, r: 2 };
  const text = variant('common-support');
  const LINK = 'abs(X[i, j]) <= (if i == j then 1 else 0.5) * z[i]';

  it.each<[[string, string][], number]>([
    [[], 1],
    [
      [
        ['X << eye(p)', '2 * eye(p) - 2 * X >> 0'],
        [LINK, 'z[i] == 0 => X[i, j] == 0'],
      ],
      1,
    ],
    [
      [
        ['X << eye(p)', 'X << eye(p) / r'],
        ['== r', '== 1'],
        [LINK, 'X[i, i] <= z[i] / r'],
      ],
      0.5,
    ],
  ])('are recognised with %j', (edits, factor) => {
    expectOptimum(replaced(text, ...edits), values, factor * sourceOptimum(text, values, commonWorth(2)));
  });

  it('may touch the ceiling with a single feature, to within rounding', () => {
    const doubled = replaced(text, ['eye(p)', '2 * eye(p)'], ['== r', '== 2'], [LINK, 'X[i, i] <= 2 * z[i]']);
    expectOptimum(doubled, { Sigma, k: 1, r: 1 }, 2 * Math.max(...FEATURES.map((i) => Sigma[i][i])));
  });

  it.each([1, 2, 3, 4])('take side constraints, with r = %i', (r) => {
    const limited = variant('common-support', 'z[2] == 1', 'z[1] + z[3] <= 1');
    expectOptimum(limited, { ...values, r }, sourceOptimum(limited, { ...values, r }, commonWorth(r)));
  });

  it.each([
    'norm1(X) <= k',
    'X[1, 1] + X[2, 2] <= 1',
    'sum(X[i, i] for i in 1..3) <= 1',
    'norm2(X) <= 1',
    'abs(X[1, 2]) <= 0.49',
  ])('are not recognised with %s, which a single component would pass or nearly so', (line) => {
    expect(blamed(variant('common-support', line), values)).toEqual(['conic', line]);
  });

  it.each(['== 1.5', '<= r'])('are not recognised with trace(X) %s', (trace) => {
    expect(compiled(replaced(text, ['== r', trace]), values).route.kind).toBe('conic');
  });

  it('must be orthogonal on the way back, which forms no matrix of all the features', () => {
    const { route } = compiled(text, { Sigma: WIDE, k: 2, r: 2 });
    if (route.kind !== 'joint') return expect.fail(route.reason);
    const on = (...loadings: number[]) => ({ support: [5, 9000], loadings });
    expect(route.recover([on(0.6, 0.8), on(0.8, -0.6)]).objective).toBeGreaterThan(0);
    expect(() => route.recover([on(0.6, 0.8), on(0.8, 0.6)])).toThrow('orthonormal');
    expect(() => route.recover([on(0.6, 0.8)])).toThrow('not 2');
  });
});

const FAMILY = `param Sigma: symmetric[p]\nparam k: integer\nparam r: integer\nvar X[t in 1..r]: psd[p]\nvar z: binary[p, r]
  maximize sum(dot(Sigma, X[t]) for t in 1..r)\nsubject to\nunit[t in 1..r]: trace(X[t]) == 1
  sparse[t in 1..r]: sum(z[:, t]) <= k\ndisjoint[i in 1..p]: sum(z[i, :]) <= 1\nlink[t in 1..r]: diag(X[t]) <= z[:, t]`;

describe('components on disjoint supports', () => {
  const values = { Sigma, k: 2, r: 2 };
  const text = variant('disjoint-support');
  const optimum = sourceOptimum(text, values, disjointWorth(false));

  it.each<[string, string]>([
    ['', ''],
    ['sum(quad(W[:, t], Sigma) for t in 1..r)', "trace(W' * Sigma * W)"],
    ['sum(quad(W[:, t], Sigma) for t in 1..r)', "dot(Sigma + eye(p), W * W') - r"],
    ['unit[t in 1..r]: norm2(W[:, t]) == 1', "W' * W == eye(r)"],
    ['sum(z[:, t]) <= k', 'card(W[:, t]) <= k'],
    ['sum(z[:, t]) <= k', 'sum(z[:, t]) == k'],
    ['[i in 1..p]: sum(z[i, :]) <= 1', '[s in 1..r, t in s + 1..r]: z[:, s] + z[:, t] <= 1'],
    ['link[i in 1..p, t in 1..r]: z[i, t] == 0 => W[i, t] == 0', 'abs(W) <= z'],
  ])('are recognised with %j as %j', (...edit) => expectOptimum(replaced(text, edit), values, optimum));

  it('are recognised as a family of blocks, and as plain sparse PCA if there is one', () => {
    expectOptimum(FAMILY, values, optimum);
    for (const model of [FAMILY, text]) {
      expect(compiled(model, { ...values, r: 1 }).route.kind).toBe('sparse-eigenvalue');
      expectOptimum(model, { ...values, r: 1 }, bestComponent(Sigma, FEATURES, 2).value);
    }
  });

  it.each([
    'let sizes = [1, 3]\nown[t in 1..r]: sum(z[:, t]) <= sizes[t]',
    'W >= 0',
    'held[t in 1..r]: z[1, t] + z[2, t] >= 1',
    'full[t in 1..r]: sum(z[:, t]) >= 2',
    'full[t in 1..r]: sum(z[:, t]) >= 3',
    'barred[t in 1..r]: z[2, t] == 0\ncost[t in 1..r]: sum(i * z[i, t] for i in 1..p) <= 6',
  ])('take %j', (lines) => {
    const [model, wider] = [variant('disjoint-support', lines), { ...values, k: 3 }];
    expectOptimum(model, wider, sourceOptimum(model, wider, disjointWorth(lines === 'W >= 0')));
  });

  it.each([
    'z[1, 1] == 0',
    'held[t in 1..r]: z[1, t] + z[2, t] >= 1\nsum(z[:, 1]) <= 1',
    'sum(z) <= 3',
    'sum(z[1, :]) == 1',
    'W[:, 1] >= 0',
  ])('take the general route with %s', (line) => {
    expect(compiled(variant('disjoint-support', line), { ...values, k: 3 }).route.kind).toBe('conic');
  });

  it.each<[string, string]>([
    ['disjoint[i in 1..p]', 'disjoint[i in 2..p]'],
    ['sum(z[i, :]) <= 1', 'sum(z[i, :]) <= 2'],
    ['quad(W[:, t], Sigma)', 't * quad(W[:, t], Sigma)'],
    ['quad(W[:, t], Sigma)', 'quad(W[:, t], Sigma + t * eye(p))'],
    ['(W[:, t]) == 1', '(W[:, t]) <= 1'],
  ])('take the general route with %j as %j', (...edit) => {
    expect(compiled(replaced(text, edit), values).route.kind).toBe('conic');
  });

  it('are refused where orthogonality does not follow from the supports', () => {
    const shared = replaced(variant('disjoint-support', "W' * W == eye(r)"), [
      '[i in 1..p]: sum',
      '[i in 2..p]: sum',
    ]);
    expect(blamed(shared, values)).toEqual(['unsupported', "W' * W == eye(r)"]);
  });

  it.each([FAMILY, text])('are recognised and checked at 10,000 features (%#)', (model) => {
    const { route } = compiled(model, { Sigma: WIDE, k: 2, r: 2 });
    if (route.kind !== 'joint') return expect.fail(route.reason);
    const on = (...support: number[]) => ({ support, loadings: [0.6, 0.8] });
    expect(route.recover([on(1, 5), on(2, 9000)]).variables).toHaveProperty('z');
    expect(() => route.recover([on(1, 5), on(5, 9000)])).toThrow('disjoint');
  });
});

describe('the general route', () => {
  const single =
    (most: number, nonnegative = false) =>
    ({ z }) =>
      bestComponent(Sigma, onesOf(z), most, nonnegative).value;
  it.each([
    ['side constraints', variant('marked', 'z[2] == 1', 'z[1] + z[3] <= 1'), {}, single(5)],
    ['card(x) beside a marker', variant('marked', 'card(x) <= 2', 'sum(z) == k', 'z[1] == 0'), {}, single(2)],
    ['non-negative', variant('nonnegative'), {}, single(5, true)],
    ['doubly non-negative', variant('nonnegative-bound'), {}, single(5, true)],
    ['rectangular', variant('rectangular', 'w[1] == 1'), { k: 2 }, singularValue],
    ['common', variant('common-support'), { r: 2 }, commonWorth(2)],
    ['disjoint', variant('disjoint-support', 'z[1, 1] == 1', 'W >= 0'), { k: 2, r: 2 }, disjointWorth(true)],
    ['a family', FAMILY, { k: 2, r: 2 }, disjointWorth(false)],
  ])('agrees with enumeration: %s', async (name, text, settings, worth) => {
    const [data, set] = [name === 'rectangular' ? { A } : { Sigma }, { k: 3, ...settings }];
    const result = await solve({ text }, { data, set, recognition: false, backend: 'sdp' });
    expect(result).toMatchObject({
      status: 'optimal',
      objective: expect.closeTo(sourceOptimum(text, { ...data, ...set }, worth), 4),
    });
  });
});
