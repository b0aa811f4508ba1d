/** Draws docs/figures/report.png, the README's picture of a report. Run it with tsx, after a build. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fit } from '../../src/index.js';
import { launch, visit } from './browser.js';

const folder = mkdtempSync(join(tmpdir(), 'spca-'));
const browser = await launch();
try {
  const report = join(folder, 'wine.html');
  await fit('examples/wine.csv', { k: 5, report });
  const { page } = await visit(browser, report, 940);
  await page.screenshot({ path: 'docs/figures/report.png', fullPage: true });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
