import { describe, expect, it } from 'vitest';
import { type Binding, compile, type ConicRoute, type Rounding } from '../../src/compiler/index.js';
import {
  bindings,
  compileText,
  edited,
  NAMES,
  read,
  rowsOf,
  shipped,
  SIGMA,
  type Values,
} from './support.js';

const BOOLEAN = shipped('relaxations/boolean');
const withObjective = (objective: string): string => BOOLEAN.replace('maximize dot(Sigma, X)', objective);

function roundedRoute(text: string, values: Values = {}): ConicRoute & { rounding: Rounding } {
  const { route } = compileText(text, values);
  if (route.kind !== 'conic' || !route.rounding) throw new Error(`${route.kind}: ${route.reason}`);
  return { ...route, rounding: route.rounding };
}

describe('round', () => {
  it('takes the matrix as it was bound, with the scale, the constant and the trace', () => {
    const matrix = { kind: 'gram', size: 3, depth: 1, factor: Float64Array.of(1, 2, 3) } as const;
    const Sigma: Binding = { origin: 'data', kind: 'symmetric', matrix };
    const text = withObjective('minimize 1 - 3 * dot(X, Sigma)').replace('trace(X) == 1', 'trace(X) == 2');
    const { rounding } = roundedRoute(text, { Sigma, k: 7 });
    expect(rounding).toMatchObject({ method: 'top', count: 3, scale: 6, offset: -1 });
    expect(rounding.matrix).toBe(matrix);
  });

  it('writes out any other linear objective', () => {
    const { rounding } = roundedRoute(withObjective('minimize dot(Sigma, X)'));
    expect(rowsOf(rounding.matrix)[0].slice(0, 3)).toEqual([-4, -1, 2]);
  });

  it.each([
    [edited('marked', { objective: 'maximize 2 * quad(x, Sigma)' }), 2],
    [edited('lifted'), 1],
    [edited('master'), 1],
  ])('works in exact sparse PCA (%#)', (text, scale) => {
    const { rounding, relaxedAt, problem } = roundedRoute(`${text}\nround z by top(2)`);
    expect(rounding).toMatchObject({ count: 2, scale, offset: 0, featureNames: NAMES });
    expect(rowsOf(rounding.matrix)).toEqual(SIGMA);
    const point = Float64Array.from(problem.names, (name) => (name === 'z[2]' ? 0.25 : 0));
    expect([...relaxedAt(point).scores]).toEqual([0, 0.25, 0, 0, 0]);
  });

  it('reads the moments at a point that is not feasible', () => {
    const { problem, relaxedAt } = roundedRoute(shipped('relaxations/doubly-nonnegative'));
    const { moments } = relaxedAt(Float64Array.from(problem.names, (name) => (name === 'Z[3, 1]' ? -7 : 0)));
    expect([moments?.[0], moments?.[2][0]]).toEqual([[0, 0, -7, 0, 0], -7]);
  });

  it('names a constraint on the vector that a support breaks', () => {
    const { violated } = roundedRoute(`${BOOLEAN}z["hue"] == 0\ncost: 2 * z[1] + z[2] <= 2`).rounding;
    expect(violated([0, 3, 4])).toBeUndefined();
    expect(violated([2, 3, 4])).toBe('`z["hue"] == 0`');
    expect(violated([0, 1, 3])).toBe('the constraint cost');
    expect(violated([0, 1, 3, 4])).toBe('the constraint budget');
  });

  const LINEAR = 'var u: real[5] in [0, 1]\nmaximize sum(u)\nround u by top(2)';
  it.each<[string, Values, RegExp]>([
    [LINEAR, {}, /no symmetric parameter is 5 x 5/],
    [`param A: symmetric[p]\nparam B: symmetric[p]\n${LINEAR}`, { A: SIGMA, B: SIGMA }, /could be A or B/],
    [BOOLEAN, { Sigma: SIGMA, k: 0 }, /k must be a positive integer, but it is 0/],
    [BOOLEAN.replace('top(k)', 'gaussian(X[1..k, 1..k], k)'), { Sigma: SIGMA, k: 2 }, /2 x 2, but z has 5/],
  ])('is an error where it has no meaning, unless it is ignored (%#)', (text, values, message) => {
    expect(() => compile(read(text), bindings(values))).toThrow(message);
    const { route } = compile(read(text), bindings(values), { rounding: false });
    expect(route).toMatchObject({ kind: 'conic', rounding: undefined });
  });
});
