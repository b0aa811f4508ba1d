import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { seededRandom } from '../dist/linalg/random.js';

/** Evenly spread column numbers, from 1. */
export function plantedColumns(width: number, count: number): number[] {
  return Array.from({ length: count }, (_, at) => Math.ceil(((at + 0.5) * width) / count));
}

/** A CSV of standard normal noise. The planted columns also share a factor, which gives them this correlation. */
export function writeNoise(
  path: string,
  rows: number,
  width: number,
  planted: readonly number[] = [],
  correlation = 0,
): string {
  const { normal } = seededRandom(1);
  const file = openSync(path, 'w');
  for (let row = 0; row < rows; row++) {
    const cells = Array.from({ length: width }, () => normal());
    const factor = planted.length > 0 ? normal() * Math.sqrt(correlation / (1 - correlation)) : 0;
    for (const column of planted) cells[column - 1] += factor;
    writeSync(file, `${cells.map((cell) => cell.toFixed(5)).join(',')}\n`);
  }
  closeSync(file);
  return path;
}

export async function inFolder(use: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'spca-bench-'));
  try {
    await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
