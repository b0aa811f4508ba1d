import type { SolverOptions } from '../analysis/types.js';
import { ProgressLine } from './progress.js';

/** Under npm or npx one Ctrl-C can arrive twice: from the terminal, and forwarded by the parent. */
const ECHO_MILLISECONDS = 100;

/** Runs a search with a progress line. The first Ctrl-C stops the search; the next ends the process. */
export async function watch<Value>(
  search: (hooks: Pick<SolverOptions, 'signal' | 'onProgress'>) => Promise<Value>,
): Promise<Value> {
  const controller = new AbortController();
  const interrupt = (): void => {
    controller.abort();
    // With no listener the signal kills the process, even in the middle of a computation.
    setTimeout(() => process.off('SIGINT', interrupt), ECHO_MILLISECONDS).unref();
  };
  process.on('SIGINT', interrupt);

  const line = new ProgressLine(process.stderr);
  try {
    return await search({ signal: controller.signal, onProgress: (progress) => line.update(progress) });
  } finally {
    line.clear();
    if (!controller.signal.aborted) process.off('SIGINT', interrupt);
  }
}
