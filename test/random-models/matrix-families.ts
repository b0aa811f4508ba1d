/** The recognised models in a matrix variable, and the master problem of Algorithm 1. */
import { largestEigenvalue } from '../support/enumeration.js';
import { table } from '../support/instances.js';
import { dot, eigenpairs, norm1, range, sum, supports, trace, tuples } from './arithmetic.js';
import type { Dice } from './case.js';
import { cutting, type Draft, type Family, type Relation, row, type Row, type Vary } from './edits.js';
import { binaries, budget, indices, joined, markerTerms, randomSigma, sideRows, worst } from './parts.js';

type Lifted = { X: number[][]; z: number[] };

/** With a given trace and eigenvalues from 0 to `cap`, ⟨Σ, X⟩ is extreme where X fills Σ's eigenvectors in order. */
function fillings(Sigma: number[][], total: number, cap: number): number[][][] {
  const size = Sigma.length;
  const filled = (vectors: number[][]): number[][] => {
    const weights = vectors.map((_, at) => Math.max(0, Math.min(cap, total - at * cap)));
    return table(size, size, (i, j) => sum(vectors.map((vector, at) => weights[at] * vector[i] * vector[j])));
  };
  return supports(size).flatMap((support) => {
    const vectors = eigenpairs(Sigma, support).map(({ vector }) => vector);
    return [filled(vectors), filled(vectors.toReversed())];
  });
}

/** What the three models share. Their X has the trace `rank`, and where `cap` is given no eigenvalue above it. */
function lifted(
  vary: Vary,
  dice: Dice,
  rank: number,
  cap?: number,
): Draft<Lifted> & { p: number; k: number } {
  const p = dice.between(3, 4);
  const [k, Sigma] = [dice.between(rank, p - 1), randomSigma(dice, p)];
  const [relation, total] = vary<[Relation, number]>(
    'trace',
    ['==', rank],
    ['<=', rank],
    ['>=', rank],
    ['==', rank + 1],
    ['==', rank - 0.5],
    ['==', rank + 0.001],
  );
  const isSemidefinite = vary('type of X', true, false);
  const totals = relation === '==' ? [total] : range(total + 1);
  return {
    p,
    k,
    parameters: [`param Sigma: symmetric[${p}]`],
    data: { Sigma },
    variables: [
      {
        text: `var X: ${isSemidefinite ? 'psd' : 'symmetric'}[${p}]`,
        excess: ({ X }) => (isSemidefinite ? -eigenpairs(X)[0].value : 0),
        weaker: () => 0,
      },
      binaries('z', `${p}`, ({ z }) => z),
    ],
    objective: { text: 'dot(Sigma, X)', at: ({ X }) => dot(Sigma.flat(), X.flat()) },
    rows: [
      budget(vary, 'sum(z)', ({ z }) => sum(z), k),
      { ...row<Lifted>('trace(X)', ({ X }) => trace(X), relation, total), isVital: true },
    ],
    extraTerms: [
      ...markerTerms<Lifted>('z', ({ z }) => z),
      { text: '0.5 * trace(X)', at: ({ X }) => 0.5 * trace(X) },
      { text: 'X[1, 2]', at: ({ X }) => X[0][1], isForeign: true },
      { text: '-0.1 * norm1(X)', at: ({ X }) => -0.1 * norm1(X.flat()), isForeign: true },
    ],
    extraRows: [
      ...sideRows<Lifted>(dice, 'z', p, ({ z }) => z),
      row('X[1, 1]', ({ X }) => X[0][0], '==', 0),
      ...[
        row<Lifted>('X', ({ X }) => Math.min(...X.flat()), '>=', 0),
        row<Lifted>('X[1, 1]', ({ X }) => X[0][0], '<=', dice.pick(1, 0.999, 0.4)),
        row<Lifted>('X[2, 2]', ({ X }) => X[1][1], '>=', dice.pick(0, 0.1)),
        row<Lifted>('X[1, 2]', ({ X }) => X[0][1], dice.pick('<=', '>='), dice.pick(0.5, 0.3, 0, -0.5)),
        row<Lifted>('X[1, 1] - z[2]', ({ X, z }) => X[0][0] - z[1], '<=', 0),
        row<Lifted>('norm1(X)', ({ X }) => norm1(X.flat()), '<=', dice.pick(k, 0.9 * k)),
        row<Lifted>('norm2(X)', ({ X }) => Math.hypot(...X.flat()), '<=', dice.pick(1, 0.9)),
        row<Lifted>('lambda_max(X)', ({ X }) => largestEigenvalue(X), '<=', dice.pick(1, 0.75)),
      ].map(cutting),
    ],
    candidates: () =>
      joined(
        totals.flatMap((each) => fillings(Sigma, each, cap ?? each)).map((X) => ({ X })),
        tuples(p).map((z) => ({ z })),
      ),
    isOpen: !isSemidefinite || relation === '>=',
  };
}

/** Rows that hold one row of X to z[i] each. All that the upper bound takes from them is the support. */
function linking(
  [domain, positions]: [string, number[]],
  text: string,
  excess: (entries: number[], i: number, mark: number) => number,
): Row<Lifted> {
  return {
    text: `[${domain}${text}`,
    excess: ({ X, z }) => worst(positions, (i) => excess(X[i], i, z[i])),
    weaker: ({ X, z }) => worst(positions, (i) => (1 - z[i]) * X[i][i]),
  };
}

function entryLinks(vary: Vary, p: number): Row<Lifted> {
  const [on, off] = vary('M', [1, 0.5], [0.999, 0.5], [0.7, 0.5], [1, 0.499], [1, 0.3], [1, 0], [2, 1]);
  const [domain, positions] = indices(vary, 'range of the links', 'i', p);
  return linking(
    [`j in 1..${p}, ${domain}`, positions],
    `]: abs(X[i, j]) <= (if i == j then ${on} else ${off}) * z[i]`,
    (entries, i, mark) => worst(range(p), (j) => Math.abs(entries[j]) - (i === j ? on : off) * mark),
  );
}

export const misdo: Family<Lifted> = (vary, dice) => {
  const { p, k, ...base } = lifted(vary, dice, 1);
  const limit = vary('limit on the rows', Math.sqrt(k), 0.999, 1, (1 + Math.sqrt(k)) / 2.1, k + 1);
  const rowSums = linking(
    indices(vary, 'range of the rows', 'i', p),
    `]: sum(abs(X[i, j]) for j in 1..${p}) <= ${limit} * z[i]`,
    (entries, _, mark) => norm1(entries) - limit * mark,
  );
  return { ...base, rows: [...base.rows, entryLinks(vary, p), rowSums] };
};

export const commonSupport: Family<Lifted> = (vary, dice) => {
  const cap = vary('cap', 1, 0.999, 0.75, 2);
  const { p, ...base } = lifted(vary, dice, 2, cap);
  const capped: Row<Lifted> = {
    text: `X << ${cap} * eye(${p})`,
    excess: ({ X }) => largestEigenvalue(X) - cap,
    weaker: () => 0,
    isVital: true,
  };
  return { ...base, rows: [...base.rows, entryLinks(vary, p), capped] };
};

/** A relaxation, so the candidates bound it from one side only, and the back ends must settle the rest. */
export const strongRows: Family<Lifted> = (vary, dice) => {
  const { p, k, ...base } = lifted(
    (place, usual, ...others) => (place === 'type of X' ? others[0] : vary(place, usual, ...others)),
    dice,
    1,
  );
  const [low, high] = vary('bounds of z', [0, 1], [0, 0.9], [0.1, 1], [0, 2]);
  const weight = vary('weight of the cones', 1, 0.999, 0.8, 2);
  const cones = linking(
    indices(vary, 'range of the cones', 'i', p),
    `]: sum(square(X[i, j]) for j in 1..${p}) <= ${weight} * X[i, i] * z[i]`,
    (entries, i, mark) => dot(entries, entries) - weight * entries[i] * mark,
  );
  const marker: Row<Lifted> = {
    text: `var z: real[${p}] in [${low}, ${high}]`,
    excess: ({ z }) => Math.max(low - Math.min(...z), Math.max(...z) - high),
  };
  return {
    ...base,
    variables: [base.variables[0], marker],
    rows: [
      ...base.rows,
      row('diag(X)', ({ X }) => Math.min(...X.map((entries, i) => entries[i])), '>=', 0),
      cones,
      row(
        'norm1(X)',
        ({ X }) => norm1(X.flat()),
        '<=',
        vary('limit on norm1(X)', k, k + 1, k + 0.5, k - 0.1),
      ),
    ],
    extraRows: base.extraRows.filter(({ text }) => !text.includes('=>')),
    isOpen: true,
  };
};

type Master = { theta: number; z: number[] };

export const outerApproximation: Family<Master> = (vary, dice) => {
  const p = dice.between(3, 5);
  const [k, Sigma] = [dice.between(1, p - 1), randomSigma(dice, p)];
  const levels = new Map(supports(p).map((support) => [support.join(), largestEigenvalue(Sigma, support)]));
  const levelAt = (z: number[]): number =>
    levels.get(
      range(p)
        .filter((i) => z[i] === 1)
        .join(),
    ) ?? -Infinity;
  const [weight, shift] = vary('spectral row', [1, 0], [2, 0], [0.999, 0], [1, 0.5], [1, -1]);
  // Without the lower bound a model that pushes theta down is unbounded, which the candidates cannot show.
  const [low, high] = vary('bounds of theta', [-20, Infinity], [0, Infinity], [-20, 1.2], [1.5, 20]);
  const limit = dice.pick(-1, 0.5, 1.5);
  return {
    parameters: [`param Sigma: symmetric[${p}]`],
    data: { Sigma },
    variables: [
      {
        text: `var theta: real in [${low}, ${high < Infinity ? high : 'inf'}]`,
        excess: ({ theta }) => Math.max(low - theta, theta - high),
      },
      binaries('z', `${p}`, ({ z }) => z),
    ],
    objective: { text: 'theta', at: ({ theta }) => theta },
    rows: [
      budget(vary, 'sum(z)', ({ z }) => sum(z), k),
      {
        text: `${vary('laziness', 'lazy ', '')}theta <= ${weight} * sparse_eig(Sigma, z) + ${shift}`,
        excess: ({ theta, z }) => theta - weight * levelAt(z) - shift,
        isVital: true,
      },
    ],
    extraTerms: markerTerms('z', ({ z }) => z),
    extraRows: [
      ...sideRows<Master>(dice, 'z', p, ({ z }) => z),
      ...(['<=', '>=', '=='] as const).map((relation) =>
        row<Master>('theta', ({ theta }) => theta, relation, limit),
      ),
      row('theta - z[1]', ({ theta, z }) => theta - z[0], '<=', limit),
      row('theta - 1e12 * (1 - z[1])', ({ theta, z }) => theta - 1e12 * (1 - z[0]), '<=', limit + 0.1),
    ],
    // For each z, theta lies at an end of the interval that the rows leave it.
    candidates: () =>
      tuples(p).flatMap((z) =>
        [weight * levelAt(z) + shift, low, high, limit, limit + 0.1, limit + 1]
          .filter(Number.isFinite)
          .map((theta) => ({ theta, z })),
      ),
  };
};
