/**
 * A solver broke down, as against giving up on a problem. The layers work round a BackendError, but never round this:
 * it ends the solve, and its thread with it.
 */
export class SolverFault extends Error {
  override readonly name = 'SolverFault';
}

export function outOfMemory(solver: string): SolverFault {
  return new SolverFault(`${solver} ran out of memory. Make the model smaller, or try another --backend.`);
}
