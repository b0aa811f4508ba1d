/** What the user is told when a general solve ends in an exception, or its thread dies. */
import { BackendError } from '../../backends/backend.js';
import { outOfMemory, SolverFault } from '../../backends/solvers/solver-fault.js';
import { WorkspaceFull } from '../../linalg/workspace.js';

/** The words of V8, Emscripten and the solvers for memory that is refused. */
const NO_MEMORY = /out of memory|no memory|\bOOM\b|allocat|malloc|bad_alloc/i;

const LONGEST_CAUSE = 200;

/** `lastWords` is what the solver printed, since an abort itself seldom names its cause. */
export function describeBreakdown(backend: string, error: unknown, lastWords = ''): string {
  if (error instanceof BackendError || error instanceof SolverFault) return error.message;
  const { code, message = String(error) } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (code === 'ERR_WORKER_OUT_OF_MEMORY') {
    return `${backend} ran out of memory in Node's heap. Make the model smaller, or raise the limit, as in NODE_OPTIONS=--max-old-space-size=8192.`;
  }
  if (code === 'ERR_WORKER_INIT_FAILED') {
    return `the thread for ${backend} cannot be started (${message}). Close other programs, or raise the limits on processes and memory (ulimit -u, ulimit -v).`;
  }
  if (error instanceof WorkspaceFull || NO_MEMORY.test(`${message} ${lastWords}`))
    return outOfMemory(backend).message;
  const cause = message
    .replace(/\. Build with .*/, '')
    .replace(/\s+/g, ' ')
    .slice(0, LONGEST_CAUSE);
  // HiGHS and SCS are built without exceptions, so for them a failed allocation is a bare abort.
  return error instanceof WebAssembly.RuntimeError
    ? `${backend} aborted (${cause}), most likely for lack of memory. Make the model smaller, or try another --backend.`
    : `${backend} stopped with an error (${cause}). Try another --backend.`;
}
