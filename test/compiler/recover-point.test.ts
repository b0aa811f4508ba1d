import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { largestEigenvalue } from '../support/enumeration.js';
import { entries } from './cutting-planes.js';
import { conicOf, type Edit, edited, SIGMA, type Values } from './support.js';

/** Recovers the point with these columns, and 0 in the others. An auxiliary is named without its number. */
function recovered(text: string, columns: Record<string, number>, values: Values = {}) {
  const { problem, recover } = conicOf(text.replaceAll('; ', '\n'), values);
  return recover(Float64Array.from(problem.names, (name) => columns[name.replace(/\d+$/, '')] ?? 0));
}

describe("a general solver's point", () => {
  it('has its integers rounded, and exact zeros where they are switched off', () => {
    const text =
      'var x: real[2] in [-100, 100]; var z: binary; minimize card(x[2]); subject to; on: z == 0 => x[1] == 0';
    const { objective, variables } = recovered(text, { 'x[1]': 2e-5, 'x[2]': -1e-9, z: 2e-7 });
    expect({ objective, variables }).toEqual({ objective: 0, variables: { x: [0, 0], z: 0 } });
    expect(() => recovered(text, { 'x[1]': 0.01 })).toThrow(/violates the constraint on \(test\.spca:5:1\)/);
  });

  // prettier-ignore
  it.each([
    ['x >= 1', 1 - 1e-7, 1 - 1e-5],
    ['1e9 * x <= 0', 1e-7, 1e-5],
    ['1e-9 * x <= 0', 1e-7, 1e-5],
    ['max(x - 1, 0) <= 0', 1 + 1e-7, 1 + 1e-5],
    ['sqrt(x) >= 0', -1e-12, -1e-4],
    ['norm2([x, 2 * x]) <= 0', 1e-7, 1e-5],
    ['(1 - x) * eye(2) >> 0', 1 + 1e-7, 1 + 1e-5],
    ['[[1, x], [x, 1]] >> 0', 1 + 1e-7, 1 + 1e-5],
    ['card(x - 1) <= 0', 1 + 1e-7, 1 + 1e-3],
  ])('may miss %s by its tolerance, and no more', (relation, close, far) => {
    const text = `var x: real in [-5, 5]; subject to; c: ${relation}`;
    expect(() => recovered(text, { x: close })).not.toThrow();
    expect(() => recovered(text, { x: far })).toThrow(/violates the constraint c/);
  });

  it('is checked for its bounds, its form and the domain of the objective', () => {
    const text = 'var x: real in [-1, 1]; maximize sqrt(x)';
    expect(recovered(text, { x: -1e-12 }).objective).toBe(0);
    expect(recovered(text, { x: 1 + 1e-8 }).variables).toEqual({ x: 1 });
    expect(() => recovered(text, { x: -0.1 })).toThrow(/no finite value/);
    expect(() => recovered(text, { x: 1.1 })).toThrow(/x be at most 1/);
    expect(() => recovered(text, { x: NaN })).toThrow(/finite numbers/);
  });
});

describe('the way back from a lifted model', () => {
  const negated = SIGMA.map((row) => row.map((entry) => -entry));
  const cases: [Edit, (support: number[]) => number][] = [
    [{}, (support) => largestEigenvalue(SIGMA, support)],
    [{ length: 'norm2(x) <= 2' }, (support) => 4 * largestEigenvalue(SIGMA, support)],
    [{ objective: 'minimize quad(x, Sigma)' }, (support) => -largestEigenvalue(negated, support)],
    [{ objective: 'maximize 1 - quad(x, Sigma)', length: 'norm2(x) <= 1' }, () => 1],
  ];

  it.each(cases)('gives the best vector on the support, whatever X is, with %j', (edit, best) => {
    const property = fc.property(fc.subarray([0, 1, 2, 3, 4], { minLength: 1, maxLength: 3 }), (support) => {
      const marks = SIGMA.map((_, feature) => Number(support.includes(feature)));
      const { objective, variables } = recovered(edited('natural', edit), entries('z', marks), {
        Sigma: SIGMA,
        k: 3,
      });
      expect(objective).toBeCloseTo(best(support), 10);
      expect((variables.x as number[]).filter((entry, feature) => entry !== 0 && !marks[feature])).toEqual(
        [],
      );
    });
    fc.assert(property, { numRuns: 20 });
  });
});
