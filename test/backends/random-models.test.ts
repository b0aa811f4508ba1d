import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError, solve } from '../../src/index.js';
import { randomModel, type RandomModel, type Spread } from '../support/random-models.js';

const BACKENDS = ['highs', 'glpk', 'scs', 'sdp'] as const;
const RUNS = Math.ceil((fc.readConfigureGlobal().numRuns ?? 100) / 8);

/** The figures as scores. A solver may give up on a model without bounds, which claims nothing. */
async function claimsOf({ text, data, factor, scoreOf }: RandomModel, backend: (typeof BACKENDS)[number]) {
  try {
    const { status, objective, bound, variables } = await solve({ text }, { data, backend, timeLimit: 3 });
    const score = objective === null ? -Infinity : scoreOf(variables);
    if (objective !== null) expect(objective * factor, `${backend}: ${text}`).toBeCloseTo(score, 2);
    const most = status === 'infeasible' ? -Infinity : bound === null ? Infinity : bound * factor;
    return [{ backend, status, score, most }];
  } catch (error) {
    if (error instanceof InputError && !text.includes(' in [') && /found no/.test(error.message)) return [];
    throw error;
  }
}

describe('the general back ends', () => {
  it.each<[string, Spread]>([
    ['plain data', {}],
    ['variables in any units', { columns: 9 }],
    ['rows and objectives in any units', { rows: 9, objective: 9 }],
    ['loose big-Ms', { switches: 10 }],
  ])(
    'agree with one another and with a grid, on %s',
    async (name, spread) => {
      const agree = async (seed: number): Promise<void> => {
        const model = randomModel(seed + name.length, spread);
        const claims = [];
        for (const backend of BACKENDS) claims.push(...(await claimsOf(model, backend)));
        const best = Math.max(model.best, ...claims.map(({ score }) => score));
        const error = Number.isFinite(best) ? 2e-5 * (1 + Math.abs(best)) : 0;
        for (const { backend, score, most } of claims) {
          expect(most, `${backend}: ${model.text}`).toBeGreaterThanOrEqual(best - error);
          if (model.isExact) expect(score, `${backend}: ${model.text}`).toBeCloseTo(model.best, 4);
        }
        const verdicts = claims.flatMap(({ status }) =>
          status === 'limit' ? [] : status.replace(/^feasible/, 'optimal'),
        );
        expect(new Set(verdicts).size, model.text).toBeLessThanOrEqual(1);
      };
      await fc.assert(fc.asyncProperty(fc.noBias(fc.nat(1e6)), agree), { numRuns: RUNS, endOnFailure: true });
    },
    RUNS * 10_000,
  );
});
