/** Other programs read our files as we mean them, and read theirs as we do. */
import { readFileSync } from 'node:fs';
import loadHighs from 'highs';
import { describe, expect, test } from 'vitest';
import { formatOf, readProgram, writeProgram, type Program } from '../../src/formats/index.js';
import { columnOf, trianglePosition, type ConicProblem } from '../../src/problem/conic.js';
import { scratchFolder } from '../support/cli.js';
import { largestEigenvalue } from '../support/enumeration.js';
import { covarianceOf, factorModel } from '../support/instances.js';
import { hasShared, referenceRows, sharedPath } from '../support/shared.js';
import { affine, constraint, isInstalled, listing, problemOf, solveExported } from './support.js';

const { write } = scratchFolder();
const [hasGlpsol, hasCsdp] = ['glpsol', 'csdp'].map(isInstalled);
const maximize = (problem: ConicProblem): Program => ({ sense: 'maximize', problem });

/** The optimum is at (3, −2, −1.5, 2, 0), where the objective is 9.5 + 10. */
const awkward = problemOf(5, {
  names: ['End', 'X[2, 1]', 'inflow', 'RHS', 'unused\nBounds'],
  lower: Float64Array.of(0, -Infinity, -Infinity, 2, -Infinity),
  upper: Float64Array.of(Infinity, -1.5, Infinity, 2, Infinity),
  integers: [0, 1],
  objective: affine([2, 1, -1, 2], 10),
  constraints: [
    { name: 'objective', cone: 'nonnegative', rows: [affine([-2], 7)], lazy: true },
    constraint('zero', affine([1, 0, 2])),
    constraint('nonnegative', affine([], 1)),
  ],
});

describe.each([
  ['lp', 9.5, "the model's value is 10 + v."],
  ['mps', -9.5, "the model's value is 10 - v."],
] as const)('%s', (format, value, note) => {
  test('the note relates the values', async () => {
    expect((await writeProgram(maximize(awkward), format)).notes).toEqual([expect.stringContaining(note)]);
  });

  test('HiGHS solves it', async () => {
    const { text } = await writeProgram(maximize(awkward), format);
    (await loadHighs()).withModel({ format, data: text }, (model) => {
      model.run();
      expect(model.getObjectiveValue()).toBeCloseTo(value, 9);
    });
  });

  test.skipIf(!hasGlpsol)('glpsol solves it, and problems with no rows or with crossed bounds', async () => {
    const box = (lower: number) =>
      maximize(problemOf(1, { lower: Float64Array.of(lower), upper: Float64Array.of(1) }));
    expect(await solveExported(maximize(awkward), format, write)).toBe(value);
    expect(await solveExported(box(0), format, write)).toBeCloseTo(0);
    expect(await solveExported(box(2), format, write)).toBe('infeasible');
  });
});

/** max ⟨Σ, X⟩ with trace(X) = 1, X semidefinite, |Xᵢⱼ| <= zᵢ, Σz <= k and z in [0, 1]. */
function relaxation(sigma: number[][], k: number): ConicProblem {
  const indices = [...sigma.keys()];
  const start = trianglePosition(sigma.length, 0);
  const sum = (columns: number[], constant: number) => ({ columns, values: columns.map(() => -1), constant });
  const objective = affine(
    indices.flatMap((i) => sigma[i].slice(0, i + 1).map((s, j) => (i === j ? s : 2 * s))),
  );
  const links = indices.flatMap((i) =>
    indices.flatMap((j) =>
      [1, -1].map((sign) => ({
        columns: [start + i, trianglePosition(i, j)],
        values: [1, sign],
        constant: 0,
      })),
    ),
  );
  const diagonal = indices.map((i) => trianglePosition(i, i));
  const markers = indices.map((i) => start + i);
  const constraints = [
    constraint('semidefinite', ...Array.from({ length: start }, (_, column) => columnOf(column))),
    constraint('zero', sum(diagonal, 1)),
    ...[sum(markers, k), ...links].map((row) => constraint('nonnegative', row)),
  ];
  const problem = problemOf(start + sigma.length, { objective, constraints });
  problem.lower.fill(0, start);
  problem.upper.fill(1, start);
  return problem;
}

describe.skipIf(!hasCsdp)('csdp', () => {
  const solve = async (problem: ConicProblem) =>
    -Number(await solveExported(maximize(problem), 'dat-s', write));

  test('solves a relaxation with an equality to seven digits', async () => {
    const sigma = covarianceOf(factorModel(1, 30, 13));
    expect((await solve(relaxation(sigma, 13))) / largestEigenvalue(sigma)).toBeCloseTo(1, 7);
    // With k = 1, z is the diagonal of X. So X₁₂ <= min(X₁₁, X₂₂), and the optimum is at X = 1/2.
    const pair = [
      [3, 2],
      [2, 1],
    ];
    expect(await solve(relaxation(pair, 1))).toBeCloseTo(4, 6);
  });

  test.each([
    [constraint('second-order', affine([], 2), columnOf(0), columnOf(1)), 10],
    [constraint('rotated', affine([], 3), affine([], 6), columnOf(0), columnOf(1)), 30],
  ])('solves an arrow matrix beside an unused variable (%#)', async (ball, value) => {
    expect(await solve(problemOf(3, { objective: affine([3, 4]), constraints: [ball] }))).toBeCloseTo(
      value,
      5,
    );
  });

  test.each([1, -1])('finds a loose variable of cost %d unbounded', async (cost) => {
    const program = maximize(problemOf(1, { objective: affine([cost]) }));
    expect(await solveExported(program, 'dat-s', write)).toBe('unbounded');
  });
});

test('SDPA notes the sense, the loose variable and the integers', async () => {
  const { notes } = await writeProgram(maximize({ ...awkward, objective: affine([1]) }), 'dat-s');
  expect(notes.join(' ')).toMatch(/value is -v\..*fixes the sign of 'unused.*\*INTEGER/s);
});

test.skipIf(!hasShared)('the reference files are present', () => {
  expect(referenceRows('formats/expected.tsv').length).toBeGreaterThan(0);
});

for (const { file, class: kind, sense, status, objective } of referenceRows('formats/expected.tsv')) {
  describe(file, () => {
    const format = formatOf(file)!;
    const text = readFileSync(sharedPath(`formats/${file}`), 'utf8');
    const load = () => readProgram(text, file, format);
    const expectAnswer = (answer: number | string, sign = 1) => {
      if (status === 'optimal') expect((sign * Number(answer)) / Number(objective)).toBeCloseTo(1, 6);
      else expect(answer).toBe(status);
    };

    test('reads', async () => {
      const program = await load();
      expect(program.sense).toBe(`${sense}imize`);
      expect(program.problem.integers.length > 0).toBe(kind.startsWith('MI'));
    });

    if (kind === 'SDP') {
      test.skipIf(!hasCsdp)('gives its answer through csdp', async () => {
        const viaCbf = await readProgram((await writeProgram(await load(), 'cbf')).text, file, 'cbf');
        expectAnswer(await solveExported(viaCbf, 'dat-s', write));
      });
    }

    if (format === 'lp' || format === 'mps') {
      test.skipIf(!hasGlpsol)('gives its answer through glpsol', async () => {
        expectAnswer(await solveExported(await load(), 'lp', write));
        expectAnswer(await solveExported(await load(), 'mps', write), sense === 'max' ? -1 : 1);
      });

      test('has the columns that HiGHS finds', async () => {
        const columns = (await loadHighs()).withModel({ format, data: text }, (model) => {
          const { colLower, colUpper, integrality } = model.getModel();
          return Array.from(
            colLower,
            (lower, at) =>
              `${integrality[at] ? 'integer ' : ''}${model.getColName(at)} in ${lower}..${colUpper[at]}`,
          );
        });
        expect(listing(await load()).slice(1, 1 + columns.length)).toEqual(columns);
      });
    }
  });
}
