/** CSDP, an interior-point solver that the user installs. Each solve is a run of its program on an SDPA file. */
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ConicProblem } from '../../problem/conic.js';
import { secondsUntil, type Backend } from '../backend.js';
import { continuousSolver, type Attempt, type Iterate, type Program } from '../layers/continuous.js';
import { Scratch } from './scratch.js';
import { outOfMemory, SolverFault } from './solver-fault.js';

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
const STATUS_CANNOT_WRITE = 204;
const STATUS_OUT_OF_MEMORY = 205;

/** CSDP declines the problem, which the layers may be able to put another way. */
const STATUS_DECLINED = 206;

const MEANINGS: Partial<Record<NodeJS.Signals, string>> = {
  SIGKILL: ', as happens when the machine runs out of memory',
  SIGXCPU: ', at the limit on processor time (ulimit -t)',
  SIGXFSZ: ', at the limit on the size of a file (ulimit -f)',
};

const ADVICE = 'Try again, or use --backend sdp.';
const FOLDER_ADVICE = 'Free some space there, or set TMPDIR to another folder.';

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
    open(master) {
      const scratch = new Scratch('spca-csdp-');
      const solver = continuousSolver(master, (program) => solve(sdpa, scratch, program));
      return Promise.resolve({ ...solver, dispose: () => void scratch.remove() });
    },
  };
}

async function solve(
  sdpa: Sdpa,
  scratch: Scratch,
  { size, objective, constraints, deadline }: Program,
): Promise<Attempt> {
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
  writeInput(scratch, sdpa.write(problem));
  const status = await run(scratch, deadline);
  if (status === undefined) return { status: 'failed' };
  const path = join(scratch.folder, 'solution');
  const solution = existsSync(path) ? readFileSync(path, 'utf8') : '';
  if (!isWhole(solution, size)) {
    throw new SolverFault(
      `csdp ended with status ${status}, but its solution is missing or cut short. The disk of ${dirname(scratch.folder)} may be full. ${FOLDER_ADVICE}`,
    );
  }
  return {
    status: STATUSES[status] ?? 'stopped',
    isFinal: true,
    iterate: sdpa.readSolution(solution, problem),
  };
}

function writeInput(scratch: Scratch, text: string): void {
  const { folder } = scratch;
  try {
    scratch.prepare();
    rmSync(join(folder, 'solution'), { force: true });
    writeFileSync(join(folder, 'problem.dat-s'), text);
    writeFileSync(join(folder, 'param.csdp'), PARAMETERS);
  } catch (cause) {
    const [reason] = (cause as Error).message.split(',');
    throw new SolverFault(
      `the files for csdp cannot be written in ${dirname(folder)} (${reason}). ${FOLDER_ADVICE}`,
      { cause },
    );
  }
}

/** The exit status, where it promises a solution. */
async function run(scratch: Scratch, deadline: number): Promise<number | undefined> {
  const milliseconds = Math.ceil(1000 * secondsUntil(deadline)) + 1;
  const ending = await scratch
    .run('csdp', ['problem.dat-s', 'solution'], milliseconds)
    .catch((cause: NodeJS.ErrnoException) => {
      const help = ['ENOENT', 'EACCES'].includes(cause.code!)
        ? 'Install CSDP (on Debian and Ubuntu, the package coinor-csdp), or use --backend sdp.'
        : ADVICE;
      throw new SolverFault(`the program csdp cannot be run (${cause.code}). ${help}`, { cause });
    });
  if (ending.kind === 'late') return undefined;
  if (ending.kind === 'killed') {
    if (ending.signal === 'SIGINT') await sleep(INTERRUPT_MILLISECONDS);
    throw new SolverFault(`csdp was ended by ${ending.signal}${MEANINGS[ending.signal] ?? ''}. ${ADVICE}`);
  }
  const { status } = ending;
  if (status <= LAST_STATUS_WITH_ITERATE) return status;
  if (status === STATUS_DECLINED) return undefined;
  if (status === STATUS_OUT_OF_MEMORY) throw outOfMemory('csdp');
  if (status === STATUS_CANNOT_WRITE)
    throw new SolverFault(`csdp cannot write its solution in ${dirname(scratch.folder)}. ${FOLDER_ADVICE}`);
  throw new SolverFault(`csdp failed with exit status ${status}. ${ADVICE}`);
}

/**
 * CSDP does not check its writes, so its status says nothing of the file. That holds the point, then the entries of
 * matrix 1 and of matrix 2 in the same order. Both are positive definite, so both end at the last diagonal entry.
 */
function isWhole(solution: string, size: number): boolean {
  const wordsAt = (from: number): string[] =>
    solution.slice(from, solution.indexOf('\n', from)).trim().split(/\s+/);
  if (!solution.endsWith('\n') || wordsAt(0).length !== size) return false;
  const [, lastBlock, lastRow] = wordsAt(solution.lastIndexOf('\n1 ') + 1).map(Number);
  const [matrix, block, row] = wordsAt(solution.lastIndexOf('\n', solution.length - 2) + 1).map(Number);
  return matrix === 2 && (block > lastBlock || (block === lastBlock && row >= lastRow));
}
