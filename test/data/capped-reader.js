/**
 * Runs in a process of its own, under a cap on the heap: reads each case with the built reader, and prints what came
 * of it. See capped.ts.
 */
import { execFileSync, spawn } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import process from 'node:process';
import { loadTable } from '../../dist/analysis/load-data.js';
import { LIMITS } from '../../dist/data/limits.js';
import { readTextSync } from '../../dist/data/text-file.js';

const stated = { ...LIMITS };
const { cases, pipe } = JSON.parse(readFileSync(process.argv[2], 'utf8'));

async function read({ file, shell, array, text, options = {} }) {
  const path = shell ? pipe : file;
  if (text) return `${readTextSync(path, text.mostBytes).length} characters`;
  // One row many times over costs nothing, and neither do the holes of a very long array.
  const rows = array && new Array(array[0]).fill(new Float64Array(array[1]), 0, 100_000);
  const table = await loadTable(rows ?? path, 'the data', options);
  return `${table.rows} x ${table.columns}`;
}

for (const each of cases) {
  Object.assign(LIMITS, stated, each.limits);
  if (each.shell) {
    execFileSync('mkfifo', [pipe]);
    // The writer ends when the reader closes the pipe.
    spawn('sh', ['-c', `(${each.shell}) > "$0"`, pipe], { stdio: 'ignore' });
  }
  const outcome = await read(each).catch((error) => `${error.name}: ${error.message}`);
  rmSync(pipe, { force: true });
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const usage = { megabytes: maxRSS / 1000, seconds: (userCPUTime + systemCPUTime) / 1e6 };
  process.stdout.write(`${JSON.stringify({ outcome, ...usage })}\n`);
}
