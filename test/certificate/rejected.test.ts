import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { Components } from '../../src/certificate/components.js';
import { hashOf } from '../../src/certificate/format.js';
import { matrixOf } from '../../src/certificate/matrix.js';
import { Rows } from '../../src/certificate/rows.js';
import { tableFromRows } from '../../src/data/table.js';
import { enumeratedOptimum } from '../support/enumeration.js';
import { factorModel, gaussian } from '../support/instances.js';
import { certify, check, decoded, encoded, smallData } from './support.js';

const rows = factorModel(5, 30, 40, 0);
const tableOf = (data) => tableFromRows(data, undefined, 'the data', {});
let original;
beforeAll(() => void (original = certify(rows, 'correlation', { cardinality: 6 }).certificate));

/** The reason that the checker gives, once `tamper` has changed a copy of the certificate. */
async function reasonAfter(tamper, data = rows) {
  const certificate = structuredClone(original);
  const [claim] = certificate.components;
  tamper(claim, claim.proof.steps, certificate);
  return (await check(certificate, data)).reason;
}

const positionsOf = (kind) =>
  original.components[0].proof.steps.flatMap((step, at) => (step[0] === kind && step[1] ? [at] : []));

it('accepts the certificate that the others tamper with', async () => {
  expect(await reasonAfter(() => undefined)).toBeUndefined();
  for (const kind of ['branch', 'peel', 'close']) expect(positionsOf(kind).length).toBeGreaterThan(2);
});

it('rejects a lowered bound, with or without its threshold', async () => {
  const lower = (claim) => (claim.bound = claim.objective * (1 - 1e-9));
  expect(await reasonAfter(lower)).toMatch(/^component 1: step \d+/);
  expect(await reasonAfter((claim, steps) => (steps[0][1] = lower(claim)))).toMatch(/^component 1: step \d+/);
});

it('rejects a tree from which any one branch is dropped', async () => {
  for (const from of positionsOf('branch').slice(0, 12)) {
    const dropBranch = (_, steps) => {
      let to = from;
      for (let open = 1; open > 0;) open += { branch: 1, close: -1 }[steps[++to][0]] ?? 0;
      steps.splice(from, to - from + 1);
    };
    expect(await reasonAfter(dropBranch)).toMatch(/^component 1: step/);
    expect(await reasonAfter((_, steps) => (steps[from][0] = 'include'))).toMatch(
      /both branches|already closed|still open/,
    );
  }
  expect(await reasonAfter((_, steps) => steps.pop())).toContain('a branch is still open');
  expect(await reasonAfter((_, steps) => steps.push(['close']))).toContain('already closed');
});

it('rejects a peeling step that drops a feature which it cannot', async () => {
  const [first] = positionsOf('peel');
  const reasons = [];
  for (let feature = 1; feature <= 40; feature++)
    reasons.push(await reasonAfter((_, steps) => steps[first][2].push(feature)));
  expect(reasons.every((reason) => reason?.includes(`step ${first + 1} (peel)`))).toBe(true);
  expect(reasons.some((reason) => reason.includes('may be in a better support'))).toBe(true);
});

it.each([-1, 0, NaN, Infinity])('rejects the weight %d', async (weight) => {
  for (const at of [positionsOf('peel')[0], positionsOf('close')[0]]) {
    const reason = await reasonAfter(
      (_, steps) => (steps[at][1] = encoded(decoded(steps[at][1]).fill(weight, 1, 2))),
    );
    expect(reason).toContain('a weight is not a positive number');
  }
});

it('rejects other data, even with its hash written in', async () => {
  // The component keeps its variance, and five features outside it become nearly the same.
  const [first, ...others] = [...rows[0].keys()].filter(
    (j) => !original.components[0].support.includes(j + 1),
  );
  const other = rows.map((row) =>
    row.map((cell, j) => (others.slice(0, 4).includes(j) ? row[first] + cell / 9 : cell)),
  );
  expect(await reasonAfter(() => undefined, other)).toContain('it is for other data');
  const rehash = (_, __, certificate) => (certificate.data.sha256 = hashOf(tableOf(other)));
  expect(await reasonAfter(rehash, other)).toMatch(/^component 1: step \d+/);
});

it.each([
  ['a raised objective', (claim) => (claim.objective = claim.bound), 'do not give its objective'],
  ['a larger k', (claim) => claim.k[0]++, 'step'],
  ['a smaller k', (claim) => claim.k[0]--, 'support is not allowed'],
  ['longer loadings', (claim) => (claim.loadings[0] *= 2), 'not a unit vector'],
  ['a repeated feature', (claim) => (claim.support[1] = claim.support[0]), 'not an ascending list'],
  ['a forbidden feature', (claim, _, { problem }) => problem.forbidden.push(claim.support[0]), 'not allowed'],
  ['the trace for a tree', (claim) => (claim.proof = { kind: 'trace' }), 'the trace is above'],
  ['the spectrum for a tree', (claim) => (claim.proof = { kind: 'spectrum' }), 'reach the threshold'],
  ['a missing bound', (claim) => (claim.bound = NaN), '"bound" in component 1 is missing or malformed'],
  ['an unknown step', (_, steps) => steps.unshift(['trust']), 'step 1 of component 1 is malformed'],
  ['a field that is not checked', (claim) => (claim.status = 'optimal'), 'unknown field "status"'],
])('rejects %s', async (_, tamper, reason) => {
  expect(await reasonAfter(tamper)).toContain(reason);
});

it.each([
  [{ rho: -0.1 }, 'rho is negative'],
  [{ weights: Array(40).fill(-1) }, 'not a positive number'],
  [{ weights: Array(40).fill(NaN) }, 'malformed'],
  [{ rho: 1e308, lambda: -1e308 }, 'more than the bound'],
  [{}, 'more than the bound'],
])('rejects the dual parameters %#', async (change, reason) => {
  const proof = { kind: 'dual', rho: 0.2, lambda: 1, weights: Array(40).fill(1), ...change };
  expect(await reasonAfter((claim) => (claim.proof = proof))).toContain(reason);
});

it('asks for a newer spca when the version is newer', async () => {
  await expect(check({ ...original, version: 2 }, rows)).rejects.toThrow('Update spca');
  await expect(check({ ...original, format: 'other' }, rows)).rejects.toThrow('is not a certificate');
});

it('accepts no bound below the optimum by enumeration, whatever the steps', async () => {
  const edits = fc.array(fc.record({ at: fc.nat(), how: fc.nat(3) }), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(
      smallData,
      fc.integer({ min: 1, max: 6 }),
      edits,
      async ({ rows, matrix, sigma }, cardinality, list) => {
        const { certificate } = certify(rows, matrix, { cardinality, heuristics: false });
        const [claim] = certificate.components;
        const { steps = [] } = claim.proof;
        for (const { at, how } of steps.length > 0 ? list : []) {
          const changes = [
            [],
            [['close']],
            [['threshold', 2 * Math.abs(claim.bound)]],
            [['include', 1 + (at % 9)]],
          ];
          steps.splice(at % (steps.length + 1), how % 2, ...changes[how]);
        }
        claim.bound =
          enumeratedOptimum(sigma, cardinality) - 1e-13 * Math.max(1e-300, ...sigma.flat().map(Math.abs));
        expect((await check(certificate, rows)).valid).toBe(false);
      },
    ),
  );
});

describe('the parts that only large data reaches', () => {
  it('never gives a smaller sum from the nearest entries than from all of them', () => {
    const { matrix } = matrixOf(tableOf(factorModel(2, 6, 2100, 0)), 'correlation');
    const normal = gaussian(1);
    const features = Array.from({ length: 2060 }, (_, at) => at + 20);
    const node = {
      groupOf: new Uint8Array(2100),
      room: [5],
      features,
      updates: features.map(() => [normal() / 3, normal() / 9]),
    };
    const weights = features.map(() => Math.exp(normal()));
    const sums = new Rows(matrix, 5);
    for (const squared of [false, true]) {
      const [quick, exact] = [sums.quick(node, weights, squared), sums.exact(node, weights, squared)];
      for (let i = 0; i < 2060; i += 20)
        for (const fewer of [0, 1])
          expect(quick(i, fewer)).toBeGreaterThanOrEqual(exact(i, fewer) * (1 - 1e-14));
    }
  });

  it('refuses to adjust for a component that the earlier ones explain', () => {
    const vector = { support: [1], loadings: [1] };
    const components = new Components(matrixOf(tableOf(rows), 'correlation').matrix, [
      vector,
      vector,
      vector,
    ]);
    expect(components.reached()).toBeCloseTo(1, 9);
    expect(() => components.reached()).toThrow('too small to adjust');
  });
});
