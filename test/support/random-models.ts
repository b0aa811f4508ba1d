/** Small random convex models, each with an evaluator that shares nothing with the compiler. */
import { largestEigenvalue } from './enumeration.js';
import { covarianceOf, factorModel, gaussian, table } from './instances.js';

/** A model's text, and its value at a point: three entries of x, two of n, four of z. */
interface Formula {
  readonly text: string;
  readonly at: (point: number[]) => number;
}

/** Up to this many powers of ten on each continuous variable, each row and the objective. None moves the optimum. */
export interface Spread {
  readonly columns?: number;
  readonly rows?: number;
  readonly objective?: number;
  /** A loose big-M. */
  readonly switches?: number;
}

export interface RandomModel {
  readonly text: string;
  readonly data: Record<string, number[][]>;
  /** The model's objective times this is the score, which is maximised. */
  readonly factor: number;
  /** The best score on a grid, which is the optimum where `isExact`; −Infinity if no point there is feasible. */
  readonly best: number;
  readonly isExact: boolean;
  /** The score of an answer; −Infinity if it breaks a constraint. */
  readonly scoreOf: (variables: Record<string, unknown>) => number;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export function randomModel(seed: number, spread: Spread = {}): RandomModel {
  const [normal, other] = [gaussian(seed), gaussian(seed + 1)];
  const between = (low: number, high: number, source = normal): number =>
    low + (Math.floor(1e6 * Math.abs(source())) % (high - low + 1));
  const pick = <Item>(...items: Item[]): Item => items[between(0, items.length - 1)];
  const power = (most = 0): number => Number(`1e${between(-most, most, other)}`);

  const kind = pick('continuous', 'mixed', 'mixed', 'integer');
  const isBoxed = between(0, 2) > 0;
  const isLinear = between(0, 3) === 0;
  const units = [0, 1, 2].map(() => power(spread.columns));
  const names = [
    ...units.map((unit, at) => (unit === 1 ? `x${at + 1}` : `(x${at + 1} / ${unit})`)),
    ...['n[1]', 'n[2]', 'z[1]', 'z[2]', 'z[3]', 'z[4]'],
  ];
  const used = names.flatMap((_, at) => (kind === (at < 3 ? 'integer' : 'continuous') ? [] : [at]));
  const data = Object.fromEntries(
    ['S', 'T'].map((name, at) => [name, covarianceOf(factorModel(seed + at, 6, 4))]),
  );

  const affine = (): Formula => {
    const terms = table(1, between(1, 3), () => [pick(...used), pick(-3, -2, -1, -0.5, 0.5, 1, 2, 3)])[0];
    const constant = between(-2, 2);
    return {
      text: `(${terms.map(([at, weight]) => `${weight} * ${names[at]}`).join(' + ')} + ${constant})`,
      at: (point) => constant + sum(terms.map(([at, weight]) => weight * point[at])),
    };
  };
  const over = (write: (...texts: string[]) => string, value: (...values: number[]) => number): Formula => {
    const parts = table(1, write.length, affine)[0];
    return {
      text: write(...parts.map(({ text }) => text)),
      at: (point) => value(...parts.map(({ at }) => at(point))),
    };
  };
  const eigenvalue = (a: number, b: number, c: number): number => (a + c) / 2 + Math.hypot((a - c) / 2, b);
  const root = (a: number): number => (a < -1e-5 ? -Infinity : Math.sqrt(Math.max(a, 0)));
  const spectral = (name: string): Formula => ({
    text: `(3 - sparse_eig(${name}, z))`,
    at: (point) => {
      const support = [0, 1, 2, 3].filter((at) => point[5 + at] === 1);
      return support.length === 0 ? Infinity : 3 - largestEigenvalue(data[name], support);
    },
  });
  // prettier-ignore
  const convex = (): Formula => pick(
    affine,
    () => over((a) => `abs(${a})`, Math.abs),
    () => over((a, b) => `max(${a}, ${b})`, Math.max),
    () => over((a, b) => `-min(${a}, ${b})`, (a, b) => -Math.min(a, b)),
    () => over((a, b) => `norm1([${a}, ${b}])`, (a, b) => Math.abs(a) + Math.abs(b)),
    ...(isLinear ? [affine, affine] : [
      () => over((a) => `square(${a})`, (a) => a * a),
      () => over((a, b) => `norm2([${a}, ${b}])`, Math.hypot),
      () => over((a, b, c) => `norm2([${a}, ${b}, ${c}])`, Math.hypot),
      () => over((a, b, c) => `sum(square([${a}, ${b}, ${c}]))`, (a, b, c) => a * a + b * b + c * c),
      () => over((a) => `-sqrt(${a} + 2.25)`, (a) => -root(a + 2.25)),
      () => over((a, b, c) => `lambda_max([[${a}, ${b}], [${b}, ${c}]])`, eigenvalue),
      ...(kind === 'continuous' ? [] : [() => spectral('S'), () => spectral('T')]),
    ]),
  )();
  const total = (): Formula => {
    const parts = [pick(convex, affine)(), ...table(1, between(0, 1), convex)[0]];
    return {
      text: parts.map(({ text }) => text).join(' + '),
      at: (point) => sum(parts.map(({ at }) => at(point))),
    };
  };

  // Each relation's value is its excess.
  const inequality = (weight: number): Formula => {
    const [{ text, at }, limit] = [total(), between(-1, 6)];
    return { text: `${weight} * (${text}) <= ${weight} * ${limit}`, at: (point) => at(point) - limit };
  };
  const bigM = (weight: number): Formula => {
    const [{ text, at }, marker] = [over((a) => `abs(${a})`, Math.abs), between(5, 8)];
    const large = 100 * 10 ** between(0, spread.switches ?? 0, other);
    return {
      text: `${weight} * ${text} <= ${weight} * (0.5 + ${large} * (1 - ${names[marker]}))`,
      at: (point) => (point[marker] === 1 ? at(point) - 0.5 : 0),
    };
  };
  const cardinality = (): Formula => {
    const [chosen, limit] = [used.slice(0, 3), between(0, 2)];
    return {
      text: `card([${chosen.map((at) => names[at]).join(', ')}]) <= ${limit}`,
      at: (point) => chosen.filter((at) => Math.abs(point[at]) > 1e-5).length - limit,
    };
  };
  // prettier-ignore
  const relation = (weight: number): Formula => pick(
    inequality, inequality, inequality,
    () => over((a) => `${weight} * ${a} == 0`, Math.abs),
    ...(isBoxed ? [cardinality] : []),
    ...(isBoxed && kind !== 'continuous' ? [bigM] : []),
    ...(isLinear ? [] : [
      () => over((a, b, c) => `${weight} * [[${a} + 2, ${b}], [${b}, ${c} + 2]] >> 0`, (a, b, c) => eigenvalue(-a - 2, b, -c - 2)),
    ]),
  )(weight);
  const constraints = table(1, between(1, 4), (): Formula => {
    const { text, at } = relation(power(spread.rows));
    const lazy = pick('', '', 'lazy ');
    if (!isBoxed || kind === 'continuous' || between(0, 2) > 0) return { text: lazy + text, at };
    const [marker, value] = [between(5, 8), between(0, 1)];
    return {
      text: `${lazy}${names[marker]} == ${value} => ${text}`,
      at: (point) => (point[marker] === value ? at(point) : 0),
    };
  })[0];
  const cost = between(0, 11) === 0 ? undefined : total();
  const factor = pick(-1, 1) / power(spread.objective);

  const score = (point: number[], tolerance: number): number =>
    constraints.every(({ at }) => at(point) <= tolerance) ? -(cost?.at(point) ?? 0) : -Infinity;
  const bestFrom = (point: number[]): number => {
    const at = point.length;
    if (at === names.length) return score(point, 1e-12);
    const values = !used.includes(at) ? [0] : at < 3 ? [-2, 0, 0.5, 2] : at < 5 ? [-2, -1, 0, 1, 2] : [0, 1];
    return Math.max(...values.map((value) => bestFrom([...point, value])));
  };
  const within = (reach: number): string => (isBoxed ? ` in [${-reach}, ${reach}]` : '');
  const lines = [
    'param S: symmetric[4]',
    'param T: symmetric[4]',
    ...(kind === 'integer' ? [] : units.map((unit, at) => `var x${at + 1}: real${within(2 * unit)}`)),
    ...(kind === 'continuous' ? [] : [`var n: integer[2]${within(2)}`, 'var z: binary[4]']),
    ...(cost ? [`${factor > 0 ? 'maximize' : 'minimize'} ${-1 / factor} * (${cost.text})`] : []),
    'subject to',
    ...constraints.map(({ text }) => text),
  ];
  return {
    text: lines.join('\n'),
    data,
    factor,
    best: bestFrom([]),
    isExact: kind === 'integer' && isBoxed,
    scoreOf: ({ n = [0, 0], z = [0, 0, 0, 0], ...x }) =>
      score(
        [
          ...units.map((unit, at) => Number(x[`x${at + 1}`] ?? 0) / unit),
          ...(n as number[]),
          ...(z as number[]),
        ],
        1e-4,
      ),
  };
}
