import { expect, it } from 'vitest';
import type { Binding } from '../../src/compiler/index.js';
import type { SymmetricMatrix } from '../../src/linalg/symmetric.js';
import { edited, routeOf, rowsOf, shipped, SHIPPED } from './support.js';

const MODELS = [
  ...SHIPPED.map(shipped),
  edited('natural', { objective: "minimize 3 - 2 * x' * Sigma * x" }),
  edited('lifted', { objective: 'maximize trace(Sigma * X)', extra: 'X >> 0\nnorm1(X) <= k' }),
  edited('master', { variables: 'var z: binary[p]', objective: 'maximize sparse_eig(Sigma, z)', link: '' }),
];

function gram(size: number, depth: number): SymmetricMatrix {
  return {
    kind: 'gram',
    size,
    depth,
    factor: new Float64Array(size * depth).map((_, at) => Math.sin(at * at)),
  };
}

function objectiveOf(text: string, Sigma: Binding | number[][], k: number): number {
  const support = Array.from({ length: k }, (_, at) => at + 1);
  const length = Math.hypot(...support.map(Math.cos));
  const loadings = support.map((feature) => Math.cos(feature) / length);
  return routeOf(text, { Sigma, k }).recover({ support, loadings }).objective;
}

it.each(MODELS)('a check on the factor of Sigma agrees with one on its entries (%#)', (text) => {
  const matrix = gram(12, 3);
  const onFactor = objectiveOf(text, { origin: 'data', kind: 'symmetric', matrix }, 8);
  expect(onFactor).toBeCloseTo(objectiveOf(text, rowsOf(matrix), 8), 10);
});

it.each(SHIPPED)('%s checks 9000 features without their pairs', (name) => {
  const Sigma: Binding = { origin: 'data', kind: 'symmetric', matrix: gram(10_000, 10) };
  expect(objectiveOf(shipped(name), Sigma, 9000)).toBeGreaterThan(0);
});
