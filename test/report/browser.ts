/** Headless Chromium, with every request recorded and, but for the page itself, refused. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';

export const CHROMIUM = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

export interface Visit {
  readonly page: Page;
  /** Those for anything but the page. */
  readonly requests: string[];
  /** Console messages, which include breaches of the page's policy; errors; and dialogs. */
  readonly complaints: string[];
}

export function launch(): Promise<Browser> {
  return chromium.launch({
    executablePath: CHROMIUM,
    args: ['--disable-gpu', '--disable-quic', '--disable-lcd-text'],
  });
}

export async function visit(browser: Browser, path: string, width = 1000): Promise<Visit> {
  const address = pathToFileURL(path).href;
  const page = await browser.newPage({ viewport: { width, height: 600 }, offline: true });
  const requests: string[] = [];
  const complaints: string[] = [];
  page.on('request', (request) => request.url() !== address && requests.push(request.url()));
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('dialog', (dialog) => {
    complaints.push(dialog.message());
    return dialog.dismiss();
  });
  await page.route('**/*', (route) => (route.request().url() === address ? route.continue() : route.abort()));
  await page.goto(address);
  return { page, requests, complaints };
}
