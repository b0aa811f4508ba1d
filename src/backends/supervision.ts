/** What the native methods share: running a task, and telling its figures in the problem's units. */
import type { Operator } from '../linalg/operator.js';
import { roundUp } from '../linalg/rounding.js';
import { supervise, type Task } from '../linalg/task.js';
import { WorkspaceFull } from '../linalg/workspace.js';
import { relativeGap, type Ending, type Progress, type Settings } from '../problem/result.js';

const MILLISECONDS_PER_REPORT = 200;

/** From the operator's unit to `scale × value + offset`, with the bound rounded up. */
export function inProblemUnits(
  { unit, largest }: Pick<Operator, 'unit' | 'largest'>,
  { scale, offset }: { readonly scale: number; readonly offset: number },
  { objective, bound, nodes }: Progress,
): Progress {
  // Scaling back can land among the subnormal numbers, which round by an absolute step.
  const step = largest > 0 ? Number.MIN_VALUE : 0;
  const scaled = roundUp((bound * unit + step) * scale) + step;
  return {
    objective: objective * unit * scale + offset,
    bound: offset === 0 ? scaled : roundUp(scaled + offset),
    nodes,
  };
}

/** Returns whether the task finished. One that runs out of memory is stopped like one that runs out of time. */
export function runReporting(
  task: Task,
  { deadline, signal, onProgress }: Settings,
  progress: () => Progress,
): Promise<boolean> {
  let reported = performance.now();
  const onTurn = (): void => {
    if (performance.now() < reported + MILLISECONDS_PER_REPORT) return;
    reported = performance.now();
    onProgress?.(progress());
  };
  return supervise(task, { deadline, signal, onTurn }).catch((error: unknown) => {
    if (error instanceof WorkspaceFull) return false;
    throw error;
  });
}

export function provedEnding(progress: Progress, finished: boolean, gap: number): Ending {
  const open = finished ? 'feasible' : 'limit';
  const status = relativeGap(progress.objective, progress.bound) <= gap ? 'optimal' : open;
  return { ...progress, status, boundKind: 'proved', cuts: 0 };
}
