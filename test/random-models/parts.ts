/** The data, declarations and rows that several families share, each with its edits. */
import { covarianceOf, factorModel, table } from '../support/instances.js';
import { dot, eigenpairs, range, sum, supports, times } from './arithmetic.js';
import type { Dice } from './case.js';
import { excessOf, type Relation, row, type Row, type Term, type Vary } from './edits.js';

/** A covariance, perhaps singular; or a symmetric matrix of either sign. */
export function randomSigma(dice: Dice, size: number): number[][] {
  const kind = dice.pick('full', 'full', 'singular', 'indefinite', 'negative');
  const rows = covarianceOf(factorModel(dice.seed, kind === 'singular' ? 3 : 8, size));
  const mean = sum(rows.map((entries, i) => entries[i])) / size;
  const shift = { full: 0, singular: 0, indefinite: 1, negative: size }[kind]!;
  return table(size, size, (i, j) => rows[i][j] / mean - (i === j ? shift : 0));
}

/** A quadratic form on a sphere, with some entries zero or signed, is stationary only at such a vector. */
export function stationaryVectors(Sigma: number[][]): number[][] {
  return supports(Sigma.length)
    .flatMap((support) => eigenpairs(Sigma, support))
    .flatMap(({ vector }) => [vector, times(-1, vector)]);
}

/** Ways to fix loadings at 0, which leave the optimum at a stationary vector. */
export function zeroRows<Point>(name: string, size: number, of: (point: Point) => number[]): Row<Point>[] {
  const [first, second] = [1, 2].map((at) => `${name}[${at}]`);
  const spellings: [string, number[]][] = [
    [`${first} == 0`, [0]],
    [`-2 * ${second} == 0`, [1]],
    [`[i in 1..${size} where i != 2]: abs(${name}[i]) <= 0`, range(size).filter((at) => at !== 1)],
    [`square(${first}) + abs(${second}) <= 0`, [0, 1]],
    [`[i in 1..${size}]: abs(${name}[i]) <= (if i == 2 then 0 else 3)`, [1]],
  ];
  return spellings.map(([text, positions]) => ({
    text,
    excess: (point) => worst(positions, (at) => Math.abs(of(point)[at])),
  }));
}

/** An index range, and its positions from 0. */
export function indices(vary: Vary, place: string, index: string, size: number): [string, number[]] {
  const all = range(size);
  return vary<[string, number[]]>(
    place,
    [`${index} in 1..${size}`, all],
    [`${index} in 2..${size}`, all.slice(1)],
    [`${index} in 1..${size - 1}`, all.slice(0, -1)],
    [`${index} in 1..${size} where ${index} != 2`, all.filter((at) => at !== 1)],
  );
}

export const worst = (positions: number[], excess: (at: number) => number): number =>
  positions.reduce((most, at) => Math.max(most, excess(at)), 0);

export function binaries<Point>(name: string, shape: string, of: (point: Point) => number[]): Row<Point> {
  return {
    text: `var ${name}: binary[${shape}]`,
    excess: (point) => (of(point).every((mark) => mark === 0 || mark === 1) ? 0 : 1),
  };
}

/** A real vector or matrix. A bound of 0 only picks a sign, and any other may cut into the sphere. */
export function reals<Point>(
  vary: Vary,
  name: string,
  shape: string,
  of: (point: Point) => number[],
): Row<Point> {
  const free = [-Infinity, Infinity];
  const [low, high] = vary(`bounds of ${name}`, free, [-1, 1], [0, 1], [-1, 0], [-0.8, 0.8], [-1, 0.999]);
  const outside = (point: Point, from: number, to: number): number =>
    Math.max(...of(point).map((entry) => Math.max(from - entry, entry - to)));
  return {
    text: `var ${name}: real[${shape}]${low > -Infinity ? ` in [${low}, ${high}]` : ''}`,
    excess: (point) => outside(point, low, high),
    weaker: (point) => outside(point, low && -Infinity, high && Infinity),
  };
}

/** The row that fixes a vector's length, and the lengths at which an optimum can lie. */
export function length<Point>(vary: Vary, name: string, of: (point: Point) => number[]) {
  const [relation, limit] = vary<[Relation, number]>(
    `length of ${name}`,
    ['==', 1],
    ['<=', 1],
    ['==', 0.5],
    ['==', 2],
    ['<=', 1.001],
  );
  const unit = row(`norm2(${name})`, (point: Point) => Math.hypot(...of(point)), relation, limit);
  return { unit: { ...unit, isVital: true }, lengths: relation === '<=' ? [0, limit] : [limit] };
}

/** The limit on a count, which is usually `<= k`. */
export function budget<Point>(
  vary: Vary,
  text: string,
  count: (point: Point) => number,
  k: number,
): Row<Point> {
  const [relation, limit] = vary<[Relation, number]>(
    `limit on ${text}`,
    ['<=', k],
    ['<=', k + 1],
    ['<=', k - 1],
    ['<=', k + 0.5],
    ['<=', k - 0.001],
    ...(text.startsWith('card')
      ? []
      : (['==', '>='] as const).map((other): [Relation, number] => [other, k])),
  );
  return row(text, count, relation, limit);
}

/** The rows by which a marker switches off the entries of a vector. `entry` writes one of each, at the index i. */
export function link<Point>(
  vary: Vary,
  size: number,
  [entry, mark]: [string, string],
  of: (point: Point) => [entries: number[], marks: number[]],
): Row<Point> {
  const [domain, positions] = indices(vary, `range of the link to ${entry}`, 'i', size);
  type Excess = (x: number, z: number) => number;
  const off: Excess = (x, z) => (1 - z) * Math.abs(x);
  const bigM = (M: number): [string, Excess, Excess] => [
    `abs(${entry}) <= ${M} * ${mark}`,
    (x, z) => Math.abs(x) - M * z,
    off,
  ];
  const [text, excess, weaker = excess] = vary<[string, Excess, Excess?]>(
    `link to ${entry}`,
    [`${mark} == 0 => ${entry} == 0`, off],
    [`${mark} == 1 => ${entry} == 0`, (x, z) => z * Math.abs(x)],
    [`${mark} == 0 => ${entry} <= 0`, (x, z) => (1 - z) * x],
    [`${mark} == 0 => abs(${entry}) <= 0.1`, (x, z) => off(x, z) - 0.1, () => 0],
    ...[1, 5, 0.999, 0.75].map(bigM),
  );
  const over = (each: Excess) => (point: Point) => {
    const [entries, marks] = of(point);
    return worst(positions, (i) => each(entries[i], marks[i]));
  };
  return { text: `[${domain}]: ${text}`, excess: over(excess), weaker: over(weaker) };
}

/** Rows on a marker alone. Enumeration takes any of them exactly. */
export function sideRows<Point>(dice: Dice, name: string, size: number, of: (point: Point) => number[]) {
  const costs = range(size).map(() => dice.pick(0.1, 0.2, 0.3, 1, 2, -1));
  const equal = dice.pick(0.1, 2);
  const [a, b] = [0, 1].map((at) => `${name}[${at + 1}]`);
  const on = (text: string, value: (z: number[]) => number, relation: Relation, limit: number): Row<Point> =>
    row(text, (point) => value(of(point)), relation, limit);
  return [
    on(
      `dot([${costs.join(', ')}], ${name})`,
      (z) => dot(costs, z),
      dice.pick('<=', '>=', '=='),
      dice.pick(0.3, 1, 2),
    ),
    on(`${equal} * sum(${name})`, (z) => equal * sum(z), '<=', dice.pick(0.05, 0.3, 1, 4)),
    on(a, (z) => z[0], '==', dice.pick(0, 1)),
    on(`${a} + ${b}`, (z) => z[0] + z[1], dice.pick('<=', '>=', '=='), dice.pick(1, 1, 2, 0.5)),
    on(`${a} - ${b}`, (z) => z[0] - z[1], dice.pick('<=', '=='), 0),
    on(`abs(${a} - ${b})`, (z) => Math.abs(z[0] - z[1]), '<=', 0.5),
    on(`${b} - 1e9 * (1 - ${a})`, (z) => z[1] - 1e9 * (1 - z[0]), '<=', 0),
    {
      text: `${a} == 1 => ${b} == 0`,
      excess: (point: Point) => excessOf(of(point)[0] * of(point)[1], '==', 0),
    },
  ];
}

/** Prices on a marker. */
export function markerTerms<Point>(name: string, of: (point: Point) => number[]): Term<Point>[] {
  return [
    { text: `-0.3 * sum(${name})`, at: (point) => -0.3 * sum(of(point)) },
    { text: `0.5 * ${name}[1]`, at: (point) => 0.5 * of(point)[0] },
    { text: `-0.001 * ${name}[2]`, at: (point) => -0.001 * of(point)[1] },
  ];
}

/** Every way to take one point from each list, joined into one. */
export function* joined<Left, Right>(lefts: Left[], rights: Right[]): Iterable<Left & Right> {
  for (const left of lefts) for (const right of rights) yield { ...left, ...right };
}
