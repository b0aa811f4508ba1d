import { describe, expect, it } from 'vitest';
import type { Binding, RowRelaxationRoute } from '../../src/compiler/index.js';
import type { RelaxedPoint } from '../../src/problem/problem.js';
import { compileText, NAMES, rowsOf, shipped, SIGMA, type Values } from './support.js';

const PARTS = {
  variables: 'var z: real[p] in [0, 1]\nvar X: symmetric[p]',
  objective: 'maximize dot(Sigma, X)',
  trace: 'trace(X) == 1',
  budget: 'sum(z) <= k',
  cones: 'rows[i in 1..p]: sum(square(X[i, j]) for j in 1..p) <= X[i, i] * z[i]',
  spread: 'norm1(X) <= k',
  extra: '',
};
type Edit = Partial<typeof PARTS>;

function edited(edit: Edit): string {
  const { variables, objective, ...rows } = { ...PARTS, ...edit };
  const head = ['param Sigma: symmetric[p]', 'param k: integer', variables, objective, 'subject to'];
  return [...head, ...Object.values(rows).reverse()].join('\n');
}

function routeOf(text: string, values: Values = {}): RowRelaxationRoute {
  const { route } = compileText(text, values);
  if (route.kind !== 'row-relaxation') throw new Error(`${route.kind}: ${route.reason}`);
  return route;
}

const cone = (relation: string): Edit => ({ cones: `[i in 1..p]: ${relation}` });
const pairs = (relation: string): Edit => ({ extra: `[i in 1..p, j in 1..p]: ${relation}` });
const marks = (type: string, extra = ''): Edit => ({
  variables: `var X: symmetric[p]\nvar z: ${type}`,
  extra,
});
const LINKS = pairs('abs(X[i, j]) <= (if i == j then 1 else 0.5) * z[i]');

/** X is not semidefinite, and z is fractional. */
const POINT: RelaxedPoint = {
  z: Float64Array.of(0.9, 0.9, 0.9, 0, 0),
  rows: Int32Array.of(0, 1, 2, 1, 2, 2),
  columns: Int32Array.of(0, 1, 2, 0, 0, 1),
  values: Float64Array.of(1 / 3, 1 / 3, 1 / 3, 0.3, -0.3, 0.3),
};
const VALUE = 4 + 0.6 * (1 + 2 + 0.25);

describe('the row relaxation', () => {
  it.each<Edit>([
    {},
    LINKS,
    pairs('-z[j] <= 2 * X[i, j] - (if i == j then X[i, i] else 0) <= z[j]'),
    pairs('abs(X[i, j]) <= 0.5 * z[i] + 0.5 * z[j]'),
    { extra: 'diag(X) <= z\nX <= 1\nk <= p' },
    { extra: 'sum(z) <= k + 1\nnorm1(X) <= 10 * k\ntrace(X) <= 2' },
    cone('X[i, i] * z[i] >= square(norm2(X[i, :]))'),
    cone('dot(X[i, :], X[i, :]) <= z[i] * X[i, i]'),
    cone("X[:, i]' * X[:, i] / 7 <= z[i] * X[i, i] / 7"),
    cone('i * sum(square(X[:, i])) - i * X[i, i] * z[i] <= 0'),
    cone('X[i, i]^2 + sum(X[j, i]^2 for j in 1..p where j != i) <= X[i, i] * z[i]'),
    cone('sum(X[i, j]^2 for j in 1..p where j != i) <= X[i, i] * (z[i] - X[i, i])'),
    cone('norm2([2 * X[i, :], X[i, i] - z[i]]) <= X[i, i] + z[i]'),
    cone('norm2([(z[i] - X[i, i]) / 2, X[:, i]]) <= (X[i, i] + z[i]) / 2'),
    { cones: `sum(square(X[1, :])) <= X[1, 1] * z[1]\n${PARTS.cones.replace('i in 1', 'i in 2')}` },
    { trace: '3 == 3 * sum(diag(X))', budget: '0.1 * k >= sum(0.1 * z[i] for i in 1..p)' },
    { spread: 'sum(abs(X)) / k <= 1' },
    { spread: 'trace(X) + 2 * sum(abs(X[i, j]) for i in 1..p, j in 1..p where i < j) <= k' },
    { objective: 'maximize trace(Sigma * X)' },
    marks('real[p]', '0 <= z <= 1'),
    marks('real[p] in [0, inf]', '[i in 1..p]: 2 - 2 * z[i] >= 0'),
  ])('is recognised with %j', (edit) => {
    const { problem, recover } = routeOf(edited(edit));
    expect(problem).toMatchObject({ cardinality: 3, scale: 1, offset: 0 });
    expect(rowsOf(problem.matrix)).toEqual(SIGMA);
    expect(recover(POINT).objective).toBeCloseTo(VALUE, 12);
  });

  it('takes other names, and any scale, constant and sense', () => {
    const text = edited({ objective: 'minimize 5 - 2 * dot(X, Sigma)\nround z by top(2)' });
    const route = routeOf(text.replace(/\bX\b/g, 'W').replace(/\bz\b/g, 'share'));
    expect(route).toMatchObject({
      sense: 'minimize',
      featureNames: NAMES,
      problem: { scale: 2, offset: -5 },
    });
    expect(route.rounding).toMatchObject({ method: 'top', count: 2, scale: 2, offset: -5 });
    expect(route.recover(POINT).objective).toBeCloseTo(5 - 2 * VALUE, 12);
  });

  it('counts a limit above p, or none, as p', () => {
    expect(routeOf(edited({}), { k: 9 }).problem.cardinality).toBe(5);
    expect(routeOf(edited({ budget: '', spread: '' })).problem.cardinality).toBe(5);
  });

  it.each<Edit>([
    { variables: 'var z: real[p] in [0, 1]\nvar X: psd[p]' },
    { variables: 'var z: real[p] in [0, 1]\nvar X: real[p, p]' },
    { variables: 'var z: real[p] in [0, 1]\nvar X: symmetric[p] in [0, 1]' },
    { variables: `${PARTS.variables}\nvar t: real in [0, 1]` },
    { extra: 'X >> 0' },
    { extra: 'z[3] == 0' },
    { extra: 'z[1] + z[2] <= 1' },
    { extra: 'norm2(X) <= 1' },
    { extra: 'card(z) <= k' },
    // Each of these holds at every (x x', z) with a binary z.
    pairs('square(X[i, j]) <= X[i, i] * X[j, j]'),
    pairs('2 * abs(X[i, j]) <= X[i, i] + X[j, j]'),
    { extra: '[i in 1..p]: sum(abs(X[i, :])) <= sqrt(k) * z[i]' },
    pairs('abs(X[i, j]) <= (if i == j then 1 else 0.49) * z[i]'),
    pairs('abs(X[i, j]) <= 0.5 * z[i]'),
    marks('real[p]'),
    marks('real[p] in [0, inf]'),
    marks('real[p] in [0, 2]'),
    marks('real[p] in [0, 0.9]'),
    marks('real[p] in [0.1, 1]'),
    marks('real[p] in [-1, 1]'),
    marks('real[p] in [0, inf]', 'z[2..p] <= 1'),
    marks('binary[p]'),
    { trace: 'trace(X) <= 1' },
    { trace: 'trace(X) == 2' },
    { budget: '' },
    { budget: 'sum(z) <= k - 1' },
    { budget: 'sum(z) == k' },
    { budget: 'sum(z) + z[1] <= k' },
    { budget: 'sum(z) <= 2.5', spread: 'norm1(X) <= 2.5' },
    { spread: '' },
    { spread: 'norm1(X) <= k + 1' },
    { spread: 'sum(X) <= k' },
    { spread: 'sum(abs(X[i, j]) for i in 1..p, j in i..p) <= k' },
    { cones: '' },
    { cones: PARTS.cones.replace('i in 1', 'i in 2') },
    { cones: PARTS.cones.replace('p]:', 'p where i != 4]:') },
    cone('sum(square(X[i, :])) <= 2 * X[i, i] * z[i]'),
    cone('sum(square(X[i, :])) <= 0.999999 * X[i, i] * z[i]'),
    cone('sum(square(X[i, :])) <= X[i, i] * z[1]'),
    cone('sum(square(X[i, :])) <= X[i, 1] * z[i]'),
    cone('sum(square(X[i, :])) + 0.01 <= X[i, i] * z[i]'),
    cone('sum(square(X[i, :])) + 0.1 * square(z[i]) <= X[i, i] * z[i]'),
    cone('sum(square(X[i, 2..p])) <= X[i, i] * z[i]'),
    cone('sum(X[i, j]^2 for j in 1..p where j != i) <= X[i, i] * z[i]'),
    cone('square(sum(X[i, :])) <= X[i, i] * z[i]'),
    cone('norm2([X[i, :], X[i, i] - z[i]]) <= X[i, i] + z[i]'),
    cone('norm2([2 * X[i, :], X[i, i] - z[i]]) <= -X[i, i] - z[i]'),
    { objective: 'maximize dot(Sigma, X) - 0.1 * sum(z)' },
    { objective: 'maximize dot(Sigma, X)\nround z by gaussian(X, k)' },
  ])('is not %j', (edit) => {
    expect(compileText(edited(edit)).route.kind).toBe('conic');
  });

  it('names the row that defeats it', () => {
    expect(compileText(shipped('relaxations/strong-minors')).route.reason).toMatch(
      /minors_pairs may cut off/,
    );
  });

  it.each<[Partial<RelaxedPoint>, RegExp]>([
    [{ z: Float64Array.of(0.9, 0.8, 0.9, 0, 0) }, /the constraint rows .* at i = 2/],
    [{ z: Float64Array.of(1, 1, 1, 1, 0) }, /the constraint budget/],
    [{ z: Float64Array.of(0.9, 0.9, 1.1, 0, 0) }, /z be at most 1/],
    [{ values: POINT.values.map((value) => value / 2) }, /the constraint unit/],
    [{ columns: Int32Array.of(1, 1, 2, 0, 0, 1) }, /lower triangle/],
    [{ z: Float64Array.of(0.9, 0.9, NaN, 0, 0) }, /finite/],
  ])('rejects a wrong point (%#)', (change, message) => {
    expect(() => routeOf(shipped('relaxations/strong-rows')).recover({ ...POINT, ...change })).toThrow(
      message,
    );
  });

  it.each([shipped('relaxations/strong-rows'), edited(LINKS)])(
    'never expands 10,000 features (%#)',
    (text) => {
      const [size, depth] = [10_000, 4];
      const factor = new Float64Array(size * depth).fill(0.5);
      const Sigma: Binding = {
        origin: 'data',
        kind: 'symmetric',
        matrix: { kind: 'gram', size, depth, factor },
      };
      const { problem, recover } = routeOf(text, { Sigma });
      expect(problem.matrix).toBe(Sigma.matrix);

      // 5000 features share the trace, and each is tied to the one before it.
      const features = Array.from({ length: 5000 }, (_, at) => 2 * at);
      const ties = features.slice(1);
      const { objective, variables } = recover({
        z: new Float64Array(size).map((_, at) => (at % 2 === 0 ? 6e-4 : 0)),
        rows: Int32Array.from([...features, ...ties]),
        columns: Int32Array.from([...features, ...ties.map((at) => at - 2)]),
        values: Float64Array.from([...features.map(() => 2e-4), ...ties.map(() => 1e-4)]),
      });
      expect(objective).toBeCloseTo(1 + 2e-4 * ties.length, 10);
      expect(variables.X).toHaveProperty('entries.length', features.length + 2 * ties.length);
    },
  );
});
