/** Whether a tall file is solved in memory that does not grow with its rows, and in about the time of parsing it. */
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { FitResult } from '../dist/index.js';
import { seededRandom } from '../dist/linalg/random.js';
import { runCommand } from './process.js';
import { duration, ratio, startTable, verdict, type Options } from './report.js';

const COUNTS = [100_000, 1_000_000];
const COLUMNS = 200;
const NAMES = Array.from({ length: COLUMNS }, (_, column) => `f${column + 1}`);
const isPlanted = (column: number): boolean => column % 20 === 7;
const PLANTED = NAMES.filter((_, column) => isPlanted(column));
/** The file repeats a block of this many rows, which is as costly to read and far quicker to write. */
const DISTINCT_ROWS = 10_000;
const LARGEST_GROWTH = 1.25;

export async function tall({ only }: Options): Promise<void> {
  const counts = COUNTS.filter((rows) => only.test(`tall ${rows}`));
  const print = startTable(`Tall data: ${COLUMNS} columns of text, with ${PLANTED.length} planted features`, [
    'Rows',
    'File',
    'Numbers',
    'Whole command',
    'Search',
    'Peak memory',
    'Planted support proved',
  ]);
  const folder = mkdtempSync(join(tmpdir(), 'spca-tall-'));
  try {
    const [file, block] = [join(folder, 'tall.csv'), plantedRows()];
    const peaks = counts.map((rows) => {
      writeFileSync(file, `${NAMES.join()}\n`);
      for (let row = 0; row < rows; row += DISTINCT_ROWS) appendFileSync(file, block);
      const started = performance.now();
      const { result, megabytes } = runCommand<FitResult>(['fit', file, '-k', String(PLANTED.length)]);
      const seconds = (performance.now() - started) / 1000;
      const isFound = result.components[0].features.toSorted().join() === PLANTED.toSorted().join();
      print(
        rows.toLocaleString('en-US'),
        `${Math.round(statSync(file).size / 1e6)} MB`,
        `${(8 * rows * COLUMNS) / 1e6} MB`,
        duration(seconds),
        duration(result.seconds),
        `${Math.round(megabytes)} MB`,
        verdict(isFound && result.status === 'optimal' && result.boundKind === 'proved'),
      );
      return megabytes;
    });
    if (peaks.length < 2) return;
    const growth = peaks[1] / peaks[0];
    console.log(
      `\nTen times the rows take ${ratio(growth)} the memory. At most ${LARGEST_GROWTH}×: ${verdict(growth <= LARGEST_GROWTH)}.`,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Uniform noise, and in the planted columns a shared term that makes their correlations 0.5. */
function plantedRows(): Buffer {
  const { uniform } = seededRandom(1);
  const lines = Array.from({ length: DISTINCT_ROWS }, () => {
    const shared = uniform();
    return `${NAMES.map((_, column) => (uniform() + (isPlanted(column) ? shared : 0)).toFixed(4)).join()}\n`;
  });
  return Buffer.from(lines.join(''));
}
