import { describe, expect, it } from 'vitest';
import { type Binding, compile } from '../../src/compiler/index.js';
import { renderDiagnostic } from '../../src/dsl/index.js';
import type { ConicProblem } from '../../src/problem/conic.js';
import { enumeratedOptimum, largestEigenvalue } from '../support/enumeration.js';
import { gaussian } from '../support/instances.js';
import { maximum } from './cutting-planes.js';
import { bindings, compileText, conicOf, edited, NAMES, read, SHIPPED, shipped, SIGMA } from './support.js';
import type { Values } from './support.js';

/** A model on one line, with `;` for each line break. */
const lines = (text: string) => text.replaceAll('; ', '\n');
const routeFor = (text: string, values: Values = {}) => compile(read(lines(text)), bindings(values)).route;
const shapeOf = ({ constraints }: ConicProblem) =>
  constraints.map(({ name, cone, rows, lazy }) => `${lazy ? 'lazy ' : ''}${name}: ${cone} ${rows.length}`);

function solved(text: string, values: Values = {}) {
  const { problem, recover } = conicOf(lines(text), values);
  const found = maximum(problem);
  return found && recover(found.point);
}

function observations(size: number): Binding {
  const factor = new Float64Array(8 * size).map(gaussian(1));
  return { origin: 'wide.csv', kind: 'symmetric', matrix: { kind: 'gram', size, depth: 8, factor } };
}

const XY = 'var x: real in [-3, 3]; var y: real in [-3, 3]';

// prettier-ignore
const optima: [string, number, Values?][] = [
  ['var n: integer in [-2.5, 3.5]; maximize n', 3],
  ['var n: integer in [-2.5, 3.5]; minimize n', -2],
  ['var n: integer in [0, 0.3 / 0.1]; maximize n', 3],
  ['var x: real in [-inf, 2]; maximize x; subject to; x <= inf; min(x, inf) >= max(-inf, -1)', 2],
  ['var X: symmetric[2] in [[[0, 1], [2, 0]], 5]; minimize X[1, 2]', 2],
  ['var W: real[2, 3] in [0, 1]; maximize W[2, 1] - W[1, 2]; subject to; sum(W[2, :]) <= 0.5', 0.5],
  ['var x: real; subject to; x == 2', 0],
  ['var x: real; maximize x^0.5 - x', 0.25],
  ['var x: real; minimize x; subject to; sqrt(x) >= x - 6', 0],
  [`${XY}; maximize x + y; subject to; x^2 + y^2 <= 2`, 2],
  [`${XY}; maximize x; subject to; x^2 + y^2 <= x * y + 3`, 2],
  [`${XY}; minimize (x + 1) * (x - 2)`, -2.25],
  [`${XY}; minimize x; subject to; x^2 + (y - 1)^2 <= 0`, 0],
  ['var a: real in [0, 9]; var b: real in [0, 9]; minimize a + 4 * b; subject to; a * b >= 1', 4],
  ['var a: real in [0, 9]; var b: real in [0, 9]; minimize a + b; subject to; a * b >= -1', 0],
  [`${XY}; var t: real; maximize t; subject to; t^2 + 5 <= x * y`, 2],
  [`${XY}; var t: real; maximize t; subject to; x <= 0; y <= 0; 4 * t^2 <= x * y`, 1.5],
  [`${XY}; var t: real; maximize t; subject to; x <= -1; 4 * t^2 <= x * y`, 1.5],
  ['param Q: symmetric[2]; var x: real[2]; var t: real in [0, 3]; maximize x[1]; subject to; quad(x, Q) <= t * x[2]; x[2] == 1', 2, { Q: [[1, -1], [-1, 3]] }],
  ['param Q: symmetric[2]; var x: real[2]; minimize quad(x, Q) - dot(x, x) - 2 * x[1]', -1, { Q: [[2, 0], [0, 1]] }],
  ['param A: real[3, 2]; var x: real[2]; let r = A * x - [1, 2, 6]; minimize r\' * r', 3, { A: [[1, 0], [0, 1], [1, 1]] }],
  ['param c: real; var x: real in [-1, 1]; minimize c * abs(x) + x', -1, { c: 0 }],
  ['param S: symmetric[p]; var t: real; minimize t; subject to; t * eye(p) >> S', largestEigenvalue(SIGMA), { S: SIGMA }],
  ['var x: real[2]; var t: real; minimize t; subject to; [[eye(2), x], [x\', t]] >> 0; sum(x) == 2', 2],
  ['var W: real[2, 2]; maximize W[1, 2]; subject to; W << eye(2); diag(W) == 0; W[2, 1] == 0', 2],
  [`${XY}; var z: binary; maximize x - z; subject to; z == 0 => [[1, x], [x, 1]] >> 0`, 2],
  [`${XY}; var z: binary; maximize x - 9 * z; subject to; z == 0 => [[1, x], [x, 1]] >> 0`, 1],
  [`${XY}; var t: real in [0, 5]; var z: binary; maximize t - x - z; subject to; z == 0 => t^2 <= x * y`, 7],
  [`${XY}; var t: real in [0, 5]; var z: binary; maximize t - 9 * z; subject to; z == 0 => t^2 <= x * y`, 3],
  ['var x: real; var z: binary; maximize x - z; subject to; z == 0 => x == 0; -1 <= x <= 4', 3],
  ['var x: real[2]; maximize sum(x); subject to; card(x) <= 1; norm2(x) <= 2', 2],
  ['var x: real[3]; maximize sum(x); subject to; c[i in 0..3]: norm2(x[1..i]) <= sqrt(i); d[i in 1..3]: max(x[j] for j in 1..i - 1) <= 5', 3],
  ['param Q: symmetric[2]; var x: real[2]; maximize x[1]; subject to; norm2(chol(Q) * x) <= 1', 1, { Q: [[2, 1], [1, 1]] }],
  ['var x: real[2] in [0, 4]; let d[i in 1..2] = abs(x[i] - i); minimize max(d) + trace(diag(d)) - min(sqrt(x))', -1],
  ['var x: real[2]; var a: real in [0, 2]; var b: real in [0, 8]; maximize sum(x); subject to; square(x) <= a * b', 8],
  ['var W: real[2, 2]; maximize sum(W); subject to; trace(W\' * W) <= 1', 2],
  ['var z: binary; maximize z; subject to; z == 1 => 1 <= 0', 0],
  ['var x: real[3] in [0, 1]; maximize x[1] - x[3] - 0.25 * card(x[2..3] - x[1..2])', 0.75],
  ['param S: symmetric[p]; var z: binary[p]; maximize 2 * sparse_eig(3 * S[2..3, 2..3], z[4..5]) - 9 * sum(z)', 21, { S: SIGMA }],
  ['param S: symmetric[p]; var z: binary[p]; var t: real in [0, 9]; maximize t - sum(z); subject to; z[1] == 1 => t <= sparse_eig(S, z)', 9, { S: SIGMA }],
  ['param S: symmetric[p]; var z: binary[p]; var t: real[2]; maximize sum(t); subject to; sum(z) == 1; c[i in 1..2]: t[i] <= sparse_eig(S + i * eye(p), z)', 13, { S: SIGMA }],
];

describe('the general route', () => {
  it.each(optima)('keeps the optimum of %s', (text, optimum, values = undefined) => {
    expect(solved(text, values)?.objective).toBeCloseTo(optimum, 3);
  });

  it.each(SHIPPED)('solves %s as enumeration does', (name) => {
    const Sigma = SIGMA.slice(0, 4).map((row) => row.slice(0, 4));
    expect(solved(shipped(name), { Sigma, k: 2 })?.objective).toBeCloseTo(enumeratedOptimum(Sigma, 2), 5);
  });

  it('reports its passes, and why the structure was not recognised', () => {
    const { passes, route } = compileText(edited('master', { extra: 'forced: theta == 6 * z["hue"]' }));
    expect(passes.map(({ effect }) => effect)).toEqual(['exact', 'skipped', 'skipped', 'exact']);
    expect(passes[3].summary).toBe(
      '6 columns (5 integer); 1 equation, 1 linear inequality; 1 sparse eigenvalue block; 7 non-zeros',
    );
    expect(route).toMatchObject({ kind: 'conic', sense: 'maximize', featureNames: NAMES });
    expect(route.reason).toMatch(/^the constraint forced may cut off .* \(test\.spca:7:1\)$/);
  });

  it('keeps the names, and adds a column only where a term needs one', () => {
    const { problem } = conicOf(
      lines(
        'var X: symmetric[2] in [-1, 1]; var t: real; subject to; lazy link[i in 1..1]: abs(X[i, 2]) <= t; ' +
          'both: abs(X[1, 2]) + abs(2 * X[2, 1]) <= 1; X[:, 1] >= 0; fit: sum(square(X)) + t^2 <= t',
      ),
    );
    expect(problem.names).toEqual(['X[1, 1]', 'X[2, 1]', 'X[2, 2]', 't', 'both.abs5']);
    expect([...problem.lower]).toEqual([-1, -1, -1, -Infinity, 0]);
    expect(shapeOf(problem)).toEqual([
      ...Array(2).fill('lazy link[1]: nonnegative 1'),
      ...Array(3).fill('both: nonnegative 1'),
      'line 6[1]: nonnegative 1',
      'line 6[2]: nonnegative 1',
      'fit: rotated 7',
    ]);
  });

  it('passes on the matrix of sparse_eig as it was bound', () => {
    const Sigma = observations(5000);
    const { problem } = conicOf(shipped('outer-approximation'), { Sigma, k: 5 });
    expect(problem.blocks).toMatchObject([{ name: 'spectral', level: problem.names.indexOf('theta') }]);
    expect(problem.blocks[0].matrix).toBe(Sigma.matrix);
  });

  it('notes a cone whose factors it takes to be non-negative', () => {
    const text = (rows: string) =>
      lines(`var a: real; var b: real; var x: real; subject to; c: x^2 <= a * b${rows}`);
    expect(compile(read(text('')), new Map()).notes).toEqual([
      'the constraint c (test.spca:5:1) is a cone, so it keeps both its factors at 0 or above',
    ]);
    expect(compile(read(text('; b >= a; a >= 0')), new Map()).notes).toEqual([]);
  });

  it('skips the stretches that a guard or a zero leaves out', () => {
    const text = lines(
      'param n: integer; var x: real[n]; maximize sum(eye(n) * x); subject to; ' +
        'chain[i in 1..n, j in 1..n where j == i + 1]: x[i] <= x[j]',
    );
    expect(conicOf(text, { n: 5000 }).problem.constraints).toHaveLength(4999);
  });

  // prettier-ignore
  it.each([
    ['param k: integer; var x: real; subject to; few: k <= 2', /the constraint few is false for this data/],
    ['param k: integer; var x: real; subject to; c[i in 1..k]: x - x >= i - 2', /the constraint c is false for this data at i = 3/],
    ['param k: integer; var x: real[2]; subject to; short: norm2(x) <= 2 - k', /the constraint short is false/],
    ['param k: integer; var n: integer in [k + 0.2, k + 0.8]', /bounds of n leave it no value/],
    ['param k: integer; var x: real[2]; subject to; a: x >= k; b: x[1] <= 9; c: sum(x) <= 1; card(x) <= 1', /satisfies a and c$/],
  ])('finds %s infeasible', (text, reason) => {
    expect(routeFor(text, { k: 3 })).toMatchObject({ kind: 'infeasible', reason: expect.stringMatching(reason) });
  });
});

describe('a refusal', () => {
  const rendered = (text: string, values: Values = {}) => {
    const route = routeFor(text, values);
    return route.kind === 'unsupported' ? route.diagnostics.map(renderDiagnostic).join('\n') : route.kind;
  };
  const indefinite = { Q: [[1e6, 0], [0, -1e-6]] }; // prettier-ignore

  it('names the variable that needs a bound', () => {
    expect(
      rendered(
        'var x: real[2]; var z: binary[2]; subject to; x >= -1; x[1] <= 1; on[i in 1..2]: z[i] == 0 => x[i] == 0',
      ),
    ).toBe(
      [
        'test.spca:6:1: error: the constraint on at i = 2 needs an upper bound on x[2] for its `=>`, and the model implies none',
        ' 6 | on[i in 1..2]: z[i] == 0 => x[i] == 0',
        '   | ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^',
        '   = help: add `in [LOW, HIGH]` to the declaration of x, or a constraint such as `x <= HIGH`, ' +
          'with numbers that no solution of interest exceeds',
      ].join('\n'),
    );
  });

  // prettier-ignore
  it.each([
    ['var x: real[2] in [-inf, 1]; subject to; card(x) <= 1', {}, /:3:1: .*a lower bound on x\[1\] for its `card`/],
    ['param c: real; var x: real; minimize c * abs(x)', { c: -1 }, /:3:1: .*the objective is not convex with this data: `abs`.*wrong sign/],
    ['param c: real[2]; var x: real[2]; subject to; r[i in 1..2]: c[i] * norm2(x) <= 1', { c: [[1, -1]] }, /:4:1: .*r at i = 2 is not convex/],
    ['param c: real; var x: real; minimize square(abs(x) + c)', { c: -1 }, /:3:1: .*may have either sign/],
    ['param Q: symmetric[2]; var x: real[2]; minimize quad(x, Q)', indefinite, /:3:1: .*bends the wrong way[^]*positive semidefinite/],
    ['param Q: symmetric[2]; var x: real[2]; subject to; quad(x, Q) <= 0', indefinite, /:4:1: .*bends the wrong way/],
    ['param c: real[2]; var x: real[2]; subject to; sum(c[i] * x[i]^2 for i in 1..2) <= 0', { c: [[1, -1]] }, /:4:1: .*bends the wrong way/],
    [`${XY}; var t: real; subject to; t^2 + t <= x * y`, {}, /:5:1: .*bends the wrong way/],
    [`${XY}; var t: real; subject to; x <= 0; t^2 <= x * y`, {}, /:6:1: .*one factor[^]*same side of 0/],
    ['var x: real[2]; maximize x[1]; subject to; norm2(x) == 1', {}, /:4:1: .*not convex[^]*write `<=`/],
  ])('of %s points at its line', (text, values, message) => {
    expect(rendered(text, values)).toMatch(message);
  });

  it.each([
    [
      `${shipped('misdo')}  odd: X[1, 2] == 0`,
      /:7:1: .*7129 x 7129 variable X[^]*sparse_eig[^]*the constraint odd/,
    ],
    [
      `${shipped('outer-approximation')}  pairs[i in 1..p, j in 1..p where i < j]: z[i] + z[j] <= 1`,
      /:13:3: .*2,000,000 rows/,
    ],
    [`${shipped('outer-approximation')}  diag(z) >> 0`, /:13:3: .*2,000,000 rows/],
    [`${shipped('outer-approximation')}  Sigma * z <= 1`, /:13:3: .*5,000,000 non-zeros/],
  ])('of a model that is too large comes before it is expanded (%#)', (text, message) => {
    const started = performance.now();
    const { route } = compile(read(text), bindings({ Sigma: observations(7129), k: 5 }));
    expect(route.kind === 'unsupported' && route.diagnostics.map(renderDiagnostic).join('\n')).toMatch(
      message,
    );
    expect(performance.now() - started).toBeLessThan(2000);
  });
});
