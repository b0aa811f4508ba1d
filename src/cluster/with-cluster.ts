import { solverOf, WORKFORCE } from '../analysis/options.js';
import type { Progress, SolverOptions } from '../analysis/types.js';
import type { Tell } from './connection.js';

/**
 * Runs an operation with the workforce that `options.cluster` names, and adds notes on what that did. What cannot wait
 * for the result goes to `tell`; with no one to tell, it joins the notes.
 */
export async function withCluster<Options extends SolverOptions, Result extends { notes: string[] }>(
  options: Options,
  operation: (options: Options) => Promise<Result>,
  tell?: Tell,
): Promise<Result> {
  if (options?.cluster === undefined) return operation(options);
  const { signal, onProgress } = solverOf(options);
  const address = (await import('./address.js')).addressOf(options.cluster);
  const { Coordinator } = await import('./coordinator.js');
  const untold = new Set<string>();
  const coordinator = await Coordinator.open(address, {
    signal,
    tell: tell ?? ((line) => void untold.add(line)),
  });
  const own = { ...options, cluster: undefined };
  if (!coordinator) return operation(own);

  const withObstacle = (progress: Progress): Progress => {
    const { obstacle } = coordinator;
    return obstacle ? { ...progress, stage: obstacle } : progress;
  };
  try {
    const result = await operation({
      ...own,
      onProgress: onProgress && ((progress: Progress) => onProgress(withObstacle(progress))),
      [WORKFORCE]: coordinator,
    });
    return { ...result, notes: [...result.notes, ...untold, ...coordinator.notes] };
  } finally {
    await coordinator.close();
  }
}
