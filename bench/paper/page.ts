/** Writes results into the page, between its comments `<!-- begin NAME -->` and `<!-- end NAME -->`. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Output } from './section.js';

export const DOCS = fileURLToPath(new URL('../../docs', import.meta.url));

const PAGE = 'paper.md';

export function withRegion(page: string, name: string, markdown: string): string {
  const [opening, closing] = [`<!-- begin ${name} -->`, `<!-- end ${name} -->`];
  const [start, end] = [page.indexOf(opening), page.indexOf(closing)];
  if (start < 0 || end < start) throw new Error(`${PAGE} needs ${opening} and then ${closing}.`);
  return `${page.slice(0, start)}${opening}\n\n${markdown}\n\n${page.slice(end)}`;
}

/** A folder without the page starts from a copy of the one in docs/. */
export function publish(folder: string, name: string, { markdown, figures = {} }: Output): void {
  const target = join(folder, PAGE);
  const page = readFileSync(existsSync(target) ? target : join(DOCS, PAGE), 'utf8');
  mkdirSync(join(folder, 'figures'), { recursive: true });
  writeFileSync(target, withRegion(page, name, markdown));
  for (const [file, svg] of Object.entries(figures)) writeFileSync(join(folder, 'figures', file), svg);
}
