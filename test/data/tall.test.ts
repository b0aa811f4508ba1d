/** A streamed table against the same table held, with the threshold lowered so that small files stream. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it } from 'vitest';
import { withInputErrors } from '../../src/analysis/faults.js';
import { loadObservations } from '../../src/analysis/load-data.js';
import { scalingOf } from '../../src/analysis/scores/scaling.js';
import { sigmaOfObservations } from '../../src/analysis/sigma.js';
import { LIMITS } from '../../src/data/limits.js';
import { TALL } from '../../src/data/tall.js';
import { fit, InputError, path, solve, verify } from '../../src/index.js';
import { entryErrorOf, entryOf, type DenseSymmetric } from '../../src/linalg/symmetric.js';
import { noiseRows, projectPath, scratchFolder, toCsv } from '../support/cli.js';
import { npyOf } from './writers.js';

const { folder, write } = scratchFolder();
const [USUAL, USUAL_LIMITS] = [{ ...TALL }, { ...LIMITS }];
afterEach(() => {
  Object.assign(TALL, USUAL);
  Object.assign(LIMITS, USUAL_LIMITS);
});

/** What an operation gives on the held table, and then on the streamed one. */
async function bothWays(operation) {
  const held = await operation();
  TALL.cells = 0;
  return [held, await operation()];
}

/** Numbers to nine digits, so that only rounding may differ. */
const roughly = (value) =>
  typeof value === 'number'
    ? expect.closeTo(value, 9 - Math.log10(1 + Math.abs(value)))
    : Array.isArray(value)
      ? value.map(roughly)
      : value && typeof value === 'object'
        ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, roughly(inner)]))
        : value;

async function reading(file, options) {
  try {
    const table = await loadObservations(file, 'the data', options);
    const { matrix, names, numbers, notes } = sigmaOfObservations(table, 'correlation');
    const entries = numbers.map((_, i) => numbers.map((_, j) => entryOf(matrix, i, j)));
    const scaling = scalingOf(table, 'correlation');
    const told = [...table.notes, ...notes].join('\n');
    return { kind: matrix.kind, rows: table.rows, names, numbers, entries, scaling, told };
  } catch (error) {
    return { told: (error as Error).message };
  }
}

async function expectSameReading(file, options, told) {
  const [held, streamed] = await bothWays(() => reading(file, options));
  expect(held.told).toContain(told);
  expect(streamed).toEqual(roughly(held.kind ? { ...held, kind: 'dense' } : held));
}

const COUNT = 600;
const LAST = COUNT - 1;
const NUMBERS = noiseRows(COUNT, 5).map(([common, ...own]) => own.map((value) => common + value));
/** With this in each row, a file takes two chunks, so its last rows arrive after the first are summed. */
const PADDING = ' '.repeat(500);
const dropping = { missing: 'drop-rows' };

/** A column with this name and these cells, before two of numbers. */
function fileWith(name, cell, number = (value) => value.toFixed(4), separator = ',') {
  const rows = NUMBERS.map(([a, b], row) => [cell(row), number(a), number(b) + PADDING]);
  return write('tall.csv', [[name, 'a', 'b'], ...rows].map((row) => row.join(separator)).join('\n'));
}
const late =
  (cell, usual: unknown = undefined) =>
  (row) =>
    row === LAST ? cell : (usual ?? row % 7);

describe('text is read alike', () => {
  it.each<[string, string, (row: number) => unknown, object, string]>([
    ['labels', 'kind', late('Total', 'x'), {}, 'the last row, "Total"'],
    ['a late number among labels', 'kind', late(5, 'x'), {}, 'line 2, column "kind": "x" is not a number'],
    ['a late label', 'c', late('x'), {}, 'line 601, column "c": "x" is not a number'],
    ['a late label that is dropped', 'c', late('x'), { drop: ['c'] }, ''],
    ['a late gap', 'c', late('NA'), {}, 'pass --missing drop-rows'],
    ['gaps', 'c', (row) => (row % 3 ? row % 5 : ''), dropping, 'left out 200 of 600 rows'],
    ['a column that starts late', 'id', (row) => (row > 579 ? row : 'NA'), dropping, '580 of 600'],
    ['a column that never starts', 'c', () => '', dropping, 'has no number at all'],
    ['one complete row', 'c', late(1, ''), dropping, 'only 1 row'],
    ['a constant', 'c', () => 0.1, {}, '1 constant column'],
    ['a constant in the complete rows', 'c', late('', 0.1), dropping, '1 constant column'],
    ['a constant but for the last row', 'c', late(0.2, 0.1), {}, ''],
    ['a counter', 'id', (row) => row + 5, {}, 'only counts the rows'],
    ['a counter but for the last row', 'id', (row) => row % LAST, {}, ''],
    ['an index', '', (row) => row, {}, ''],
    ['an index but for the last row', '', (row) => row % LAST, {}, 'taken as row names'],
    ['a repeated name', 'a', (row) => row, {}, 'both named "a"'],
    ['late thousands', 'c', late('"1,234"'), {}, 'is read as 1234'],
    ['a late decimal comma', 'c', late('"1,5"'), {}, 'Use one mark throughout'],
    ['a late long row', 'c', late('1,2'), {}, 'the row has 4 cells'],
  ])('with %s', (_, name, cell, options, told) => expectSameReading(fileWith(name, cell), options, told));

  const whole = (value) => String(Math.round(100 * value));
  it('with a late proof of the mark that was assumed', () =>
    expectSameReading(fileWith('c', late('1,5', '1,234'), whole, ';'), {}, ''));

  it('but for a late proof of the other mark, which is an error until --decimal is given', async () => {
    const file = fileWith('c', late('1,5', '1.234'), whole, ';');
    await expectSameReading(file, { decimal: 'comma' }, '');
    expect((await reading(file, {})).told).toMatch(/line 2, .*"1,5" on line 601.*Pass --decimal comma/);
  });
});

describe('npy is read alike', () => {
  const rows = noiseRows(1100, 40);
  const withLate = (value) => [...rows, rows[0].with(2, value)];
  const few = { columns: ['2..4'] };
  it.each<[string, () => Uint8Array, object, string]>([
    ['in gzip', () => gzipSync(npyOf(rows, '>f8'), { level: 0 }), few, ''],
    ['in Fortran order', () => npyOf(rows, '<f4', true), few, ''],
    ['with a gap', () => npyOf(withLate(NaN), '<f8'), { ...few, ...dropping }, 'left out 1 of 1101'],
    ['with an infinity', () => npyOf(withLate(Infinity), '<f8'), few, 'row 1101, column 3'],
    ['cut short', () => gzipSync(npyOf(NUMBERS, '<f8').subarray(0, -8)), {}, 'cut short'],
  ])('%s', (_, bytes, options, told) => expectSameReading(write('tall.npy', bytes()), options, told));
});

describe('the operations', () => {
  const file = write('plain.csv', toCsv([['a', 'b', 'c', 'd'], ...NUMBERS]));
  const model = projectPath('models/sparse-pca.spca');
  const untimed = async (pending) => ({ ...(await pending), seconds: 0, nodes: 0 });

  it.each<[string, () => Promise<unknown>]>([
    ['fit', () => fit(file, { k: 2, top: 2 })],
    ['deflation', () => fit(file, { k: 2, components: 3, scale: 'covariance' })],
    [
      'a deflation that leaves nothing',
      () =>
        fit(
          NUMBERS.map(([a, b]) => [a, b, a + 2 * b]),
          { k: 3, components: 3 },
        ),
    ],
    ['an array', () => fit(NUMBERS, { k: 2, bootstrap: 2 })],
    ['shrinkage', () => fit(file, { k: 2, shrink: true })],
    ['path', () => path(file, { k: '2..3' })],
    ['solve', () => solve(model, { cov: { Sigma: file }, set: { k: 2 } })],
  ])('agree on %s', async (_, operation) => {
    const [held, streamed] = await bothWays(() => untimed(operation()));
    expect(streamed).toEqual(roughly(held));
  });

  it.each([
    ['Sigma', 1],
    ['100 * Sigma - 99 * eye(p)', 100],
    ['Sigma * Sigma', 2],
  ])('charge the error in %s to the bound', async (formula, growth) => {
    TALL.cells = 0;
    const { matrix } = sigmaOfObservations(await loadObservations(file, 'the data', {}), 'correlation');
    const text = readFileSync(model, 'utf8').replace('quad(x, Sigma)', `quad(x, ${formula})`);
    const result = await solve({ text }, { cor: { Sigma: file }, set: { k: 2 }, gap: 0 });
    expect(result.boundKind).toBe('proved');
    expect(result.bound! - result.objective!).toBeGreaterThan(
      2 * growth * entryErrorOf(matrix as DenseSymmetric),
    );
    expect(result.gap).toBeLessThan(1e-9);
  });

  it('claim no proof on the general route, whose rows do not carry the error', async () => {
    const relaxation = projectPath('models/relaxations/l1.spca');
    const results = await bothWays(() => solve(relaxation, { cor: { Sigma: file }, set: { k: 2 } }));
    expect(results.map(({ boundKind }) => boundKind)).toEqual(['proved', 'reported']);
  });

  it('hold the rows only for a flag that needs them, and name it', async () => {
    TALL.cells = 0;
    Object.assign(LIMITS, { heldCells: 1700 });
    const long = fileWith('c', (row) => row % 7);
    expect((await fit(long, { k: 2 })).status).toBe('optimal');
    await expect(path(long, { k: 2, folds: 2 })).rejects.toThrow(/cells to hold.*only because of --folds/);
  });

  it('write a certificate that verifies', async () => {
    TALL.cells = 0;
    const certificate = `${folder}/proof.json`;
    await solve(model, { cor: { Sigma: file }, set: { k: 2 }, certificate });
    expect(await verify(certificate, file)).toMatchObject({ valid: true });
  });

  it('refuse a table that the engine cannot address, before they copy it', () => {
    const table = { origin: 'wide.npy', rows: 1000, columns: 5e5, columnNumbers: [], notes: [] };
    const refused = () => sigmaOfObservations({ ...table, entries: new Float64Array(0) }, 'covariance');
    expect(refused).toThrow(InputError);
    expect(refused).toThrow('wide.npy: 1,000 rows of 500,000 columns need more than the 4 GiB');
  });
});

it('names the data that is too large for --rectangular', async () => {
  await expect(fit(noiseRows(2, 9999), { k: 1, rectangular: true })).rejects.toThrow(
    'the data: with --rectangular, its 2 rows and 9,999 columns are more than 10,000 together',
  );
});

it('reports an allocation that fails as an input error', async () => {
  const failing = withInputErrors(() => new ArrayBuffer(2 ** 52));
  await expect(failing).rejects.toBeInstanceOf(InputError);
});
