import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fewRuns } from '../support/depth.js';
import { compileText, type Edit, edited, type FormName, routeOf, SIGMA } from './support.js';
import { bestComponent, compiled, expectOptimum, onesOf, randomSigma } from './variant-support.js';
import { sourceOptimum, variant, WIDE } from './variant-support.js';

const FORMS: FormName[] = ['marked', 'lifted', 'master'];
const rowsOf = (form: FormName, edit: Edit) =>
  routeOf(edited(form, edit)).problem.side?.rows.map(({ name, columns, values, lower, upper }) => {
    const sum = columns.map((column, at) => `${values[at]} z${column}`).join(' + ');
    return `${name}: ${lower} <= ${sum} <= ${upper}`;
  });

describe('side constraints', () => {
  it.each(FORMS)('keep their names in the %s form, and bring the budget along', (form) => {
    const extra =
      'z["hue"] == 1\nlazy pair[i in 1..2 where i > 1]: z[i] + z[i + 1] >= 1\nz[1] == 1 => z[2] == 0';
    expect(rowsOf(form, { budget: 'size: sum(z) == k', extra })).toEqual([
      'size: 3 <= 1 z0 + 1 z1 + 1 z2 + 1 z3 + 1 z4 <= 3',
      'line 7: 1 <= 1 z2 <= 1',
      'pair[2]: 1 <= 1 z1 + 1 z2 <= Infinity',
      'line 9: -Infinity <= 1 z1 + 1 z0 <= 1',
    ]);
  });

  it.each<Edit>([
    {},
    { budget: 'sum(z) == k' },
    { extra: 'z <= 1\nz[1] + z[2] <= 2\nz[1] <= sum(z)\nz[1] <= inf' },
    { declare: 'var spare: binary[2]' },
  ])('are absent where nothing binds: %j', (edit) => {
    for (const form of FORMS) expect(routeOf(edited(form, edit)).problem).not.toHaveProperty('side');
  });

  it('leave a limit on card(x) out of the rows, and say when that leaves one idle', () => {
    const edit = (extra: string) => edited('marked', { budget: 'card(x) <= k', extra });
    const { route, notes } = compileText(edit('wanted: z[3] == 1'));
    expect(route).toMatchObject({ problem: { cardinality: 3, side: { rows: [{ name: 'wanted' }] } } });
    expect(notes).toEqual([expect.stringMatching(/^wanted has no effect.*Write `sum\(z\) <= 3`/)]);
    for (const extra of ['z[3] == 0', 'z[3] == 1\nz[3] + z[1] <= 1'])
      expect(compileText(edit(extra)).notes).toEqual([]);
  });

  it('are noted where nothing links them to the component', () => {
    const { notes } = compileText(edited('natural', { declare: 'var z: binary[p]', extra: 'z[1] == 0' }));
    expect(notes).toEqual([expect.stringContaining('add a link')]);
  });

  it('are checked on the way back, at the marks that the engine gives', () => {
    const route = routeOf(
      edited('marked', { declare: 'var s: binary', extra: 'paid: z[2] <= s\nz[2] == 1' }),
    );
    const solution = { support: [0], loadings: [1] };
    expect(route.recover({ ...solution, marked: [0, 1, 5] }).variables).toMatchObject({
      z: [1, 1, 0, 0, 0],
      s: 1,
    });
    expect(() => route.recover({ ...solution, marked: [0, 1] })).toThrow('paid');
    expect(() => route.recover({ ...solution, marked: [1, 5] })).toThrow('link');
    expect(() => route.recover({ ...solution, marked: [0, 6] })).toThrow('ascending');
  });

  it('may be declared as bounds, and go with a capped length where some feature is allowed', () => {
    const variables =
      'let most[i in 1..p] = if i == 3 then 0 else 1\nvar x: real[p]\nvar z: binary[p] in [0, most]';
    const text = edited('marked', { variables, length: 'norm2(x) <= 1' });
    expectOptimum(text, { Sigma: SIGMA, k: 2 }, bestComponent(SIGMA, [0, 1, 3, 4], 2).value);
  });

  it('take time in proportion to their non-zeros', () => {
    const column = (entry: (i: number) => number) => Array.from({ length: 10_000 }, (_, i) => [entry(i)]);
    const values = { Sigma: WIDE, k: 5, cost: column((i) => 1 + (i % 7)), group: column((i) => i % 21) };
    const { route } = compiled(
      variant('side-constraints', 'next[i in 2..p]: z[i] == 1 => z[i - 1] == 0'),
      values,
    );
    if (route.kind !== 'sparse-eigenvalue') return expect.fail(route.reason);
    expect(route.problem.side?.rows).toHaveLength(2 + 20 + 9999);
    expect(
      route.recover({ support: [0, 7], loadings: [0.6, 0.8], marked: [0, 7] }).objective,
    ).toBeGreaterThan(0);
  });

  const binary = fc.constantFrom('z[1]', 'z[2]', 'z[3]', 'z[4]', 'z[5]', 's[1]', 's[2]');
  const term = fc.tuple(
    fc.constantFrom('1', '1', '-1', '2', '0.5'),
    fc.oneof(
      { arbitrary: binary, weight: 4 },
      fc.constantFrom('sum(z)', 'sum(z[2..4])', 'abs(z[2])', 'square(1 - s[1])'),
    ),
  );
  const row = fc
    .tuple(
      fc.option(fc.tuple(binary, fc.constantFrom(0, 1)), { freq: 2 }),
      fc.array(term, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('<=', '<=', '>=', '=='),
      fc.integer({ min: 0, max: 2 }),
    )
    .filter(([, terms, relation]) =>
      terms.every(([w, f]) => !/abs|square/.test(f) || (relation === '<=' && w !== '-1')),
    )
    .map(([premise, terms, relation, limit]) => {
      const sum = terms.map((factors) => factors.join(' * ')).join(' + ');
      return `${premise ? `${premise.join(' == ')} => ` : ''}${sum} ${relation} ${limit}`;
    });

  it.each([[{ cost: [[2], [2], [2], [2], [2]], budget: 1 }], [{ budget: 0.5 }], [{ budget: -1 }]])(
    'that buy nothing at equal prices are infeasible, not bad data: %j',
    (values) => {
      expect(compileText(variant('side-constraints'), values).route.kind).toBe('infeasible');
    },
  );

  it('give the optimum of the source model, for random rows', () => {
    const property = fc.property(
      fc.constantFrom(...FORMS, 'nonnegative', 'card'),
      fc.array(row, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('sum(z) <= k', 'sum(z) == k', '2 <= sum(z) <= 3', ''),
      fc.integer({ min: 1, max: 3 }),
      fc.nat(1000),
      (form, rows, budget, k, seed) => {
        const own = { nonnegative: 'x >= 0', card: 'card(x) <= 2' }[form as string];
        const extra = [...rows, own ?? ''].join('\n');
        const text = edited(own ? 'marked' : (form as FormName), {
          declare: 'var s: binary[2]',
          budget,
          extra,
        });
        const values = { Sigma: randomSigma(seed, 5), k };
        const worth = ({ z }) =>
          bestComponent(values.Sigma, onesOf(z), form === 'card' ? 2 : 5, form === 'nonnegative').value;
        expectOptimum(text, values, sourceOptimum(text, values, worth));
      },
    );
    fc.assert(property, fewRuns(1 / 2));
  });
});
