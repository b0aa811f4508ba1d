import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

/** A path in the reference material, which sits beside the checkout and may be absent. */
export const sharedPath = (path) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

export const hasShared = existsSync(sharedPath('reference'));

/** Tests on the material. Without it their tables are empty, so one skipped test stands for them all. */
export const describeWithShared = (name, body) =>
  hasShared ? describe(name, body) : it.skip(`${name} (needs ../shared)`, body);

/** The rows of a reference table, by column name; none without the material. */
export function referenceRows(path) {
  if (!hasShared) return [];
  const lines = readFileSync(sharedPath(path), 'utf8').split('\n').filter(Boolean);
  const [header, ...rows] = lines.map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));
}

/** The option of `solve` that binds Sigma to one of the published data sets. */
export const sigmaOption = (file) => ({
  [file.includes('.matrix') ? 'data' : 'cor']: { Sigma: sharedPath(`data/${file}`) },
});
