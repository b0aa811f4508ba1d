/** The recognised models in their natural form: vectors of a given length. */
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { table } from '../support/instances.js';
import { bilinear, column, dot, norm1, range, spread, sum, supports, times, tuples } from './arithmetic.js';
import { orthogonalEigenvectors } from './arithmetic.js';
import type { Dice } from './case.js';
import { cutting, type Draft, type Family, row, type Row, type Vary } from './edits.js';
import { binaries, budget, joined, length, link, markerTerms, randomSigma, reals } from './parts.js';
import { sideRows, stationaryVectors, zeroRows } from './parts.js';

type Vector = { x: number[] };
type Marked = Vector & { z: number[] };

const card = (entries: number[]): number => entries.filter((entry) => entry !== 0).length;

/** One component, before anything makes it sparse. */
function component(vary: Vary, dice: Dice): Draft<Vector> & { p: number; k: number } {
  const p = dice.between(3, 4);
  const [k, Sigma] = [dice.between(1, p - 1), randomSigma(dice, p)];
  const { unit, lengths } = length<Vector>(vary, 'x', ({ x }) => x);
  const weights = range(p).map(() => dice.pick(0, 1, -1, 0.3, -2));
  const equation = vary<[string, number[]] | undefined>(
    'equation',
    undefined,
    ['sum(x) == 0', range(p).map(() => 1)],
    ['x[1] == x[2]', spread([1, -1], [0, 1], p)],
    [`dot([${weights.join(', ')}], x) == 0`, weights],
  );
  const plane = equation && { text: equation[0], excess: ({ x }: Vector) => Math.abs(dot(equation[1], x)) };
  const directions = (): number[][] =>
    equation
      ? supports(p)
          .flatMap((support) => orthogonalEigenvectors(Sigma, support, equation[1]))
          .flatMap((vector) => [vector, times(-1, vector)])
      : stationaryVectors(Sigma);
  return {
    p,
    k,
    parameters: [`param Sigma: symmetric[${p}]`],
    data: { Sigma },
    variables: [reals(vary, 'x', `${p}`, ({ x }) => x)],
    objective: { text: 'quad(x, Sigma)', at: ({ x }) => bilinear(x, Sigma, x) },
    rows: plane ? [unit, plane] : [unit],
    extraTerms: [
      { text: '0.5 * dot(x, x)', at: ({ x }) => 0.5 * dot(x, x) },
      { text: '-0.5 * square(x[1])', at: ({ x }) => -0.5 * x[0] ** 2, isForeign: true },
      { text: 'x[1] * x[2]', at: ({ x }) => x[0] * x[1], isForeign: true },
      { text: '0.1 * x[1]', at: ({ x }) => 0.1 * x[0], isForeign: true },
    ],
    extraRows: [
      ...zeroRows<Vector>('x', p, ({ x }) => x),
      row('x[2]', ({ x }) => x[1], '>=', 0),
      row('card(x)', ({ x }) => card(x), '<=', 1),
      row('card(x[1..2])', ({ x }) => card(x.slice(0, 2)), '<=', 1),
      ...[
        row<Vector>('norm1(x)', ({ x }) => norm1(x), '<=', Math.sqrt(k)),
        row<Vector>('norm1(x)', ({ x }) => norm1(x), '<=', 0.95 * Math.sqrt(k)),
        row<Vector>('abs(x[1])', ({ x }) => Math.abs(x[0]), '<=', dice.pick(1, 0.999, 0.5)),
        row<Vector>('square(x[2])', ({ x }) => x[1] ** 2, '<=', dice.pick(1, 0.999, 0.25)),
        row<Vector>('x[1] * x[2]', ({ x }) => x[0] * x[1], '<=', dice.pick(0.5, 0.4, 0)),
        row<Vector>('sum(x)', ({ x }) => sum(x), '==', 0.5),
      ].map(cutting),
    ],
    candidates: () => directions().flatMap((vector) => lengths.map((each) => ({ x: times(each, vector) }))),
  };
}

export const sparsePca: Family<Vector> = (vary, dice) => {
  const base = component(vary, dice);
  return { ...base, rows: [...base.rows, budget(vary, 'card(x)', ({ x }) => card(x), base.k)] };
};

function marked(vary: Vary, dice: Dice, more: (side: Row<Marked>[]) => Row<Marked>): Draft<Marked> {
  const { p, k, ...base } = component(vary, dice);
  const side = sideRows<Marked>(dice, 'z', p, ({ z }) => z);
  return {
    ...base,
    variables: [...base.variables, binaries('z', `${p}`, ({ z }) => z)],
    rows: [
      budget(vary, 'sum(z)', ({ z }) => sum(z), k),
      more(side),
      link(vary, p, ['x[i]', 'z[i]'], ({ x, z }) => [x, z]),
      ...base.rows,
    ],
    extraTerms: [...base.extraTerms, ...markerTerms<Marked>('z', ({ z }) => z)],
    extraRows: [...base.extraRows, ...side],
    candidates: () =>
      joined(
        [...base.candidates()],
        tuples(p).map((z) => ({ z })),
      ),
  };
}

export const withSideRows: Family<Marked> = (vary, dice) => marked(vary, dice, (side) => dice.pick(...side));

export const nonnegative: Family<Marked> = (vary, dice) =>
  marked(vary, dice, () =>
    vary<Row<Marked>>(
      'sign',
      row('x', ({ x }) => Math.min(...x), '>=', 0),
      row('x', ({ x }) => Math.max(...x), '<=', 0),
      row('x[1..2]', ({ x }) => Math.min(x[0], x[1]), '>=', 0),
      cutting(row('x', ({ x }) => Math.min(...x), '>=', 0.01)),
      cutting(row('x', ({ x }) => Math.min(...x), '>=', -0.01)),
    ),
  );

type Sides = Marked & { y: number[]; w: number[] };

export const rectangular: Family<Sides> = (vary, dice) => {
  const [m, n] = [dice.between(2, 3), dice.between(2, 3)];
  const A = table(m, n, dice.normal);
  const [left, right] = [length<Sides>(vary, 'x', ({ x }) => x), length<Sides>(vary, 'y', ({ y }) => y)];
  // With a sign on the entries any singular pair can be the best, and so can a pair on which A has no positive entry.
  const pairs = (rows: number[], columns: number[]) => {
    const parts = new SingularValueDecomposition(new Matrix(A).selection(rows, columns), {
      autoTranspose: true,
    });
    return range(Math.min(rows.length, columns.length)).flatMap((at) =>
      tuples(2, [-1, 1]).map(([first, second]) => ({
        x: times(first * left.lengths.at(-1)!, spread(parts.leftSingularVectors.getColumn(at), rows, m)),
        y: times(
          second * right.lengths.at(-1)!,
          spread(parts.rightSingularVectors.getColumn(at), columns, n),
        ),
      })),
    );
  };
  const shrunk = ({ x, y }: Pick<Sides, 'x' | 'y'>) => [
    { x, y },
    ...(left.lengths.includes(0) ? [{ x: times(0, x), y }] : []),
    ...(right.lengths.includes(0) ? [{ x, y: times(0, y) }] : []),
  ];
  return {
    parameters: [`param A: real[${m}, ${n}]`],
    data: { A },
    variables: [
      reals(vary, 'x', `${m}`, ({ x }) => x),
      reals(vary, 'y', `${n}`, ({ y }) => y),
      binaries('w', `${m}`, ({ w }) => w),
      binaries('z', `${n}`, ({ z }) => z),
    ],
    objective: { text: "x' * A * y", at: ({ x, y }) => bilinear(x, A, y) },
    rows: [
      budget(vary, 'sum(w)', ({ w }) => sum(w), dice.between(1, 2)),
      budget(vary, 'sum(z)', ({ z }) => sum(z), dice.between(1, 2)),
      link(vary, m, ['x[i]', 'w[i]'], ({ x, w }) => [x, w]),
      link(vary, n, ['y[i]', 'z[i]'], ({ y, z }) => [y, z]),
      left.unit,
      right.unit,
    ],
    extraTerms: [
      ...markerTerms<Sides>('w', ({ w }) => w),
      { text: 'x[1] * y[2]', at: ({ x, y }) => x[0] * y[1], isForeign: true },
      { text: 'square(x[1])', at: ({ x }) => x[0] ** 2, isForeign: true },
    ],
    extraRows: [
      ...sideRows<Sides>(dice, 'z', n, ({ z }) => z),
      row('w[1] + z[1]', ({ w, z }) => w[0] + z[0], dice.pick('<=', '=='), 1),
      row('sum(w) + sum(z)', ({ w, z }) => sum(w) + sum(z), '<=', dice.between(1, 3)),
      row('card(y)', ({ y }) => card(y), '<=', 1),
      ...zeroRows<Sides>('x', m, ({ x }) => x),
    ],
    candidates: () =>
      joined(
        supports(m).flatMap((rows) => supports(n).flatMap((columns) => pairs(rows, columns).flatMap(shrunk))),
        tuples(m).flatMap((w) => tuples(n).map((z) => ({ w, z }))),
      ),
  };
};

type Columns = { W: number[][]; z: number[][] };

export const disjointSupport: Family<Columns> = (vary, dice) => {
  const p = 3;
  const [k, Sigma] = [dice.between(1, 2), randomSigma(dice, p)];
  const units = [0, 1].map((t) => length<Columns>(vary, `W[:, ${t + 1}]`, ({ W }) => column(W, t)));
  const variance = (W: number[][], t: number): number => bilinear(column(W, t), Sigma, column(W, t));
  const sideBySide = (lefts: number[][], rights: number[][]): number[][][] =>
    lefts.flatMap((left) => rights.map((right) => left.map((entry, i) => [entry, right[i]])));
  const shares = ({ z }: Columns): number[] => z.map(sum);
  const overlap = (domain: string, relation: string, excess: (shares: number[]) => number): Row<Columns> => ({
    text: `[i in ${domain}]: sum(z[i, :]) ${relation}`,
    excess: (point) => excess(shares(point)),
  });
  return {
    parameters: [`param Sigma: symmetric[${p}]`],
    data: { Sigma },
    variables: [
      reals(vary, 'W', `${p}, 2`, ({ W }) => W.flat()),
      binaries('z', `${p}, 2`, ({ z }) => z.flat()),
    ],
    objective: {
      text: 'sum(quad(W[:, t], Sigma) for t in 1..2)',
      at: ({ W }) => variance(W, 0) + variance(W, 1),
    },
    rows: [
      vary(
        'disjointness',
        overlap('1..3', '<= 1', (each) => Math.max(...each) - 1),
        overlap('1..3', '<= 2', (each) => Math.max(...each) - 2),
        overlap('1..3', '<= 1.5', (each) => Math.max(...each) - 1.5),
        overlap('2..3', '<= 1', (each) => Math.max(...each.slice(1)) - 1),
        overlap('1..3', '>= 1', (each) => 1 - Math.min(...each)),
        overlap('1..3', '== 1', (each) => norm1(each.map((share) => share - 1))),
      ),
      ...[0, 1].flatMap((t) => [
        budget<Columns>(vary, `sum(z[:, ${t + 1}])`, ({ z }) => sum(column(z, t)), k),
        link<Columns>(vary, p, [`W[i, ${t + 1}]`, `z[i, ${t + 1}]`], ({ W, z }) => [
          column(W, t),
          column(z, t),
        ]),
        units[t].unit,
      ]),
    ],
    extraTerms: [
      { text: 'quad(W[:, 1], Sigma)', at: ({ W }) => variance(W, 0) },
      { text: '-0.3 * sum(z)', at: ({ z }) => -0.3 * sum(z.flat()) },
    ],
    extraRows: [
      row('z[1, 1]', ({ z }) => z[0][0], '==', dice.pick(0, 1)),
      row('sum(z[2, :])', ({ z }) => sum(z[1]), '==', dice.pick(0, 1)),
      row('sum(z)', ({ z }) => sum(z.flat()), '<=', dice.pick(1, 2)),
      row('z[1, 1] + z[2, 2]', ({ z }) => z[0][0] + z[1][1], '<=', 1),
      row('W[:, 1]', ({ W }) => Math.min(...column(W, 0)), '>=', 0),
      row('W[1, 2]', ({ W }) => W[0][1], '==', 0),
      cutting(row("W[:, 1]' * W[:, 2]", ({ W }) => dot(column(W, 0), column(W, 1)), '==', 0)),
    ],
    candidates: () => {
      const [first, second] = units.map(({ lengths }) =>
        stationaryVectors(Sigma).flatMap((vector) => lengths.map((each) => times(each, vector))),
      );
      return joined(
        sideBySide(first, second).map((W) => ({ W })),
        sideBySide(tuples(p), tuples(p)).map((z) => ({ z })),
      );
    },
  };
};
