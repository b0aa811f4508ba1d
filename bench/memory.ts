import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Run } from './many-solves.js';
import { startTable, verdict, type Section } from './report.js';

const SOLVER = fileURLToPath(new URL('many-solves.ts', import.meta.url));
const BACKENDS = ['native', 'highs', 'glpk', 'scs', 'sdp', 'csdp'];
const SOLVES = 1000;

/** Memory saws between collections, so each figure is the peak over this many solves. */
const WINDOW = 100;

/** The heaps and the compiled code are still growing to their working size at 100 solves, so the ratio starts at 500. */
const MARKS = [100, SOLVES / 2, SOLVES];
const STEADY_RATIO = 1.1;

/** A thousand solves in one process, for each back end. */
export const memory: Section = async ({ only }) => {
  const print = startTable('Memory over a thousand solves', [
    'Back end',
    'Right answers',
    ...MARKS.map((mark) => `MB at ${mark}`),
    `${MARKS[2]} against ${MARKS[1]}`,
    'Handles gained',
    'Files left',
    `At most ${STEADY_RATIO}×, and nothing left`,
  ]);
  for (const backend of BACKENDS.filter((name) => only.test(name))) {
    const folder = mkdtempSync(join(tmpdir(), 'spca-memory-'));
    try {
      const output = execFileSync(process.execPath, [...process.execArgv, SOLVER, backend, String(SOLVES)], {
        // The loader would keep its cache in the folder.
        env: { ...process.env, TMPDIR: folder, TSX_DISABLE_CACHE: '1' },
        encoding: 'utf8',
      });
      const { right, megabytes, handles } = JSON.parse(output) as Run;
      const peaksOf = (values: number[]): number[] =>
        MARKS.map((mark) => Math.max(...values.slice(mark - WINDOW, mark)));
      const [peaks, held] = [peaksOf(megabytes), peaksOf(handles)];
      const [growth, gained] = [peaks[2] / peaks[1], held[2] - held[0]];
      const left = readdirSync(folder).length;
      const isSteady = right === SOLVES && growth <= STEADY_RATIO && gained <= 0 && left === 0;
      const figures = peaks.map(Math.round);
      print(backend, right, ...figures, `${growth.toFixed(2)}×`, gained, left, verdict(isSteady));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
};
