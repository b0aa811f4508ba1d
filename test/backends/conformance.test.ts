/** What every back end of the general route must do, with the shared layers around it. */
import { spawnSync } from 'node:child_process';
import { beforeEach, describe, expect, it } from 'vitest';
import { solveConic } from '../../src/backends/general.js';
import { GENERAL_BACKENDS } from '../../src/analysis/general/registry.js';
import { compile } from '../../src/compiler/index.js';
import { readModel } from '../../src/dsl/index.js';
import { solve } from '../../src/index.js';
import { noiseRows } from '../support/cli.js';
import { IS_THOROUGH } from '../support/depth.js';

const hasCsdp = spawnSync('csdp').error === undefined;

const lines = (text) => text.replaceAll('; ', '\n');
const model = (variables, objective, ...constraints) =>
  lines([variables, objective, ...(constraints.length > 0 ? ['subject to', ...constraints] : [])].join('\n'));

const SOLVABLE = [
  [
    'a linear program',
    11,
    model(
      'var x: real[2] in [0, inf]',
      'maximize 3 * x[1] + 2 * x[2]',
      'sum(x) <= 4',
      'x[1] + 3 * x[2] <= 6',
      'x[1] <= 3',
    ),
  ],
  [
    'free and negative columns, and a constant',
    -2,
    model('var x: real; var y: real in [-inf, -1]', 'minimize x - y + 2', 'x + y >= -6', 'x - y >= -4'),
  ],
  ['bounds alone', 7, model('var x: real[2] in [-2, 5]', 'maximize x[1] - x[2]')],
  ['no objective', 0, model('var x: integer in [0, 9]', '', '3 * x == 12')],
  [
    'a knapsack',
    21,
    model('var z: binary[4]', 'maximize dot([8, 11, 6, 4], z)', 'dot([5, 7, 4, 3], z) <= 14'),
  ],
  ['a binary that is fixed at 0', 1, model('var z: binary[2]', 'maximize sum(z)', 'z[1] <= 0')],
  [
    'general integers',
    20,
    model(
      'var x: integer[2] in [0, inf]',
      'maximize 5 * x[1] + 4 * x[2]',
      '6 * x[1] + 4 * x[2] <= 24',
      'x[1] + 2 * x[2] <= 6',
    ),
  ],
  ['a column named twice in a row', 2, model('var x: real', 'maximize x', 'x + x + x <= 6')],
  [
    'an indicator',
    4,
    model('var z: binary; var x: real in [0, 10]', 'maximize x - 6 * z', 'z == 0 => x <= 3'),
  ],
  ['a second-order cone', 7, model('var x: real[3]', 'maximize dot([2, 3, 6], x)', 'norm2(x) <= 1')],
  [
    'a rotated cone',
    6,
    model('var a: real in [0, inf]; var b: real in [0, inf]', 'minimize a + b', 'square(3) <= a * b'),
  ],
  ['a master that starts unbounded', 250_000, model('var x: real', 'maximize 1000 * x - square(x)')],
  ['an optimum of zero', 0, model('var x: real[2]', 'minimize square(x[1] - 1) + square(x[1] + x[2])')],
  ['integers in a ball', 7, model('var x: integer[2]', 'maximize sum(x)', 'norm2(x) <= 5.5')],
  [
    'a semidefinite cone',
    2 + Math.SQRT2,
    model('var X: psd[3]', 'maximize dot([[2, 1, 0], [1, 2, 1], [0, 1, 2]], X)', 'trace(X) == 1'),
  ],
  [
    'integers in a matrix inequality',
    3,
    model('var x: integer', 'maximize x', '[[4, x, 1], [x, 4, 0], [1, 0, 1]] >> 0'),
  ],
  [
    'lazy rows',
    2,
    model(
      'var z: binary[5]',
      'maximize sum(z)',
      'lazy apart[i in 1..4]: z[i] + z[i + 1] <= 1',
      'lazy z[1] + z[5] <= 1',
    ),
  ],
  ['a lazy cone', 5, model('var x: real[2]', 'maximize dot([3, 4], x)', 'lazy norm2(x) <= 1')],
  [
    'sparse_eig with a price on features',
    1.4,
    model(
      'var z: binary[3]; var t: real',
      'maximize t - 0.25 * sum(z)',
      't <= sparse_eig([[1, 0.9, 0], [0.9, 1, 0], [0, 0, 1.5]], z)',
    ),
  ],
  ['tiny data', 7e-12, model('var x: real[3]', 'maximize 1e-12 * dot([2, 3, 6], x)', 'norm2(x) <= 1')],
  ['huge data', 7e9, model('var x: real[3]', 'maximize dot([2, 3, 6], x)', 'norm2(x) <= 1e9')],
] as const;

const UNSOLVABLE = [
  ['infeasible', model('var x: real[2]', 'maximize x[1]', 'x[1] + x[2] >= 3', 'x[1] + x[2] <= 2')],
  ['infeasible', model('var z: binary[3]', '', 'z[1] + z[2] == 1', 'z[2] + z[3] == 1', 'z[1] + z[3] == 1')],
  ['infeasible', model('var x: real[2]', 'maximize x[1]', 'norm2(x) <= 1', 'sum(x) >= 1.5')],
  [
    'infeasible',
    model(
      'var z: binary[3]; var y: real',
      'maximize y',
      'z[1] + z[2] == 1',
      'z[2] + z[3] == 1',
      'z[1] + z[3] == 1',
    ),
  ],
  ['unbounded', model('var x: real[2]', 'maximize x[1]', 'x[1] - x[2] <= 1')],
  ['unbounded', model('var x: integer[2]', 'minimize x[1]', 'x[1] - x[2] >= 1')],
  ['unbounded', model('var x: real[3]', 'maximize x[1]', 'norm2([x[1], x[2]]) <= x[3]')],
] as const;

const problemOf = (text) =>
  compile(
    readModel({ file: 'case', text }, () => undefined),
    new Map(),
    { recognition: false },
  ).route;

describe.each(Object.entries(GENERAL_BACKENDS))('%s', (name, backend) => {
  beforeEach(({ skip }) => skip(name === 'csdp' && !hasCsdp, 'csdp is not installed'));
  const run = (route) => solveConic(route.problem, backend, { gap: 1e-6, deadline: Infinity, cuts: 'tree' });

  it.each(SOLVABLE)('solves %s', async (_, optimum, text) => {
    const route = problemOf(text);
    const { status, point, bound } = await run(route);
    const size = Math.abs(optimum) || 0.1;
    expect(status).toBe('optimal');
    expect(Math.abs(route.recover(point).objective - optimum)).toBeLessThan(1.1e-6 * size);
    const excess = bound - (route.sense === 'maximize' ? optimum : -optimum);
    expect(excess).toBeGreaterThan(-1e-8 * size);
    expect(excess).toBeLessThan(2e-6 * size);
  });

  it.each(UNSOLVABLE)('calls a problem %s (%#)', async (status, text) => {
    const outcome = await run(problemOf(text));
    expect([outcome.status, outcome.point]).toEqual([status, undefined]);
  });

  it('names the constraints that conflict, and no others', async () => {
    const text = model(
      'var x: real[3]',
      'maximize x[1]',
      'spare: x[1] + x[3] <= 9',
      'order[i in 1..2]: x[i] + 1 <= x[i + 1]',
      'back: x[3] <= x[1]',
    );
    const result = await solve({ text }, { backend: name });
    expect(result).toMatchObject({ status: 'infeasible', objective: null, bound: null, backend: name });
    expect(result.conflict.toSorted()).toEqual(['back', 'order[1]', 'order[2]']);
  });

  it.runIf(IS_THOROUGH || name === 'highs' || name === 'sdp')(
    'stops at the time limit, and on a signal, with a valid bound',
    async () => {
      const hard = { cor: { Sigma: noiseRows(100, 120) }, set: { k: 10 }, backend: name };
      const { objective: best } = await solve('misdo', { ...hard, backend: 'native', method: 'swap' });
      const stops = [{ timeLimit: 0.5 }, { signal: AbortSignal.timeout(900), recognition: false }];
      for (const stop of stops) {
        const { status, bound } = await solve('misdo', { ...hard, ...stop });
        expect(status).toBe('limit');
        expect(bound ?? Infinity).toBeGreaterThan(best);
      }
    },
  );
});
