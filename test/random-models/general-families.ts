/** Mixed-integer linear and conic models that have nothing to do with sparse PCA. */
import { Matrix, solve as leastSquares } from 'ml-matrix';
import { subsets } from '../support/enumeration.js';
import { table } from '../support/instances.js';
import { randomModel, type Spread } from '../support/random-models.js';
import { dot, eigenpairs, range, sum, trace, tuples } from './arithmetic.js';
import { type Case, type Dice, ROW_TOLERANCE } from './case.js';
import { excessOf, type Relation } from './edits.js';
import { randomSigma } from './parts.js';

type General = (dice: Dice) => Omit<Case, 'family'>;

const list = (entries: number[]): string => `[${entries.join(', ')}]`;
const isWithin = (n: number[], reach: number): boolean =>
  n.every((entry) => Number.isInteger(entry) && Math.abs(entry) <= reach);

/** Any mixture of the language's functions, in any units. Enumeration is exact where it has only integers. */
export const composed: General = (dice) => {
  const spread = dice.pick<Spread>({}, {}, { columns: 9 }, { rows: 9, objective: 9 }, { switches: 10 });
  const { best, isExact, ...model } = randomModel(dice.seed, spread);
  return { ...model, least: best, most: isExact ? best : Infinity };
};

/** Two free reals and two integers. For each choice of the integers, the optimum is at a vertex of a polygon. */
export const linear: General = (dice) => {
  const coefficients = (): number[] => range(4).map(() => dice.between(-3, 3));
  const costs = coefficients();
  const rows = range(dice.between(2, 5)).map(() => ({
    weights: coefficients(),
    relation: dice.pick<Relation>('<=', '<=', '<=', '>=', '>=', '=='),
    limit: dice.between(-8, 8) / 2,
  }));
  const score = (point: number[], tolerance: number): number =>
    rows.every(({ weights, relation, limit }) => excessOf(dot(weights, point), relation, limit) <= tolerance)
      ? dot(costs, point)
      : -Infinity;
  const bestAt = (n: number[], reach: number): number => {
    const lines = [
      ...rows.map(({ weights: [a, b, ...rest], limit }) => [a, b, limit - dot(rest, n)]),
      ...[-reach, reach].flatMap((side) => [
        [1, 0, side],
        [0, 1, side],
      ]),
    ];
    const vertices = [...subsets(lines.length, 2)].map((pair) => {
      const [[a, b, e], [c, d, f]] = pair.map((at) => lines[at]);
      return [(e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)];
    });
    return Math.max(
      ...vertices.filter((x) => x.every(Number.isFinite)).map((x) => score([...x, ...n], 1e-9)),
    );
  };
  // By Cramer's rule no vertex is further out than 100, so only a ray gains from a wider box.
  const [near, far] = [1e3, 2e3].map((reach) =>
    Math.max(...tuples(2, [-2, -1, 0, 1, 2]).map((n) => bestAt(n, reach))),
  );
  const best = far > near + 1e-6 ? Infinity : near;
  const text = [
    'var x: real[2]',
    'var n: integer[2] in [-2, 2]',
    `maximize dot(${list(costs)}, [x, n])`,
    'subject to',
    ...rows.map(({ weights, relation, limit }) => `  dot(${list(weights)}, [x, n]) ${relation} ${limit}`),
  ].join('\n');
  const scoreOf = ({ x, n }: Record<string, number[]>): number =>
    isWithin(n, 2) ? score([...x, ...n], ROW_TOLERANCE * Math.max(1, ...x.map(Math.abs))) : -Infinity;
  return { text, data: {}, factor: 1, least: best, most: best, scoreOf };
};

/** Integers set the centre and radius of a ball, and the trace of a matrix. Both have a closed-form optimum. */
export const conic: General = (dice) => {
  const [costs, prices, growth] = table(3, 2, () => dice.between(-3, 3));
  const [radius, Sigma] = [dice.between(-3, 3) + 0.5, randomSigma(dice, 3)];
  const radiusAt = (n: number[]): number => radius + dot(growth, n);
  const top = eigenpairs(Sigma).at(-1)!.value;
  const values = tuples(2, [-1, 0, 1]).map((n) =>
    radiusAt(n) < 0
      ? -Infinity
      : dot(costs, n) + radiusAt(n) * Math.hypot(...costs) + (1.5 + n[0]) * top + dot(prices, n),
  );
  const text = [
    'param Sigma: symmetric[3]',
    'var x: real[2]',
    'var X: psd[3]',
    'var n: integer[2] in [-1, 1]',
    `maximize dot(${list(costs)}, x) + dot(Sigma, X) + dot(${list(prices)}, n)`,
    'subject to',
    `  norm2(x - n) <= ${radius} + dot(${list(growth)}, n)`,
    '  trace(X) == 1.5 + n[1]',
  ].join('\n');
  const scoreOf = ({ x, X, n }: { x: number[]; X: number[][]; n: number[] }): number => {
    const distance = Math.hypot(x[0] - n[0], x[1] - n[1]);
    const excess = Math.max(distance - radiusAt(n), Math.abs(trace(X) - 1.5 - n[0]), -eigenpairs(X)[0].value);
    const value = dot(costs, x) + dot(Sigma.flat(), X.flat()) + dot(prices, n);
    return isWithin(n, 1) && excess <= ROW_TOLERANCE ? value : -Infinity;
  };
  const best = Math.max(...values);
  return { text, data: { Sigma }, factor: 1, least: best, most: best, scoreOf };
};

/** Ridge regression on the best k columns. The penalty keeps every solution well inside the bounds. */
export const regression: General = (dice) => {
  const [A, y, k] = [table(5, 3, dice.normal), table(5, 1, dice.normal), dice.between(1, 2)];
  const loss = (rows: number[][], x: number[]): number =>
    sum(rows.map((entries, i) => (dot(entries, x) - y[i][0]) ** 2)) + dot(x, x);
  const losses = [...subsets(3, k)].map((support) => {
    const part = new Matrix(A).subMatrixColumn(support);
    const normal = part.transpose().mmul(part).add(Matrix.eye(k));
    return loss(part.to2DArray(), leastSquares(normal, part.transpose().mmul(y)).to1DArray());
  });
  const squares = dice.pick('square(norm2(A * x - y))', "quad(x, A' * A) - 2 * dot(A * x, y) + dot(y, y)");
  const text = [
    'param A: real[5, 3]',
    'param y: real[5]',
    `var x: real[3] in [-10, ${dice.pick(10, 1000)}]`,
    `minimize ${squares} + dot(x, x)`,
    'subject to',
    `  card(x) <= ${k}`,
  ].join('\n');
  const scoreOf = ({ x }: Record<string, number[]>): number =>
    x.filter((entry) => entry !== 0).length <= k ? -loss(A, x) : -Infinity;
  const best = -Math.min(...losses);
  return { text, data: { A, y }, factor: -1, least: best, most: best, scoreOf };
};
