import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const COMMAND = fileURLToPath(new URL('../dist/bin/spca.js', import.meta.url));
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';

/** This environment, with OpenBLAS left to choose its own kernel and threads. */
export const PLAIN_ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
);

/** Runs `spca` cold, in a process of its own. Returns what --json prints, and the peak memory. */
export function runCommand<Result>(words: readonly string[]): { result: Result; megabytes: number } {
  const line = ['--import', REPORT_MEMORY, COMMAND, ...words, '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, line, { encoding: 'utf8', maxBuffer: 2 ** 30 });
  return { result: JSON.parse(stdout), megabytes: (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6 };
}
