import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { noiseRows, scratchFolder, toCsv } from '../support/cli.js';
import { CHROMIUM, launch, visit, type Visit } from './browser.js';

const PHONE_WIDTH = 360;

/** Each name, and how the page shows it where that differs. All are short enough to be drawn whole. */
const NAMES: [name: string, shown?: string][] = [
  ['<script>f()</script>'],
  ['</svg><img src=x>'],
  [`"a" & 'b' &amp;`],
  ['a.b[0]'],
  ['__proto__'],
  ['datum.x+"\\'],
  ['class="1.23456"'],
  ['שלום'],
  ['\u202eab\u200f', '\\u202eab\\u200f'],
];
const LONG_NAME = `start_${'W'.repeat(300)}_end`;
const FILE = `<img src=x onerror=alert(1)>&'.csv`;

const { folder, write } = scratchFolder();

describe.skipIf(!CHROMIUM)('a report in Chromium (needs chromium on the PATH)', () => {
  let browser: Browser;
  let seen: Visit;

  beforeAll(async () => {
    const names = [...NAMES.map(([name]) => name), LONG_NAME];
    // The constant column puts a name into a note.
    const header = [...names, '<b>flat</b>'].map((name) => `"${name.replaceAll('"', '""')}"`);
    const data = write(FILE, toCsv([header, ...noiseRows(30, names.length).map((row) => [...row, 1])]));
    const report = join(folder, 'report.html');
    [browser] = await Promise.all([launch(), fit(data, { k: [names.length, 2], report })]);
    seen = await visit(browser, report, PHONE_WIDTH);
  }, 60_000);
  afterAll(() => browser?.close());

  it('asks for nothing, and has nothing to complain of', async () => {
    expect(seen.requests).toEqual([]);
    expect(seen.complaints).toEqual([]);
    expect(await seen.page.locator('script, img, b, link, a, iframe, image, [style]').count()).toBe(0);
    const policy = seen.page.locator('meta[http-equiv=Content-Security-Policy]');
    expect(await policy.getAttribute('content')).toMatch(/^default-src 'none'; style-src 'sha256-[^']+';/);
  });

  it.each(['screen', 'print'] as const)(
    'draws each chart within the width of a phone, on %s',
    async (media) => {
      await seen.page.emulateMedia({ media });
      for (const id of ['loadings', 'curve', 'correlations', 'scores']) {
        const chart = seen.page.locator(`#${id} svg`).first();
        const { width, height } = (await chart.boundingBox())!;
        expect(Math.min(width, height), id).toBeGreaterThan(150);
        expect(await chart.locator('path').count(), id).toBeGreaterThan(10);
      }
      expect(await seen.page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE_WIDTH);
    },
  );

  it('shows names as text, in the charts too', async () => {
    const textsOf = (selector: string) => seen.page.locator(selector).allTextContents();
    const shown = NAMES.map(([name, other = name]) => other);
    for (const place of ['#loadings svg text', '#correlations svg text'])
      expect(await textsOf(place)).toEqual(
        expect.arrayContaining([...shown, expect.stringMatching(/^start.*….*end$/)]),
      );
    expect(await textsOf('#loadings th bdi')).toEqual(expect.arrayContaining([...shown, LONG_NAME]));
    expect((await textsOf('#notes')).join()).toContain('<b>flat</b>');
    expect(await seen.page.title()).toBe(`Sparse PCA of ${FILE}`);
  });
});
