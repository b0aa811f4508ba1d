import { describe, expect, it } from 'vitest';
import { compile, standInBindings, symmetrize } from '../../src/compiler/index.js';
import { ModelError } from '../../src/dsl/diagnostic.js';
import { bindings, compileText, type Edit, edited, NAMES, read, routeOf } from './support.js';
import { SHIPPED, shipped, table, type Values } from './support.js';

const cost = { declare: 'param cost: real[p]' };
const COSTS = [[1, 2, 0, 4, 5]];

// prettier-ignore
const faults: [Edit, Values, RegExp][] = [
  [{}, { k: 2.5 }, /k must be an integer, but it is 2.5 \(from --set k=2.5\)/],
  [{}, { k: NaN }, /k must be a finite number/],
  [{}, { k: [[1, 2]] }, /k must be a single number/],
  [{}, { Sigma: 3 }, /Sigma must be a square matrix/],
  [{}, { Sigma: [[1, 2, 3], [4, 5, 6]] }, /square matrix, but data.csv gives a 2 x 3 table/],
  [{}, { Sigma: [[1, 2], [3, 4]] }, /row 1, column 2 is 2, but row 2, column 1 is 3/],
  [{}, { p: 5 }, /p is not a parameter/],
  [{}, { constructor: 1 }, /constructor is not a parameter/],
  [cost, { cost: [[1, 2, 3]] }, /p = 5 entries/],
  [cost, { cost: table(COSTS, { columnNames: NAMES.toReversed() }) }, /"colour" at position 1, where p has "alcohol"/],
  [{ declare: 'param cost: real[p] in [1, inf]' }, { cost: COSTS }, /at least 1, but it is not at entry \[3\]/],
  [{ declare: 'param flags: binary[p]' }, { flags: COSTS }, /0 or 1.*entry \[2\]/],
  [{ declare: 'param C: psd[2]' }, { C: [[1, 2], [2, 1]] }, /positive semidefinite/],
  [{ declare: 'param r: integer in [1, p] = k + 3' }, {}, /r must be at most p, but it is 6/],
  [{ extra: 'z[k + 3] <= 1' }, {}, /position 6 is outside 1..5/],
  [{ extra: 'next[i in 1..p]: z[i + 1] <= 1' }, {}, /position 6 is outside 1..5 at i = 5/],
  [{ extra: 'z[1] <= eye(p)[k + 3, 1] + 1' }, {}, /position 6 is outside/],
  [{ extra: 'z[k / 2] <= 1' }, {}, /whole number, but it is 1.5/],
  [{ extra: 'z["acid"] <= 1' }, {}, /no position of p is named "acid"/],
  [{ extra: 'z[1..k * k - 7] <= z[1..k * k - 6]' }, {}, /sizes .* are 2 and 3/],
  [{ ...cost, extra: 'each[i in 1..p]: z[i] / cost[i] <= 9' }, { cost: COSTS }, /divides by zero at i = 3/],
  [{ extra: 'z <= sqrt(k - 4)' }, {}, /square root of -1/],
  [{ extra: 'z <= (k - 4)^0.5' }, {}, /not a finite real number/],
  [{ extra: 'diag(X) <= inf * z' }, {}, /not a finite number/],
  [{ declare: 'param B: real[2, 2]', extra: 'z <= lambda_max(B)' }, { B: [[1, 2], [3, 4]] }, /symmetric/],
  [{ budget: 'sum(z) <= k - 3' }, {}, /must be a positive integer, but with k = 3 it is 0/],
];

describe('binding', () => {
  it.each(faults)('rejects %j with %j', (edit, values, message) => {
    const run = () => compileText(edited('lifted', edit), values);
    expect(run).toThrow(ModelError);
    expect(run).toThrow(message);
  });

  it.each(SHIPPED)('asks for a positive k in %s', (name) => {
    for (const k of [0, -2]) {
      expect(() => compileText(shipped(name), { k })).toThrow(`k must be a positive integer, but it is ${k}`);
    }
  });

  it('lists every unbound parameter, with how to bind it', () => {
    expect(() => compile(read(shipped('misdo')), new Map())).toThrow(
      /--data Sigma.*--cor Sigma.*--cov Sigma.*--set k/s,
    );
  });

  it('checks only the cases that a guard lets through', () => {
    const extra =
      'a[i in 1..p where i < p]: z[i + 1] <= 1\nb[i in 1..p]: z[i] <= (if cost[i] > 0 then 5 / cost[i] else 1)';
    expect(routeOf(edited('lifted', { ...cost, extra }), { cost: COSTS }).problem.cardinality).toBe(3);
  });

  it('refuses definitions that double at each step', () => {
    const chain = Array.from({ length: 40 }, (_, step) => `let v${step + 1} = v${step} + v${step}`);
    const declare = ['let v0 = diag(Sigma)', ...chain].join('\n');
    expect(() => compileText(edited('lifted', { declare, extra: 'z <= v40' }))).toThrow(
      /written out in full/,
    );
  });

  it('fills a vector with a scalar default', () => {
    const text = edited('lifted', { declare: 'param cost: real[p] = 2', budget: 'dot(cost, z) <= 5' });
    expect(routeOf(text).problem.cardinality).toBe(2);
  });

  it.each([1e-12, 1e12])('averages asymmetry of rounding size, at a scale of %s', (unit) => {
    const square = (lower: number) => ({
      rows: 2,
      columns: 2,
      entries: Float64Array.of(unit, 0, lower, unit),
    });
    expect([...symmetrize(square(unit * 1e-10)).entries]).toEqual([
      unit,
      (unit * 1e-10) / 2,
      (unit * 1e-10) / 2,
      unit,
    ]);
    expect(() => symmetrize(square(unit * 1e-8))).toThrow(/not symmetric/);
  });
});

describe('stand-ins', () => {
  it.each(SHIPPED)('let %s compile without data', (name) => {
    const model = read(shipped(name));
    expect(compile(model, standInBindings(model, new Map())).route.kind).toBe('sparse-eigenvalue');
  });

  it('agree with the sizes of given data and with bounds, and are not uniform', () => {
    const declare = 'param cost: real[p] in [0, 5]\nparam r: integer in [4, p]\nparam late: real[p]';
    const model = read(edited('lifted', { declare, budget: 'dot(cost, z) <= 1' }));
    const all = standInBindings(model, bindings({ late: [[1, 2, 3, 4, 5, 6, 7]] }));
    expect(all.get('Sigma')).toMatchObject({ matrix: { size: 7 } });
    expect(all.get('r')).toMatchObject({ value: 4 });
    expect(compile(model, all).route.kind).toBe('sparse-eigenvalue');
  });

  it.each([
    edited('master', { extra: 'z["hue"] + z["ash"] <= 1' }),
    edited('master', { declare: 'include "cuts/cassini.spca"' }),
    'param Q: real[p, p]\nparam c: real[p]\nvar x: real[p]\nminimize quad(x, Q) + dot(c, x)',
  ])('have the names and the convexity that a model needs: %j', (text) => {
    const model = read(text);
    expect(compile(model, standInBindings(model, new Map()), { recognition: false }).route.kind).toBe(
      'conic',
    );
  });
});
