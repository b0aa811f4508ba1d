import { describe, expect, it } from 'vitest';
import { locate } from '../../src/dsl/diagnostic.js';
import { compileText, type Edit, edited, type FormName } from './support.js';

const PAIRS = 'i in 1..p, j in 1..p';

/** A form, an edit, and the line that is to blame where that is not the edit's last. */
// prettier-ignore
const misses: [FormName, Edit, string?][] = [
  ['natural', { extra: 'x[2..p] >= 0' }],
  ['natural', { extra: 'x >= 0.01' }],
  ['natural', { extra: 'x >= -0.01' }],
  ['natural', { extra: 'signs[i in 1..p where i != 2]: x[i] >= 0' }],
  ['marked', { extra: 'z[1] == 1 => x >= 0' }],
  ['natural', { extra: 'x["hue"] == 0.5' }],
  ['natural', { extra: 'sum(x) == 0' }],
  ['natural', { extra: 'norm1(x) <= 0.99 * sqrt(k)' }],
  ['natural', { variables: 'var x: real[p] in [-0.9, 0.9]' }],
  ['natural', { variables: 'var x: integer[p]', length: 'norm2(x) <= 1' }, 'maximize quad(x, Sigma)'],
  ['natural', { variables: 'var x: real[p]\nvar spare: real' }],
  ['natural', { objective: 'maximize quad(x, Sigma) + x[1]' }, 'norm2(x) == 1'],
  ['natural', { length: '' }, 'maximize quad(x, Sigma)'],
  ['natural', { length: 'norm2(x[2..p]) <= 1' }, 'maximize quad(x, Sigma)'],
  ['natural', { length: 'square(norm2(Sigma * x)) <= 1' }, 'maximize quad(x, Sigma)'],
  ['natural', { objective: 'minimize quad(x, Sigma)', length: 'norm2(x) <= 1' }],
  ['natural', { length: 'norm2(x) <= 1', budget: 'card(x) <= 0' }],
  ['natural', { budget: 'card(x[1..4]) <= k' }],
  ['marked', { link: 'link[i in 1..p where i != 3]: z[i] == 0 => x[i] == 0' }],
  ['marked', { link: 'link[i in 1..p]: z[i] == 1 => x[i] == 0' }],
  ['marked', { link: 'link[i in 1..p]: z[i] == 0 => x[i] <= 0' }],
  ['marked', { link: 'link[i in 1..p]: z[p + 1 - i] == 0 => x[i] == 0' }],
  ['marked', { link: 'x <= z' }],
  ['marked', { link: 'abs(x) <= 0.9 * z' }],
  ['marked', { link: 'abs(x) <= z + 1e-9' }],
  ['marked', { extra: 'abs(z[1] - z[2]) <= 0' }],
  ['marked', { extra: 'max(z[1], z[2]) <= 0' }],
  ['marked', { extra: 'z[1] == 1 => x[2] == 0' }],
  ['marked', { variables: 'var x: real[p]\nvar z: binary[p]\nvar count: integer in [0, 3]' }],
  ['marked', { declare: 'var s: binary', extra: 'abs(x[1]) <= s' }],
  ['marked', { extra: 'z[1] == 0\nz[2..p] <= 0', length: 'norm2(x) <= 1' }],
  ['marked', { objective: 'maximize quad(x, Sigma) - 0.1 * sum(z)' }],
  ['marked', { variables: 'var x: real[p]\nvar z: real[p] in [0, 1]', link: 'abs(x) <= z' }],
  ['lifted', { link: `link[${PAIRS} where i != 3]: abs(X[i, j]) <= z[i]` }],
  ['lifted', { link: `link[${PAIRS} where i != j]: abs(X[i, j]) <= z[i]` }],
  ['lifted', { link: 'link[i in 2..p, j in 1..p]: abs(X[i, j]) <= z[i]' }],
  ['lifted', { link: 'link[i in 1..p, j in 1..p - 1]: abs(X[i, j]) <= z[i]' }],
  ['lifted', { link: 'link[i in 1..p, t in 1..0]: X[i, i] <= z[i]' }],
  ['lifted', { link: `link[${PAIRS}]: abs(X[i, j]) <= (if i == j then 1 else 0.4) * z[i]` }],
  ['lifted', { link: `link[${PAIRS}]: abs(X[i, j]) <= (if i == j then 0.9 else 0.5) * z[i]` }],
  ['lifted', { link: `link[${PAIRS}]: abs(X[i, j]) <= (if i == 4 and j == 2 then 0.49 else 1) * z[i]` }],
  ['lifted', { link: 'link[i in 1..p]: -X[i, i] <= z[i]' }],
  ['lifted', { link: 'link[i in 1..p]: 0 * X[i, i] <= z[i]' }],
  ['lifted', { link: 'link[i in 1..p]: X[i, i] <= sum(z)' }],
  ['lifted', { link: 'rows[i in 1..p]: sum(X[i, j] for j in 1..p) <= k * z[i]' }],
  ['lifted', { link: 'rows[i in 1..p]: sum(abs(X[i, j]) for j in 1..p where j != i) <= k * z[i]' }],
  ['lifted', { link: '' }, 'var z: binary[p]'],
  ['lifted', { extra: 'rows[i in 1..p]: norm1(X[i, :]) <= sqrt(k) / 2 * z[i]' }],
  ['lifted', { extra: 'norm1(X) <= k - 0.001' }],
  ['lifted', { extra: 'X >= 0' }],
  ['lifted', { extra: '0.4 * eye(p) - X >> 0' }],
  ['lifted', { extra: 'X << Sigma' }],
  ['lifted', { extra: 'X >> 0.01 * eye(p)' }],
  ['lifted', { extra: 'card(X) <= 4' }],
  ['lifted', { length: 'trace(X) == 2' }, `link[${PAIRS}]: abs(X[i, j]) <= (if i == j then 1 else 0.5) * z[i]`],
  ['lifted', { length: 'sum(X) == 1' }, 'var X: psd[p]'],
  ['lifted', { variables: 'var X: psd[p]\nvar z: real[p] in [0, 1]' }],
  ['lifted', { variables: 'var X: psd[p]\nvar z: integer[p] in [0, 2]' }],
  ['lifted', { variables: 'var z: binary[p]\nvar X: symmetric[p]' }],
  ['lifted', { extra: 'X << 0', variables: 'var z: binary[p]\nvar X: symmetric[p]' }],
  ['lifted', { extra: 'X[1..4, 1..4] >> 0', variables: 'var z: binary[p]\nvar X: symmetric[p]' }],
  ['lifted', { variables: 'var X: psd[p]\nvar z: binary[p]\nvar t: real in [0, 1]', objective: 'maximize dot(Sigma, X) + t' }],
  ['lifted', { variables: 'var X: psd[p]\nvar z: real[p] in [0, 1]\nround z by top(k)' }],
  ['master', { extra: 'theta <= 3' }],
  ['master', { extra: 'theta >= 100' }],
  ['master', { extra: 'theta <= sparse_eig(eye(p), z)' }, 'lazy spectral: theta <= sparse_eig(Sigma, z)'],
  ['master', { objective: 'minimize theta' }],
  ['master', { variables: 'var z: binary[p]\nvar theta: integer' }],
  ['master', { link: 'z[1] == 1 => theta <= sparse_eig(Sigma, z)' }],
];

// prettier-ignore
const impossible: [FormName, Edit][] = [
  ['lifted', { budget: 'sum(z) >= 3\nsum(z) <= 2' }],
  ['lifted', { budget: 'sum(z) == 6' }],
  ['lifted', { budget: 'sum(z) == 2.5' }],
  ['lifted', { budget: 'sum(z) <= 0' }],
  ['lifted', { extra: 'trace(X) <= 0.5' }],
  ['lifted', { extra: 'k >= p' }],
  ['lifted', { extra: 'X <= -inf' }],
  ['lifted', { extra: 'Sigma >= 0' }],
  ['natural', { budget: 'card(x) <= 0' }],
  ['natural', { length: 'norm2(x) <= -1' }],
  ['master', { budget: 'sum(z) <= 0' }],
];

describe('a model one edit away from sparse PCA', () => {
  it.each(misses)('is not recognised in the %s form with %j', (form, edit, culprit = undefined) => {
    const text = edited(form, edit);
    const { route } = compileText(text);
    if (route.kind !== 'conic' && route.kind !== 'unsupported')
      return expect.fail(`the route is ${route.kind}`);
    const lines =
      route.kind === 'conic'
        ? [Number(/\(test\.spca:(\d+):\d+\)$/.exec(route.reason)?.[1])]
        : route.diagnostics.map(({ span }) => locate(span).line);
    const blamed = lines.map((line) => text.split('\n')[line - 1]);
    expect(blamed).toEqual([culprit ?? Object.values(edit).join('\n').split('\n').at(-1)]);
  });

  it.each(impossible)('is infeasible in the %s form with %j', (form, edit) => {
    expect(compileText(edited(form, edit)).route.kind).toBe('infeasible');
  });

  it('is not infeasible by rounding alone', () => {
    const extra = 'sum(0.1 for i in 1..10) - 1 == 0\ninf <= inf';
    expect(compileText(edited('lifted', { extra })).route.kind).toBe('sparse-eigenvalue');
  });

  it('has each offending constraint named in one run', () => {
    const { route } = compileText(edited('natural', { extra: 'positive: x[2] >= 0\nfirst: x[1] == 0.5' }));
    const messages = ['positive', 'first'].map((name) => ({ message: expect.stringContaining(name) }));
    expect(route).toMatchObject({ diagnostics: messages });
  });
});
