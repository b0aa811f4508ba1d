import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createOperator } from '../../src/linalg/operator.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { CutOracle } from '../../src/oracle/cuts/cut-oracle.js';
import { largestEigenvalue, subsets } from '../support/enumeration.js';
import { denseOf, smallInstances } from '../support/instances.js';
import { allowedSupports, variantInstances } from './variant-instances.js';

function withOracle(matrix, cardinality, tuning, use, side) {
  const workspace = Workspace.acquire();
  try {
    const operator = createOperator(workspace, matrix);
    use(new CutOracle(operator, cardinality, tuning, side), operator.unit);
  } finally {
    workspace.release();
  }
}

const valueOf = ({ constant, slopes }, support) =>
  support.reduce((sum, feature) => sum + (slopes.get(feature) ?? 0), constant);

describe.each([
  ['tree', {}],
  ['tree', { alwaysDense: 3, listLength: 4 }],
  ['theorem5', {}],
])('%s cuts with %j', (kind, tuning) => {
  it('hold on every support, and are tight on their own', () => {
    let made = 0;
    fc.assert(
      fc.property(smallInstances, fc.nat(), fc.constantFrom(0, 0.5, 1), (instance, pick, share) => {
        const { matrix, rows, cardinality } = instance;
        const sizes = Array.from({ length: cardinality }, (_, size) => size + 1);
        const supports = sizes.flatMap((size) => [...subsets(rows.length, size)]);
        withOracle(matrix, cardinality, tuning, (oracle, unit) => {
          const values = supports.map((support) => largestEigenvalue(rows, support) / unit);
          const [own, best] = [values[pick % supports.length], Math.max(...values)];
          const goal = own + share * (best - own);
          expect(oracle.ceiling).toBeGreaterThan(best - 1e-12);
          const cut = oracle.cut(kind, supports[pick % supports.length], goal, oracle.ceiling);
          if (!cut) return expect(oracle.ceiling - goal).toBeLessThan(1e-8);
          made++;
          expect(valueOf(cut, supports[pick % supports.length])).toBeCloseTo(goal, 8);
          const shortfall = Math.max(...supports.map((support, at) => values[at] - valueOf(cut, support)));
          expect(shortfall).toBeLessThan(1e-11);
        });
      }),
    );
    expect(made).toBeGreaterThan(20);
  });
});

it('cuts that know the side constraints hold on every allowed support, and are tight on their own', () => {
  fc.assert(
    fc.property(variantInstances('side'), fc.nat(), ({ matrix, rows, cardinality, side }, pick) => {
      const supports = allowedSupports(rows.length, cardinality, side);
      fc.pre(supports.length > 0);
      const own = supports[pick % supports.length];
      const check = (oracle, unit) => {
        const values = supports.map((support) => largestEigenvalue(rows, support) / unit);
        const best = Math.max(...values);
        expect(oracle.ceiling).toBeGreaterThan(best - 1e-12);
        const cut = oracle.cut('tree', own, best, oracle.ceiling + 1);
        expect(valueOf(cut, own)).toBeCloseTo(best, 8);
        expect(Math.max(...supports.map((support, at) => values[at] - valueOf(cut, support)))).toBeLessThan(
          1e-11,
        );
      };
      withOracle(matrix, cardinality, {}, check, side);
    }),
  );
});

it('keeps the optimum that Theorem 5 as printed cuts off', () => {
  const rows = [
    [1, 0.9, 0],
    [0.9, 1, 0],
    [0, 0, 1],
  ];
  // On features 1 and 3, λI − Σ₁₁ is zero, and so is its pseudo-inverse. That leaves α = Σ₂₂ − λ = 0, and θ <= λ.
  const printed = largestEigenvalue(rows, [0, 2]);
  expect([printed, rows[1][1] - printed]).toEqual([1, 0]);
  expect(largestEigenvalue(rows, [0, 1])).toBeCloseTo(1.9, 12);
  withOracle(denseOf(rows), 2, {}, (oracle, unit) => {
    const cut = oracle.cut('theorem5', [0, 2], -Infinity, oracle.ceiling);
    expect(unit * valueOf(cut, [0, 2])).toBeCloseTo(1, 9);
    expect(unit * valueOf(cut, [0, 1])).toBeGreaterThanOrEqual(1.9);
  });
});
