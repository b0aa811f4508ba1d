import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bind } from '../../src/compiler/compile.js';
import { violationOf } from '../../src/compiler/flatten/rows.js';
import { outerTable, vectorTable } from '../../src/compiler/scalar/table.js';
import { ModelError } from '../../src/dsl/diagnostic.js';
import { subsets } from '../support/enumeration.js';
import { bindings, compileText, edited, read, SIGMA } from './support.js';

const SIZE = SIGMA.length;
const weight = fc.constantFrom(
  '1',
  '1',
  '2',
  '0.5',
  '0.4',
  '0',
  '-1',
  'sqrt(k)',
  '(i - 1)',
  '(if i == j then 1 else 0.5)',
);
const side = (quantities: string[]) =>
  fc
    .array(fc.tuple(weight, fc.constantFrom(...quantities)), { minLength: 1, maxLength: 2 })
    .map((terms) => terms.map((term) => term.join(' * ')).join(' + '));
const row = fc
  .tuple(
    fc.constantFrom('', '', '', ' where i == j', ' where i <= j', ' where i != j', ' where j != 2'),
    fc.constantFrom('', '', '', 'z[i] == 0 => ', 'z[j] == 1 => '),
    side([
      'X[i, j]',
      'abs(X[i, j])',
      'X[i, i]',
      'X[j, j]',
      'square(X[j, i])',
      'norm1(X[i, :])',
      'norm1(X[i, 2..p])',
    ]),
    side(['z[i]', 'z[i]', 'z[j]', 'z[1]', '1', 'X[i, i]', 'sum(z)']),
  )
  .map(
    ([where, indicator, left, right]) => `[i in 1..p, j in 1..p${where}]: ${indicator}${left} <= ${right}`,
  );

/** Vectors at the ends of the ranges that the proofs use: flat, or with one entry that dominates. */
function* candidates(k: number) {
  for (let count = 1; count <= k; count++) {
    for (const support of subsets(SIZE, count)) {
      for (const lead of [1, -1, 2.5]) {
        const entries = support.map((_, at) => (at === 0 ? lead : 1));
        yield { support, loadings: entries.map((entry) => entry / Math.hypot(...entries)) };
      }
    }
  }
}

it('recognises random links only if they keep every candidate and shut out every unmarked feature', () => {
  let recognised = 0;
  const property = fc.property(
    fc.array(row, { minLength: 1, maxLength: 2 }),
    fc.integer({ min: 1, max: 3 }),
    (rows, k) => {
      const text = edited('lifted', { link: rows.map((body, at) => `row${at}${body}`).join('\n') });
      let route;
      try {
        ({ route } = compileText(text, { k }));
      } catch (error) {
        // The checker turns away rows that are not convex.
        if (error instanceof ModelError) return;
        throw error;
      }
      if (route.kind === 'conic' || route.kind === 'unsupported') return;
      const source = bind(read(text), bindings({ Sigma: SIGMA, k }));
      const isFeasible = (x: Float64Array, z: Float64Array) => {
        const point = new Map([
          ['X', outerTable(vectorTable(x))],
          ['z', vectorTable(z)],
        ]);
        return source.rows.every((row) => violationOf(row, point, 1e-9) === undefined);
      };
      for (const { support, loadings } of route.kind === 'infeasible' ? candidates(k) : []) {
        const x = new Float64Array(SIZE).map((_, feature) => loadings[support.indexOf(feature)] ?? 0);
        expect(isFeasible(x, x.map(Math.sign).map(Math.abs))).toBe(false);
      }
      if (route.kind !== 'sparse-eigenvalue') return;
      recognised++;
      for (const solution of candidates(k)) expect(() => route.recover(solution)).not.toThrow();

      for (let feature = 0; feature < SIZE; feature++) {
        const marked = (feature + 1) % SIZE;
        const [x, z] = [new Float64Array(SIZE), new Float64Array(SIZE)];
        [x[feature], x[marked], z[marked]] = [0.01, Math.sqrt(1 - 0.01 ** 2), 1];
        expect(isFeasible(x, z)).toBe(false);
      }
    },
  );
  fc.assert(property, { numRuns: 20 * fc.readConfigureGlobal().numRuns! });
  expect(recognised).toBeGreaterThan(20);
});
