/** CSDP, an interior-point solver that the user installs. Each solve is a run of its program on an SDPA file. */
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ConicProblem } from '../../problem/conic.js';
import { BackendError, secondsUntil, type Backend } from '../backend.js';
import { continuousSolver, type Attempt, type Iterate, type Program } from '../layers/continuous.js';

/** The file format, which belongs to another layer. */
export interface Sdpa {
  write(problem: ConicProblem): string;
  readSolution(text: string, problem: ConicProblem): Iterate;
}

/** By exit status. Our problem is what CSDP calls the dual. From 3 to 9 it stops short, but leaves an iterate. */
const STATUSES: Record<number, Attempt['status'] | undefined> = {
  0: 'converged',
  1: 'unbounded',
  2: 'infeasible',
};
const LAST_STATUS_WITH_ITERATE = 9;

/** By default CSDP takes eight digits for a certificate, and so calls a problem infeasible if its points are 1e8 away. */
const PARAMETERS = 'pinftol=1.0e12\ndinftol=1.0e12\n';

/** A terminal sends Ctrl-C to CSDP too. The solve gets this long to be stopped, before that counts as a failure. */
const INTERRUPT_MILLISECONDS = 1000;

export function csdpWith(sdpa: Sdpa): Backend {
  return {
    name: 'csdp',
    capabilities: {
      cones: ['zero', 'nonnegative', 'second-order', 'rotated', 'semidefinite'],
      integers: false,
    },
    open: (master) => Promise.resolve(continuousSolver(master, (program) => solve(sdpa, program))),
  };
}

async function solve(sdpa: Sdpa, { size, objective, constraints, deadline }: Program): Promise<Attempt> {
  const problem: ConicProblem = {
    kind: 'conic',
    names: Array.from({ length: size }, (_, column) => `x${column + 1}`),
    integers: [],
    lower: new Float64Array(size).fill(-Infinity),
    upper: new Float64Array(size).fill(Infinity),
    objective,
    constraints,
    blocks: [],
  };
  const ending = await runInFolder(sdpa.write(problem), deadline);
  if (!ending) return { status: 'failed' };
  const { code, solution } = ending;
  return {
    status: STATUSES[code] ?? 'stopped',
    isFinal: true,
    iterate: sdpa.readSolution(solution, problem),
  };
}

/** A thread that is busy when it is told to leave cannot clean up, so no long work is done while the folder exists. */
async function runInFolder(
  text: string,
  deadline: number,
): Promise<{ code: number; solution: string } | undefined> {
  const folder = mkdtempSync(join(tmpdir(), 'spca-csdp-'));
  const stop = new AbortController();
  const cleanUp = (): void => {
    stop.abort();
    rmSync(folder, { recursive: true, force: true });
  };
  // A solve that is stopped from outside ends its thread, and must leave neither a process nor files.
  process.once('exit', cleanUp);
  try {
    writeFileSync(join(folder, 'problem.dat-s'), text);
    writeFileSync(join(folder, 'param.csdp'), PARAMETERS);
    const code = await run(folder, deadline, stop.signal);
    if (code === null || code > LAST_STATUS_WITH_ITERATE) return undefined;
    return { code, solution: readFileSync(join(folder, 'solution'), 'utf8') };
  } finally {
    process.off('exit', cleanUp);
    cleanUp();
  }
}

/** The exit status, or null if the run was ended. */
function run(folder: string, deadline: number, signal: AbortSignal): Promise<number | null> {
  return new Promise((resolve, reject) => {
    const timeout = Math.ceil(1000 * secondsUntil(deadline)) + 1;
    spawn('csdp', ['problem.dat-s', 'solution'], {
      cwd: folder,
      stdio: 'ignore',
      killSignal: 'SIGKILL',
      signal: AbortSignal.any([signal, AbortSignal.timeout(timeout)]),
    })
      .on('close', (code, ending) => {
        if (ending === 'SIGINT') setTimeout(resolve, INTERRUPT_MILLISECONDS, null);
        else resolve(code);
      })
      .on('error', (cause: NodeJS.ErrnoException) => {
        if (cause.name === 'AbortError') return resolve(null);
        const help = 'Install CSDP (on Debian and Ubuntu, the package coinor-csdp), or use --backend sdp.';
        reject(new BackendError(`the program csdp cannot be run (${cause.code}). ${help}`, { cause }));
      });
  });
}
