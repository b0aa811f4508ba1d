import { expect, it } from 'vitest';
import { compileText, edited, type FormName, SIGMA } from './support.js';

const kindOf = (form: FormName, extra: string) => compileText(edited(form, { extra })).route.kind;

it.each<[FormName, string]>([
  ['marked', 'abs(x[1]) <= M * (1 - z[3])'],
  ['marked', 'abs(x[1]) <= 0.999 + M * (1 - z[1])'],
  ['lifted', 'X[1, 1] <= M * (k - sum(z))'],
  ['lifted', 'X[1, 1] <= M * (1 - trace(X))'],
  ['lifted', 'norm2(X[1, 1] + M * trace(X) - M) <= 0.5'],
  ['master', 'theta <= 3 + M * (1 - z[1])'],
])('no M is large enough to hide a constraint of the %s form: %s', (form, row) => {
  for (const large of ['1e3', '1e9', '1e12', '1e15', '1e20', '1e308']) {
    expect(kindOf(form, row.replaceAll('M', large)), large).not.toBe('sparse-eigenvalue');
  }
});

it.each(['z[1] + z[3] <= 1 + M * (1 - z[1])', 'z[1] <= M * (k - sum(z))'])(
  'a side constraint is one only while M drowns none of its terms: %s',
  (row) => {
    const { route } = compileText(edited('marked', { extra: row.replace('M', '1e6') }));
    expect(route).toHaveProperty('problem.side.rows.length', 2);
    for (const large of ['1e9', '1e12', '1e15', '1e20', '1e308']) {
      expect(kindOf('marked', row.replace('M', large)), large).not.toBe('sparse-eigenvalue');
    }
  },
);

it.each(['abs(x) <= 1e30 * z', 'abs(x[1]) <= 1 + 1e4 * (1 - z[1])', 'abs(x[1]) <= 2 + 1e12 * (1 - z[1])'])(
  'a large M that cuts off nothing is recognised: %s',
  (row) => expect(kindOf('marked', row)).toBe('sparse-eigenvalue'),
);

it('keeps an objective that may overflow from the engine', () => {
  const Sigma = SIGMA.map((row) => row.map(() => 1e308));
  const scaled = edited('natural', { objective: 'maximize 1e308 * quad(x, Sigma)' });
  for (const { route } of [compileText(edited('natural'), { Sigma }), compileText(scaled)]) {
    expect(route.kind).not.toBe('sparse-eigenvalue');
  }
});
