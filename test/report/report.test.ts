import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sizesAround } from '../../src/analysis/report/curve.js';
import { verdictOf } from '../../src/analysis/report/proof.js';
import { fit, type Data, type FitOptions } from '../../src/index.js';
import { noiseRows, scratchFolder, WINE } from '../support/cli.js';
import { IS_THOROUGH } from '../support/depth.js';

const { folder, write } = scratchFolder();
const report = join(folder, 'report.html');

const T = [
  [4, 2],
  [2, 3],
];

async function reportOf(data: Data, options: FitOptions) {
  const result = await fit(data, { ...options, report });
  const source = readFileSync(report, 'utf8');
  const textOf = (markup: string): string =>
    markup
      .replace(/<\/?(?:bdi|code)>/g, '')
      .replace(/<[^>]*>/g, ' ')
      .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
      .replace(/\s+/g, ' ');
  const sections = [...source.matchAll(/<section id="(\w+)">([^]*?)<\/section>/g)];
  expect(source).not.toMatch(/NaN|undefined|Infinity|null|\[object/);
  return {
    result,
    source,
    text: textOf(source),
    part: Object.fromEntries(sections.map(([, id, markup]) => [id, textOf(markup)])),
    charted: sections.flatMap(([, id, markup]) => (markup.includes('<svg') ? [id] : [])),
  };
}

describe('the words of a report', () => {
  it('state a proved fit, and leave the result as it was', async () => {
    const { result, text, part, charted, source } = await reportOf(WINE, { k: 5 });
    expect({ ...result, seconds: 0 }).toEqual({ ...(await fit(WINE, { k: 5 })), seconds: 0 });
    expect(charted).toEqual(['loadings', 'correlations', 'curve', 'scores']);
    expect(text).toContain('A component on 5 of 13 features explains 26.5% of the variance Proved best');
    expect(part.proof).toMatch(/no component of at most 5 features has a variance above 3\.43978/);
    expect(part.curve).toMatch(/ 13 4\.70585 [\d.]+ closed/);
    expect(source).not.toContain(WINE);
  });

  it.each<[string, FitOptions, RegExp]>([
    [
      'a heuristic',
      { k: 4, method: 'sort' },
      /Not proved best.*the sort heuristic.*A better answer may exist/,
    ],
    ['a wide gap', { k: 4, method: 'sort', gap: 0.5 }, /Proved within [\d.]+% of the best/],
    ['deflation', { k: [3, 2] }, /Each step proved.*deflation.*The set as a whole is not proved best/],
    ['a common support', { k: 4, components: 2, joint: 'common' }, /no 2 orthogonal components on one set/],
    ['disjoint supports', { k: [3, 2], joint: 'disjoint' }, /share no feature have a sum of raw variances/],
    [
      'constraints',
      { k: 3, nonnegative: true, include: ['ash'], exclude: [1] },
      /no loading is negative; ash must be used; column 1 must not be used/,
    ],
    [
      'a block',
      { k: [4, 2], rectangular: true },
      /no block of at most 4 rows and 2 columns.*The chosen block/,
    ],
    [
      'rivals',
      { k: 5, top: 2, bootstrap: 4 },
      /With hue\. Without nonflavanoid_phenols\..*flavanoids 100% yes/,
    ],
    ['an infeasible fit', { k: 1, include: ['ash', 'hue'] }, /No component meets the constraints/],
  ])('say what holds for %s', async (_, options, words) => {
    expect((await reportOf(WINE, options)).text).toMatch(words);
  });

  it('do not call a reported bound a proof', async () => {
    const { result, text } = await reportOf(T, { k: 1, matrix: true, backend: 'highs', recognition: false });
    expect(result.boundKind).toBe('reported');
    expect(verdictOf(result).isProved).toBe(false);
    expect(text).toContain('spca has not checked that bound');
  });

  it('tell loadings from correlations, and say why a chart is absent', async () => {
    const { part, charted } = await reportOf(T, { k: 1, matrix: true });
    expect(charted).toEqual(['loadings', 'curve']);
    expect(part.loadings).toContain('Name Loading Correlation with score column 1 1.0000 1.0000');
    expect(part.scores).toContain('a score belongs to an observation');
  });

  it('give raw and adjusted variances', async () => {
    const { part } = await reportOf(T, { k: [1, 1], matrix: true });
    expect(part.variances).toContain('1 4 4 57.1% 57.1% 2 3 2 28.6% 85.7%');
    expect(part.correlations).toContain('1.00 0.58 0.58 1.00');
  });
});

describe('the charts of a report', () => {
  it('show the shrunk matrix', async () => {
    const rows = noiseRows(12, 2).map(([first, second]) => [first, first + second]);
    const { result, part } = await reportOf(rows, { k: 2, shrink: true });
    const { variance } = result.components[0];
    expect(result.shrinkage).toBeGreaterThan(0.05);
    expect(part.correlations).toContain(`1.00 ${(variance - 1).toFixed(2)}`);
    expect(part.curve).toContain(` 2 ${Number(variance.toPrecision(7))} `);
    expect(part.proof).toContain('for the shrunk matrix');
  });

  it.runIf(IS_THOROUGH)('show open gaps, and stay small, at k = 200', async () => {
    const { text, part, source } = await reportOf(noiseRows(40, 300), { k: 200, timeLimit: 0.2 });
    expect(text).toContain('Stopped early');
    expect(part.curve).toContain('the gap is open');
    expect(part.loadings).toContain('the 25 largest of 200 loadings');
    expect(source.length).toBeLessThan(200_000);
  });

  it('stay small with 100,000 rows', async () => {
    const { part, source } = await reportOf(noiseRows(100_000, 3), { k: [2, 1] });
    expect(part.scores).toContain('all 100000 rows');
    expect(source.length).toBeLessThan(300_000);
  });

  it.each([0, -1, 1e-200, 1e200])('are drawn for a matrix times %d', async (factor) => {
    const matrix = T.map((row) => row.map((entry) => entry * factor));
    expect((await reportOf(matrix, { k: 2, matrix: true })).charted).toContain('loadings');
  });

  it('leave the curve out after a stop', async () => {
    const { charted } = await reportOf(WINE, { k: 5, signal: AbortSignal.abort() });
    expect(charted).not.toContain('curve');
  });

  it('sweep sizes around k, within what is possible', () => {
    expect(sizesAround(1, 0, 3)).toEqual([1, 2, 3]);
    expect(sizesAround(4, 3, 6)).toEqual([3, 4, 5, 6]);
    expect(sizesAround(200, 0, 400)).toEqual(Array.from({ length: 15 }, (_, at) => 60 + 20 * at));
  });
});

describe('the path of a report', () => {
  it('is checked before the data is read', async () => {
    const absent = join(folder, 'absent', 'report.html');
    await expect(fit('absent.csv', { k: 1, report: absent })).rejects.toThrow('its folder does not exist');
  });

  it('may be neither the input nor the saved fit', async () => {
    const data = write('data.csv', 'a,b\n1,2\n3,5\n');
    await expect(fit(data, { k: 1, report: data })).rejects.toThrow('is an input');
    const both = join(folder, 'both');
    await expect(fit(data, { k: 1, report: both, save: both })).rejects.toThrow('Give each its own file');
    expect(existsSync(both)).toBe(false);
  });
});
