import { beforeAll, describe, expect, it } from 'vitest';
import { solve } from '../../src/index.js';
import { range } from './arithmetic.js';
import { compare, isKnown, waysFor } from './compare.js';
import { caseOf, FAMILIES } from './generate.js';

const FIRST = Number(process.env.SPCA_SEED ?? 1) * 1000;

describe('random models', () => {
  it.each(range(FAMILIES.length).map((at) => FIRST + at))('model %i gives no disagreement', async (seed) => {
    const model = caseOf(seed);
    expect((await compare(model, waysFor(model, seed))).disagreements, model.text).toEqual([]);
  });
});

describe('the comparison', () => {
  let model;
  beforeAll(async () => {
    // The first model with enumerated truth that the native engine solves.
    for (let seed = 0; !model; seed += FAMILIES.length) {
      const candidate = caseOf(seed);
      const watching: typeof solve = async (...given) => {
        const result = await solve(...given);
        if (result.status === 'optimal' && result.backend === 'native' && result.sense === 'maximize')
          model = candidate;
        return result;
      };
      if (isKnown(candidate)) await compare(candidate, [{}], watching);
    }
  });

  it.each<[string, (result) => object, RegExp]>([
    ['a low bound', ({ bound }) => ({ bound: bound - 0.01 }), /enumeration reaches .* allows only/],
    ['an open gap', ({ bound }) => ({ bound: bound + 0.01 }), /optimal, under a bound/],
    ['a false value', ({ objective }) => ({ objective: objective + 0.01 }), /for a point worth/],
    ['a false infeasible', () => ({ status: 'infeasible' }), /allows only -Infinity/],
    ['a false unbounded', () => ({ status: 'unbounded' }), /reaches Infinity/],
    ['a broken point', ({ variables: { x } }) => ({ variables: { x: x.map(() => 1) } }), /breaks the model/],
    ['an internal error', () => JSON.parse('{'), /fails/],
  ])('notices %s', async (_, spoil, message) => {
    const spoiled: typeof solve = (...given) =>
      solve(...given).then((result) => ({ ...result, ...spoil(result) }));
    expect((await compare(model, [{}], spoiled)).disagreements.join()).toMatch(message);
  });
});
