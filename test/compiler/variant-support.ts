/** Enumeration of the compiler's problems, and of the models that they come from. */
import { expect } from 'vitest';
import { bind } from '../../src/compiler/compile.js';
import { variablesOf, violationOf } from '../../src/compiler/flatten/rows.js';
import { compile } from '../../src/compiler/index.js';
import { denseTable } from '../../src/compiler/scalar/table.js';
import { eigenpairsOf } from '../../src/linalg/eigenpairs.js';
import type { JointProblem, SideConstraints, SparseEigenvalueProblem } from '../../src/problem/problem.js';
import { subsets } from '../support/enumeration.js';
import { gaussian, table } from '../support/instances.js';
import { bindings, read, rowsOf, shipped, type Values } from './support.js';

export const variant = (name: string, ...lines: string[]) =>
  [shipped(`variants/${name}`), 'subject to', ...lines].join('\n');

export const compiled = (text: string, values: Values) => compile(read(text), bindings(values));

export function randomMatrix(seed: number, rows: number, columns: number): number[][] {
  return table(rows, columns, gaussian(seed));
}

/** Symmetric and indefinite, with a positive diagonal. */
export function randomSigma(seed: number, size: number): number[][] {
  const noise = randomMatrix(seed, size, size);
  return table(size, size, (i, j) => (i === j ? Math.abs(noise[i][i]) : (noise[i][j] + noise[j][i]) / 2));
}

export const onesOf = (bits: readonly number[]) => bits.flatMap((bit, at) => (bit ? [at] : []));

const patterns = (size: number) =>
  Array.from({ length: 2 ** size }, (_, mask) => Array.from({ length: size }, (_, at) => (mask >> at) & 1));

/** The subsets of a list, of the sizes from `least` to `most`. */
export function within(list: readonly number[], most: number, least = 1): number[][] {
  return Array.from({ length: Math.max(0, Math.min(most, list.length) - least + 1) }, (_, extra) =>
    [...subsets(list.length, least + extra)].map((places) => places.map((at) => list[at])),
  ).flat();
}

/** From the largest eigenvalue down. */
export const spectrumOn = (rows: number[][], support: readonly number[]) =>
  eigenpairsOf(support.map((i) => support.map((j) => rows[i][j]))).reverse();

const none = { value: -Infinity, components: [] };
export const bestOf = <Item extends { value: number }>(items: Item[]) =>
  items.reduce<Item | typeof none>((best, item) => (item.value > best.value ? item : best), none);

/** The best unit vector on at most k of the features. */
export function bestComponent(rows: number[][], features: readonly number[], k: number, nonnegative = false) {
  return bestOf(
    within(features, k).flatMap((support) => {
      const [{ value, vector }] = spectrumOn(rows, support);
      const loadings = Array.from(vector, (entry) => (vector[0] < 0 ? -entry : entry));
      return nonnegative && loadings.some((entry) => entry < 0)
        ? []
        : [{ value, components: [{ support, loadings }] }];
    }),
  );
}

function markings(size: number, side?: SideConstraints): number[][] {
  const holds = (z: number[]) =>
    side!.rows.every(({ columns, values, lower, upper }) => {
      const sum = columns.reduce((total, column, at) => total + values[at] * z[column], 0);
      return lower - 1e-9 <= sum && sum <= upper + 1e-9;
    });
  return side ? patterns(side.size).filter(holds).map(onesOf) : [Array.from({ length: size }, (_, at) => at)];
}

/** The optimum of a problem as its type defines it, and components that reach it. */
export function enumerated(problem: SparseEigenvalueProblem | JointProblem) {
  const { matrix, side, nonnegative, scale, offset } = problem;
  const rows = rowsOf(matrix);
  const allowed = markings(matrix.size, side).map((marked) => ({
    marked,
    features: marked.filter((at) => at < matrix.size),
  }));
  const disjoint = ([k, ...later]: readonly number[], taken: readonly number[]) => {
    if (k === undefined) return { value: 0, components: [] };
    const choices = side
      ? allowed
          .map(({ features }) => features)
          .filter((features) => features.every((at) => !taken.includes(at)))
      : within(
          [...rows.keys()].filter((at) => !taken.includes(at)),
          k,
        );
    return bestOf(
      choices.map((marked) => {
        const [own, rest] = [
          bestComponent(rows, marked, k, nonnegative),
          disjoint(later, [...taken, ...marked]),
        ];
        const components = [...own.components.map((x) => ({ ...x, marked })), ...rest.components];
        return { value: own.value + rest.value, components };
      }),
    );
  };
  const shared = (k: number, count: number) =>
    allowed.flatMap(({ marked, features }) =>
      (count === 1
        ? [bestComponent(rows, features, k, nonnegative)]
        : within(features, k, count).map((support) => {
            const pairs = spectrumOn(rows, support).slice(0, count);
            const components = pairs.map(({ vector }) => ({ support, loadings: [...vector] }));
            return { value: pairs.reduce((sum, { value }) => sum + value, 0), components };
          })
      ).map(({ value, components }) => ({ value, components: components.map((x) => ({ ...x, marked })) })),
    );
  const { value, components } =
    problem.kind === 'sparse-eigenvalue'
      ? bestOf(shared(problem.cardinality, 1))
      : problem.supports === 'common'
        ? bestOf(shared(problem.cardinalities[0], problem.cardinalities.length))
        : disjoint(problem.cardinalities, []);
  return { value: scale * value + offset, components };
}

/**
 * The best worth of any values of a model's binaries that meet its rows on them. `worth` gets each binary variable
 * row after row, and stands for the rest of the model.
 */
export function sourceOptimum(
  text: string,
  values: Values,
  worth: (binaries: Record<string, number[]>) => number,
) {
  const { unknowns, rows } = bind(read(text), bindings(values));
  const binaries = [...unknowns].filter(([, { declaration }]) => declaration.type.base === 'binary');
  const names = binaries.map(([name]) => name);
  const shapes = binaries.map(([, { sizes }]) => [sizes[0] ?? 1, sizes[1] ?? 1]);
  const own = rows.filter(
    (row) => row.requirement !== '0 or 1' && variablesOf(row).every((name) => names.includes(name)),
  );
  let best = -Infinity;
  for (const bits of patterns(shapes.reduce((total, [m, n]) => total + m * n, 0))) {
    const parts = shapes.map(([m, n]) => bits.splice(0, m * n));
    const point = new Map(
      names.map((name, at) => [name, denseTable(shapes[at][0], shapes[at][1], Float64Array.from(parts[at]))]),
    );
    if (own.some((row) => violationOf(row, point, 1e-9) !== undefined)) continue;
    best = Math.max(best, worth(Object.fromEntries(names.map((name, at) => [name, parts[at]]))));
  }
  return best;
}

/** The model is recognised, its problem has this optimum, and the best components pass the source model's check. */
export function expectOptimum(text: string, values: Values, optimum: number) {
  const { route } = compiled(text, values);
  if (route.kind === 'infeasible') return expect(optimum).toBe(-Infinity);
  if (route.kind !== 'sparse-eigenvalue' && route.kind !== 'joint')
    return expect.fail(`${route.kind}: ${route.reason}`);
  const { value, components } = enumerated(route.problem);
  if (optimum === -Infinity) return expect(value).toBe(-Infinity);
  const sign = route.sense === 'maximize' ? 1 : -1;
  expect(sign * value).toBeCloseTo(optimum, 9);
  const { objective } = route.kind === 'joint' ? route.recover(components) : route.recover(components[0]);
  expect(objective).toBeCloseTo(optimum, 9);
}

/** The line that keeps a model from being recognised, after the kind of its route. */
export function blamed(text: string, values: Values): [string, string?] {
  const { route } = compiled(text, values);
  if (route.kind === 'unsupported') {
    const [{ span }] = route.diagnostics;
    return [route.kind, span.source.text.slice(span.start, span.end)];
  }
  const line = /\(test\.spca:(\d+):\d+\)$/.exec(route.reason)?.[1];
  return [route.kind, line && text.split('\n')[Number(line) - 1].trim()];
}

/** A Σ of 10,000 features that is never stored. */
export const WIDE = {
  origin: 'wide.csv',
  kind: 'symmetric',
  matrix: {
    kind: 'gram',
    size: 10_000,
    depth: 4,
    factor: Float64Array.from({ length: 40_000 }, gaussian(1)),
  },
} as const;
