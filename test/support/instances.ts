import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { standardize } from '../../src/linalg/standardize.js';

/** Seeded standard normal numbers. */
export function gaussian(seed) {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  for (let skip = 0; skip < 4; skip++) uniform();
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

/** Observations of noise plus a few common factors. */
export function factorModel(seed, count, size, factors = 2) {
  const normal = gaussian(seed);
  const loadings = table(factors, size, normal);
  const scores = table(count, factors, normal);
  return table(count, size, (i, j) =>
    scores[i].reduce((sum, score, t) => sum + score * loadings[t][j], normal()),
  );
}

export const denseOf = (rows) => ({
  kind: 'dense',
  size: rows.length,
  entries: Float64Array.from(rows.flat()),
});

export const gramOf = (observations, scale = 'covariance') =>
  standardize(Float64Array.from(new Matrix(observations).transpose().to1DArray()), observations.length, scale)
    .matrix;

/** The covariance by ml-matrix, made exactly symmetric. */
export function covarianceOf(observations) {
  const centered = new Matrix(observations).center('column');
  const product = centered
    .transpose()
    .mmul(centered)
    .div(observations.length - 1);
  return table(product.rows, product.rows, (i, j) => product.get(Math.min(i, j), Math.max(i, j)));
}

const observationKinds = {
  factors: (seed, size) => factorModel(seed, 12, size),
  noise: (seed, size) => factorModel(seed, 30, size, 0),
  wide: (seed, size) => factorModel(seed, 3, size),
  rankOne: (seed, size) => factorModel(seed, 2, size),
  duplicates: (seed, size) =>
    factorModel(seed, 9, size).map((row) => row.map((_, j) => row[j % 3] * (j % 2 ? -1 : 1))),
  zeroColumns: (seed, size) =>
    factorModel(seed, 9, size).map((row) => row.map((cell, j) => (j % 3 === 1 ? 0 : cell))),
  unequal: (seed, size) =>
    factorModel(seed, 9, size).map((row) => row.map((cell, j) => cell * 10 ** (-4 * (j % 4)))),
};

const symmetric = (size, entry) => {
  const upper = table(size, size, entry);
  return table(size, size, (i, j) => upper[Math.min(i, j)][Math.max(i, j)]);
};

const matrixKinds = {
  indefinite: (normal, size) => symmetric(size, normal),
  ties: (normal, size) => symmetric(size, (i, j) => (i === j ? 1 : Math.round(normal()) / 2)),
  hollow: (normal, size) => symmetric(size, (i, j) => ((i + j) % 2 ? normal() : 0)),
  negative: (normal, size) => symmetric(size, (i, j) => normal() - (i === j ? 20 : 0)),
  diagonal: (normal, size) => symmetric(size, (i, j) => (i === j ? Math.abs(normal()) : 0)),
};

/** Small problems of awkward kinds: `matrix` for the engine, and the same as `rows` for enumeration. */
export const smallInstances = fc
  .record({
    kind: fc.constantFrom(...Object.keys(observationKinds), ...Object.keys(matrixKinds)),
    seed: fc.nat(),
    size: fc.oneof(fc.integer({ min: 1, max: 10 }), fc.integer({ min: 8, max: 10 })),
    budget: fc.oneof(
      fc.constantFrom(0, 1),
      fc.noBias(fc.integer({ min: 2, max: 8 })).map((tenths) => tenths / 10),
      fc.constant(0.45),
    ),
    scale: fc.constantFrom(1, 1e-12, 1e12, 1e-200, 1e200),
    stored: fc.boolean(),
  })
  .map(({ kind, seed, size, budget, scale, stored }) => {
    const cardinality = Math.max(1, Math.round(budget * size));
    if (kind in matrixKinds) {
      const rows = matrixKinds[kind](gaussian(seed), size).map((row) => row.map((entry) => entry * scale));
      return { kind, cardinality, rows, matrix: denseOf(rows) };
    }
    const observations = observationKinds[kind](seed, size).map((row) =>
      row.map((cell) => cell * Math.sqrt(scale)),
    );
    const rows = covarianceOf(observations);
    return { kind, cardinality, rows, matrix: stored ? denseOf(rows) : gramOf(observations) };
  });
